using System.Text.Json.Nodes;
using Catalog.Domain.Masks.Formats;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <param name="FileName">A name from which the mask's format can be told: the file's own, or else the asset's key.</param>
/// <param name="Format">The <c>mask_format</c> that the asset states, if any.</param>
/// <param name="Band">The <c>mask_band</c> that it states, if any.</param>
internal sealed record MaskAsset(string Key, string Href, string FileName, string? Format = null, string? Band = null);

/// <summary>Finds the cloud masks among an Item's assets.</summary>
internal static class MaskAssets
{
    /// <summary>The member of an asset that says how to read it.</summary>
    public const string FormatMember = "quality:mask_format";

    /// <summary>The member of an asset that says which band of a stack is the mask.</summary>
    public const string BandMember = "quality:mask_band";

    public static MaskAsset? Best(JsonObject item) => All(item).FirstOrDefault();

    /// <summary>Best first. Each is followed by its copies elsewhere, which the alternate assets extension lists.</summary>
    public static IEnumerable<MaskAsset> All(JsonObject item) =>
        from asset in item["assets"] as JsonObject ?? []
        from mask in Named(item, asset.Key)
        where !IsDrawn(mask.Href)
        let isStated = mask.Format is not null || mask.Band is not null
        let rank = isStated ? -1 : ProductMasks.Rank(mask.FileName) ?? (HasCloudRole(asset.Value) ? int.MaxValue : null)
        where rank is not null
        orderby rank
        select mask;

    /// <summary>An asset as a mask, whatever its name, and then its copies elsewhere.</summary>
    public static IEnumerable<MaskAsset> Named(JsonObject item, string key)
    {
        var asset = item["assets"].Member(key);
        return HrefsOf(asset).Select(href => new MaskAsset(
            key,
            href,
            TellingName(key, href, asset.StringAt("title")),
            asset.StringAt(FormatMember) ?? FormatToRepeat(Measured(item, href)),
            (asset.Member(BandMember) ?? Measured(item, href).Member(BandMember))?.ToString()));
    }

    /// <summary>An asset that <see cref="All"/> takes for a mask, whatever its name.</summary>
    public static JsonObject Describe(string href, string? format, string? band)
    {
        var asset = new JsonObject { ["href"] = href, ["roles"] = new JsonArray("cloud") };
        if (format is not null)
        {
            asset[FormatMember] = format;
        }

        if (band is not null)
        {
            asset[BandMember] = band;
        }

        return asset;
    }

    /// <summary>The <c>mask_format</c> that reads a measured scene's mask again as it was read, with the same warnings.</summary>
    public static string? FormatToRepeat(JsonNode? properties)
    {
        var format = properties.StringAt(QualityProperties.MaskFormat);
        var isUncertain = properties.ArrayAt(QualityProperties.Warnings)
            .Any(code => code.AsString() == QualityWarnings.FormatUncertain);

        // Stating a guess between the Fmask numberings would silence its warning. Other formats keep theirs when stated.
        return isUncertain && (format == Fmask.Python.Name || format == Fmask.Original.Name) ? null : format;
    }

    private static IEnumerable<string> HrefsOf(JsonNode? asset) => (asset.Member("alternate") as JsonObject ?? [])
        .Select(copy => copy.Value)
        .Prepend(asset)
        .Select(copy => copy.StringAt("href"))
        .OfType<string>();

    /// <summary>An exported Item links to the mask that its former catalog stores, and says how that read it.</summary>
    private static JsonNode? Measured(JsonObject item, string href) =>
        href.EndsWith("/assets/mask", StringComparison.Ordinal) ? item["properties"] : null;

    /// <summary>A catalog like ours draws these, also from estimates. Read as a mask, one would lose its warnings.</summary>
    private static bool IsDrawn(string href) => href.EndsWith("/assets/cloud_classes", StringComparison.Ordinal);

    /// <summary>The key tells more when the file is named 17.tif, or when it is SCL.jp2 and the key is scl_60m.</summary>
    private static string TellingName(string key, string href, string? title)
    {
        var own = Uri.UnescapeDataString(href.Split('?', '#')[0].Split('/', '\\')[^1]);
        if (!Path.HasExtension(own) && title is not null && ProductMasks.Rank(title) is not null)
        {
            return title;
        }

        var extension = Path.GetExtension(own) is { Length: > 0 } given ? given : ".tif";
        var byKey = Path.GetFileNameWithoutExtension(key) + extension;
        var keyAddsToName = key.StartsWith($"{Path.GetFileNameWithoutExtension(own)}_", StringComparison.OrdinalIgnoreCase);
        return ProductMasks.Rank(byKey) is not null && (ProductMasks.Rank(own) is null || keyAddsToName) ? byKey : own;
    }

    private static bool HasCloudRole(JsonNode? asset) =>
        asset.ArrayAt("roles").Any(role => role.AsString() is "cloud" or "cloud-mask");
}
