using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>Until STAC 1.0 an Item listed its bands once, and each asset gave the places of its own in that list.</summary>
internal static class OldBands
{
    public const string Name = "eo:bands";

    /// <summary>A few bytes of indexes can ask for a long band any number of times. Hyperspectral Items need far less.</summary>
    private const int MostCharactersCopied = 4 << 20;

    private static readonly Dictionary<string, Func<JsonNode?, bool>> Members = new()
    {
        ["name"] = Fits.Text,
        ["common_name"] = Fits.OneOf(
            "coastal", "blue", "green", "red", "rededge", "yellow", "pan", "nir", "nir08", "nir09", "cirrus", "swir16", "swir22",
            "lwir", "lwir11", "lwir12"),
        ["description"] = value => value.AsString() is { Length: > 0 },
        ["center_wavelength"] = Fits.Number(),
        ["full_width_half_max"] = Fits.Number(),
        ["solar_illumination"] = Fits.Number(least: 0),
    };

    public static bool AreIndexedIn(JsonElement item) =>
        item.TryGetProperty("assets"u8, out var assets) && assets.ValueKind == JsonValueKind.Object
        && assets.EnumerateObject().Any(asset => asset.Value.ValueKind == JsonValueKind.Object
            && asset.Value.TryGetProperty(Name, out var bands) && bands.ValueKind == JsonValueKind.Array
            && bands.EnumerateArray().Any(band => band.ValueKind == JsonValueKind.Number));

    /// <summary>This must agree with the test above, or an upgraded Item would be found to need upgrading without end.</summary>
    public static bool AreIndexedIn(JsonObject asset) =>
        asset.ArrayAt(Name).Any(band => band.GetValueKind() == JsonValueKind.Number);

    /// <summary>Whether a value is a list of bands as version 1.1 of the eo extension has them.</summary>
    public static bool IsValid(JsonNode? bands) =>
        bands is JsonArray { Count: > 0 } list && list.All(band => band is JsonObject { Count: > 0 } one && Misfits(one) is []);

    /// <summary>Whether the Item lists bands though no asset does, which that version forbids.</summary>
    public static bool AreOnItemAlone(IReadOnlyList<JsonObject> owners) =>
        owners[0].ContainsKey(Name) && !owners.Skip(1).Any(asset => asset.ContainsKey(Name));

    public static void Convert(JsonObject properties, IReadOnlyList<JsonObject> assets)
    {
        foreach (var band in assets.Prepend(properties).SelectMany(owner => owner.ArrayAt(Name)).OfType<JsonObject>())
        {
            if (band.StringAt("common_name")?.ToLowerInvariant() is { } common && Members["common_name"](common))
            {
                band["common_name"] = common;
            }

            LegacyFields.SetAside(band, Misfits(band));
        }

        var listed = properties[Name] as JsonArray ?? [];
        long[] lengths = [.. listed.Select(band => band?.ToJsonString().Length ?? 0)];
        long copied = 0;
        foreach (var asset in assets.Where(AreIndexedIn))
        {
            // The list may have been in the Item's collection, which we do not have. The places are then all that is known.
            if (asset.ArrayAt(Name).All(Fits.Whole(least: 0, greatest: listed.Count - 1)))
            {
                int[] places = [.. asset.ArrayAt(Name).Select(place => (int)Fits.NumberIn(place)!)];
                copied += places.Sum(place => lengths[place]);
                if (copied <= MostCharactersCopied)
                {
                    asset[Name] = new JsonArray([.. places.Select(place => listed[place]?.DeepClone())]);
                }
            }

            if (AreIndexedIn(asset))
            {
                LegacyFields.SetAside(asset, Name);
            }
        }
    }

    private static List<string> Misfits(JsonObject band) =>
        [.. Members.Where(rule => band.ContainsKey(rule.Key) && !rule.Value(band[rule.Key])).Select(rule => rule.Key)];
}
