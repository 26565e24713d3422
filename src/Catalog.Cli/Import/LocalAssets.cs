using System.Text.Json.Nodes;
using Catalog.Cli.Export;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;

namespace Catalog.Cli.Import;

/// <summary>The mask and images among an Item's assets that lie on this machine.</summary>
internal sealed record LocalAssets(LocalMask? Mask, IReadOnlyList<string> Images, IReadOnlyList<string> All)
{
    /// <param name="allowed">An Item may be anybody's, so it cannot have files from elsewhere on this machine uploaded.</param>
    public static LocalAssets Of(JsonObject item, Uri location, AllowList allowed)
    {
        var mask = MaskAssets.All(item)
            .Select(asset => PathOf(asset.Href, location, allowed) is { } path ? new LocalMask(path, asset.FileName, asset.Format) : null)
            .FirstOrDefault(found => found is not null);
        var files = (item["assets"] as JsonObject ?? [])
            .Select(asset => (asset.Key, Path: PathOf(asset.Value.StringAt("href"), location, allowed)))
            .Where(asset => asset.Path is not null)
            .ToList();

        var all = files.ConvertAll(file => file.Path!);
        if (Exported(item).Select(asset => asset.Key).ToList() is { Count: > 0 } exported)
        {
            return new(mask, [.. files.Where(file => exported.Contains(file.Key) && file.Path != mask?.Path).Select(file => file.Path!)], all);
        }

        // An asset's key, such as red or visual, often says more than its file's name.
        var byTellingName = files.Where(file => file.Path != mask?.Path && ProductMasks.Rank(Path.GetFileName(file.Path!)) is null)
            .Select(file => (Name: TellingName(file.Key, file.Path!), Path: file.Path!))
            .DistinctBy(file => file.Name)
            .ToDictionary(file => file.Name, file => file.Path);
        return new(mask, [.. ProductImages.Pick(byTellingName.Keys).Select(name => byTellingName[name])], all);
    }

    /// <summary>The copies that an export made of a service's stored files. The service lists them again once they are uploaded.</summary>
    public static IEnumerable<KeyValuePair<string, JsonNode?>> Exported(JsonObject item) => (item["assets"] as JsonObject ?? [])
        .Where(asset => asset.Value.StringAt("href")?.Split('/') is [".", var folder, _, _, _] && folder.EndsWith(ExportedFiles.FolderSuffix, StringComparison.Ordinal));

    private static string TellingName(string key, string path) =>
        ProductImages.IsCandidate(Path.GetFileName(path)) ? path : key + Path.GetExtension(path);

    private static string? PathOf(string? href, Uri location, AllowList allowed) =>
        location.IsFile && SourceItems.Resolve(location, href) is { IsFile: true } address && allowed.Allows(address) && File.Exists(address.LocalPath)
            ? address.LocalPath
            : null;
}
