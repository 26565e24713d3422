using System.Text.Json.Nodes;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>GDAL has no structs, so it writes an Item's assets as columns named like assets.red.href.</summary>
internal sealed class FlattenedAssets
{
    private const string Prefix = "assets.";
    private const string Href = ".href";

    private readonly Dictionary<string, string[]> _paths = [];

    public FlattenedAssets(IReadOnlyList<string> columns)
    {
        var flattened = columns.Contains("assets") ? [] : columns.Where(name => Starts(name, Prefix)).ToList();

        // A key may hold dots, and so may the way to a member. Each asset has an href, which tells where its key ends.
        var starts = flattened.Where(name => name.EndsWith(Href, StringComparison.Ordinal) && name != "assets.href")
            .Select(name => name[..^(Href.Length - 1)]).ToList();
        starts.RemoveAll(start => start.Contains(".alternate.", StringComparison.Ordinal));
        foreach (var name in flattened)
        {
            if (starts.Where(start => Starts(name, start)).MaxBy(start => start.Length) is { } asset)
            {
                _paths[name] = [asset[Prefix.Length..^1], .. name[asset.Length..].Split('.')];
            }
        }
    }

    public bool Any => _paths.Count > 0;

    /// <returns>Whether the column is part of an asset.</returns>
    public bool TryAdd(JsonObject item, string column, JsonNode? value)
    {
        if (!_paths.TryGetValue(column, out var path))
        {
            return false;
        }

        var owner = item;
        foreach (var name in path.SkipLast(1).Prepend("assets"))
        {
            owner = owner[name] as JsonObject ?? (JsonObject)(owner[name] = new JsonObject());
        }

        owner[path[^1]] = value;
        return true;
    }

    private static bool Starts(string name, string start) => name.StartsWith(start, StringComparison.Ordinal);
}
