using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>What an Item says of one of its files, in either version of the eo and raster extensions.</summary>
internal sealed record ItemAsset(string Key, JsonNode Asset)
{
    /// <summary>The common name of each band, or else its own.</summary>
    public IReadOnlyList<string> BandNames =>
    [
        .. (Asset.Member("eo:bands") is null ? Asset.ArrayAt("bands") : Asset.ArrayAt("eo:bands"))
            .Select(band => band.StringAt("eo:common_name") ?? band.StringAt("common_name")
                ?? band.StringAt($"{LegacyFields.Prefix}common_name") ?? band.StringAt("name") ?? ""),
    ];

    /// <summary>Changes whenever what it says of the bands does.</summary>
    public string Summary => $"{Key} {string.Join(',', BandNames)} {Asset.Member("raster:bands")} {Asset.Member("bands")}";

    public static ItemAsset? Find(JsonNode? item, string fileName)
    {
        var assets = item.Member("assets") as JsonObject ?? [];
        var key = assets.FirstOrDefault(asset => IsFile(asset.Value.StringAt("href"), fileName)).Key
            ?? Path.GetFileNameWithoutExtension(fileName);
        return assets[key] is { } found ? new(key, found) : null;
    }

    /// <param name="band">From 1. Where fewer are listed, the first stands for all.</param>
    public ReflectanceScale? ScaleOf(int band)
    {
        JsonNode?[] places = [Listed("raster:bands"), Listed("bands"), Asset];
        foreach (var place in places)
        {
            if (NumberIn(place, "scale") is { } scale)
            {
                return ReflectanceScale.Stated(scale, NumberIn(place, "offset") ?? NumberIn(Asset, "offset") ?? 0);
            }
        }

        return null;

        JsonNode? Listed(string list) => Asset.ArrayAt(list).ElementAtOrDefault(band - 1) ?? Asset.ArrayAt(list).FirstOrDefault();
    }

    private static bool IsFile(string? href, string fileName) =>
        Uri.UnescapeDataString($"/{href}".Split('?')[0]).EndsWith($"/{fileName}", StringComparison.OrdinalIgnoreCase);

    private static double? NumberIn(JsonNode? owner, string name)
    {
        var text = (owner.Member(name) ?? owner.Member($"raster:{name}"))?.ToString();
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
