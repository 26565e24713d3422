using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>
/// Brings Items from before STAC 1.0, which USGS and others still ship, up to it. Later Items pass as they are.
/// Every Item meets it in <see cref="StacItem"/>; code that adds properties to an Item calls it first.
/// </summary>
internal static class StacUpgrade
{
    public const string Version = "1.0.0";

    private static readonly (string Old, string New)[] Renamed =
    [
        ("eo:platform", "platform"),
        ("eo:constellation", "constellation"),
        ("eo:gsd", "gsd"),
        ("eo:epsg", "proj:epsg"),
        ("eo:off_nadir", "view:off_nadir"),
        ("eo:azimuth", "view:azimuth"),
        ("eo:sun_azimuth", "view:sun_azimuth"),
        ("eo:sun_elevation", "view:sun_elevation"),
    ];

    public static bool IsNeeded(JsonElement item)
    {
        if (item.StringAt("stac_version") is { } version)
        {
            return !version.StartsWith("1.", StringComparison.Ordinal) || version.Contains('-');
        }

        // Items stated no version before STAC 0.8, and people leave it out today, so the content tells.
        if (item.TryGetProperty("stac_extensions"u8, out var extensions) && extensions.ValueKind == JsonValueKind.Array
            && extensions.EnumerateArray().Any(name => IsShortName(name.ToString())))
        {
            return true;
        }

        return item.TryGetProperty("properties"u8, out var properties) && properties.ValueKind == JsonValueKind.Object
            && Array.Exists(Renamed, name => properties.TryGetProperty(name.Old, out _));
    }

    public static void Apply(JsonObject item)
    {
        if (item["properties"] is not JsonObject properties || !IsNeeded(JsonSerializer.SerializeToElement(item)))
        {
            return;
        }

        item["stac_version"] = Version;
        foreach (var (old, current) in Renamed)
        {
            if (properties.TryGetPropertyValue(old, out var value))
            {
                properties.Remove(old);
                properties[current] ??= value;
            }
        }

        if (properties.StringAt("datetime") is { } time)
        {
            properties["datetime"] = Instants.Format(Instants.Parse(time, "properties.datetime"));
        }

        (item["stac_extensions"] as JsonArray)?.RemoveAll(name => IsShortName(name.AsString() ?? ""));
        StacExtensions.DeclareFor(item, properties.Select(property => property.Key));
    }

    /// <summary>Extensions were named by a word before they were named by the address of their schema.</summary>
    private static bool IsShortName(string extension) => !extension.Contains("://", StringComparison.Ordinal);
}
