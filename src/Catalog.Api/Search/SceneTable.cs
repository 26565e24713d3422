using System.Buffers;
using System.Text.Json;
using Catalog.Api.Http;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Search;

namespace Catalog.Api.Search;

/// <summary>Scenes as rows of a table. The columns follow from the search alone, so that pages can be joined.</summary>
internal sealed class SceneTable(SceneSearch search, Links links)
{
    private const string InProperties = "properties.";

    private static readonly string[] Edges = ["west", "south", "east", "north"];

    /// <summary>Properties added since release 1.0.0. They come last, for programs that count columns.</summary>
    private static readonly string[] Later =
    [
        QualityProperties.Warnings, QualityProperties.MaskBand,
        QualityProperties.ConcentrationRatio, QualityProperties.PlotMetres,
        QualityProperties.EstimateConfidence, QualityProperties.EstimateReason, QualityProperties.EstimateBands,
    ];

    /// <summary>The header, then a row a scene.</summary>
    public IEnumerable<IEnumerable<object?>> Rows(IReadOnlyList<FoundScene> scenes)
    {
        string[] columns = [.. Columns(scenes).Distinct()];
        yield return columns;

        var item = new ArrayBufferWriter<byte>();
        foreach (var scene in scenes)
        {
            item.ResetWrittenCount();
            links.WriteItem(item, scene.Document, scene.Collection, scene.Id);
            using var document = JsonDocument.Parse(item.WrittenMemory);
            string url = links.Item(scene.Collection, scene.Id);
            yield return [.. columns.Select(column => column == "url" ? url : Cell(document.RootElement, column))];
        }
    }

    private IEnumerable<string> Columns(IReadOnlyList<FoundScene> scenes)
    {
        if (search.Fields?.Included is { Count: > 0 } included)
        {
            return included.Prepend("id").SelectMany(field => Expand(field, scenes)).Where(IsKept);
        }

        IEnumerable<string> usual =
        [
            "id", "collection", "datetime", "platform", "eo:cloud_cover",
            .. search.UsesAoi ? AoiValues.Queryables.Select(property => property.Name) : [],
            .. QualityExtension.Properties.Select(property => property.Name).Except(Later),
            .. Edges, "url",
            .. Later,
        ];
        return usual.Where(IsKept);
    }

    private bool IsKept(string column) =>
        search.Fields?.Excluded.Intersect([column, Edges.Contains(column) ? "bbox" : InProperties + column]).Any() != true;

    private static IEnumerable<string> Expand(string field, IReadOnlyList<FoundScene> scenes) => field switch
    {
        "bbox" => Edges,
        "properties" => scenes.SelectMany(PropertyNames).Distinct().Take(SearchLimits.Fields),
        _ => [field.StartsWith(InProperties, StringComparison.Ordinal) ? field[InProperties.Length..] : field],
    };

    private static string[] PropertyNames(FoundScene scene)
    {
        using var document = JsonDocument.Parse(scene.Document);
        return [.. document.RootElement.GetProperty("properties").EnumerateObject().Select(property => property.Name)];
    }

    private static object? Cell(JsonElement item, string column)
    {
        var properties = item.GetProperty("properties");
        if (Edges.IndexOf(column) is >= 0 and var edge && Find(item, "bbox") is { ValueKind: JsonValueKind.Array } bbox)
        {
            return Value(bbox[edge < 2 ? edge : (bbox.GetArrayLength() / 2) + edge - 2]);
        }

        var value = column switch
        {
            "id" or "collection" => Find(item, column),
            "datetime" => Find(properties, column) ?? Find(properties, "start_datetime"),
            _ => Find(properties, column) ?? Find(item, column),
        };
        return value is { } found ? Value(found) : null;
    }

    private static JsonElement? Find(JsonElement owner, string path)
    {
        if (owner.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        if (owner.TryGetProperty(path, out var value))
        {
            return value.ValueKind == JsonValueKind.Null ? null : value;
        }

        return path.Split('.', 2) is [var first, var rest] && owner.TryGetProperty(first, out var inner)
            ? Find(inner, rest)
            : null;
    }

    private static object? Value(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.String => json.GetString(),
        JsonValueKind.Number when json.TryGetInt64(out long whole) => whole,
        JsonValueKind.Number when json.TryGetDouble(out double number) && double.IsFinite(number) => number,
        _ => json.GetRawText(),
    };
}
