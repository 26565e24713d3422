using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <param name="FileName">A name from which the mask's format can be told: the file's own, or else the asset's key.</param>
public sealed record MaskAsset(string Key, string Href, string FileName);

/// <summary>Finds the cloud masks among an Item's assets.</summary>
public static class MaskAssets
{
    public static MaskAsset? Best(JsonObject item) => All(item).FirstOrDefault();

    /// <summary>Best first. Each is followed by its copies elsewhere, which the alternate assets extension lists.</summary>
    public static IEnumerable<MaskAsset> All(JsonObject item) =>
        from asset in item["assets"] as JsonObject ?? []
        let alternates = asset.Value.Member("alternate") as JsonObject ?? []
        from href in alternates.Select(copy => copy.Value).Prepend(asset.Value).Select(copy => copy.StringAt("href")).OfType<string>()
        let name = TellingName(asset.Key, href)
        let rank = ProductMasks.Rank(name) ?? (HasCloudRole(asset.Value) ? int.MaxValue : null)
        where rank is not null
        orderby rank
        select new MaskAsset(asset.Key, href, name);

    private static string TellingName(string key, string href)
    {
        var own = Uri.UnescapeDataString(href.Split('?', '#')[0].Split('/', '\\')[^1]);
        var byKey = Path.GetFileNameWithoutExtension(key) + (Path.GetExtension(own) is { Length: > 0 } extension ? extension : ".tif");
        return (ProductMasks.Rank(byKey) ?? int.MaxValue) < (ProductMasks.Rank(own) ?? int.MaxValue) && !IsSameKind(own, byKey)
            ? byKey
            : own;
    }

    /// <summary>A key of scl says nothing more than a file named SCL_60m, though it ranks higher.</summary>
    private static bool IsSameKind(string own, string byKey) =>
        own.Contains(Path.GetFileNameWithoutExtension(byKey), StringComparison.OrdinalIgnoreCase);

    private static bool HasCloudRole(JsonNode? asset) => asset.ArrayAt("roles").Any(role => role.AsString() is "cloud" or "cloud-mask");
}
