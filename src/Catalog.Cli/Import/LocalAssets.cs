using System.Text.Json.Nodes;
using Catalog.Cli.Export;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;

namespace Catalog.Cli.Import;

/// <summary>The mask and images among an Item's assets that lie on this machine.</summary>
internal sealed record LocalAssets(LocalMask? Mask, IReadOnlyList<string> Images, IReadOnlyList<string> All)
{
    /// <param name="allowed">An Item may be anybody's, so it cannot have files from elsewhere on this machine uploaded.</param>
    public static LocalAssets Of(JsonObject item, Uri location, AllowList allowed, CompanionFinder companions)
    {
        string? PathOf(string? href) => location.IsFile && SourceItems.Resolve(location, href) is { IsFile: true } address
            && allowed.Allows(address) && File.Exists(address.LocalPath) ? address.LocalPath : null;

        var listed = MaskAssets.All(item).FirstOrDefault(asset => PathOf(asset.Href) is not null);
        var mask = listed is null ? null : new LocalMask(PathOf(listed.Href)!, listed.FileName, listed.Format);
        var files = new Dictionary<string, string>();
        foreach (var (key, asset) in item["assets"] as JsonObject ?? [])
        {
            if (PathOf(asset.StringAt("href")) is { } path && path != mask?.Path)
            {
                files[key] = path;
            }
        }

        var exported = ExportedKeys(item).Select(files.GetValueOrDefault).OfType<string>().ToList();
        var exportedCompanions = exported.FindAll(path => MaskCompanions.IsCompanion(Path.GetFileName(path)));
        if (mask is not null)
        {
            var beside = companions.Complete(mask).Companions!.Where(path => allowed.Allows(LocalPaths.ToUri(path)));
            mask = mask with { Band = listed!.Band, Companions = [.. beside, .. exportedCompanions] };
        }

        var images = exported.Count > 0
            ? [.. exported.Except(exportedCompanions)]
            : PickImages(item, files, hasMask: mask is not null);
        return new(mask, images, mask is null ? [.. files.Values] : [mask.Path, .. files.Values]);
    }

    /// <summary>The copies that an export made of stored files. The service lists them again once they are uploaded.</summary>
    public static List<string> ExportedKeys(JsonObject item) =>
        [.. (item["assets"] as JsonObject ?? []).Where(asset => IsExported(asset.Value)).Select(asset => asset.Key)];

    private static bool IsExported(JsonNode? asset) => asset.StringAt("href")?.Split('/') is [".", var folder, _, _, _]
        && folder.EndsWith(ExportedFiles.FolderSuffix, StringComparison.Ordinal);

    /// <summary>An asset's key, such as red or visual, stands in for a file name that says nothing.</summary>
    private static List<string> PickImages(JsonObject item, Dictionary<string, string> files, bool hasMask)
    {
        var byTellingName = new Dictionary<string, string>();
        foreach (var (key, path) in files.Where(file => ProductMasks.Rank(Path.GetFileName(file.Value)) is null))
        {
            var name = Path.GetFileName(path);
            var isTelling = ProductImages.IsCandidate(name) || ProductImages.IsBand(name);
            byTellingName.TryAdd(isTelling ? path : key + Path.GetExtension(path), path);
        }

        var product = item["properties"].StringAt("platform") ?? item.StringAt("id");
        var picked = hasMask
            ? ProductImages.Pick(byTellingName.Keys)
            : ProductImages.WithBandsToEstimate(byTellingName.Keys, product);
        return [.. picked.Select(name => byTellingName[name])];
    }
}
