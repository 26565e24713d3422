using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>
/// Brings Items from before STAC 1.0, which USGS and others still ship, up to it. Later Items pass as they are.
/// </summary>
internal static class StacUpgrade
{
    public const string Version = "1.0.0";

    private static readonly Dictionary<string, string> Schemas = new()
    {
        ["eo"] = "https://stac-extensions.github.io/eo/v1.1.0/schema.json",
        ["view"] = "https://stac-extensions.github.io/view/v1.0.0/schema.json",
        ["proj"] = "https://stac-extensions.github.io/projection/v1.1.0/schema.json",
        ["sat"] = "https://stac-extensions.github.io/sat/v1.0.0/schema.json",
        ["grid"] = "https://stac-extensions.github.io/grid/v1.1.0/schema.json",
    };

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

    public static void Apply(JsonObject item)
    {
        if (item.StringAt("stac_version") is not { } version || item["properties"] is not JsonObject properties
            || !(version.StartsWith("0.", StringComparison.Ordinal) || version.StartsWith("1.0.0-", StringComparison.Ordinal)))
        {
            return;
        }

        item["stac_version"] = Version;
        foreach (var (old, current) in Renamed)
        {
            if (properties.TryGetPropertyValue(old, out var value) && properties.Remove(old))
            {
                properties.TryAdd(current, value);
            }
        }

        if (properties.StringAt("datetime") is { } time)
        {
            properties["datetime"] = Instants.Format(Instants.Parse(time, "datetime"));
        }

        // Extensions were named by a word before they were named by the address of their schema.
        (item["stac_extensions"] as JsonArray)?.RemoveAll(
            name => name.AsString()?.Contains("://", StringComparison.Ordinal) != true);
        DeclareExtensions(item, properties.Select(property => property.Key));
    }

    /// <summary>Lists the schemas of these properties, unless the Item lists some version of them already.</summary>
    public static void DeclareExtensions(JsonObject item, IEnumerable<string> properties)
    {
        if (item["stac_extensions"] is not JsonArray declared)
        {
            item["stac_extensions"] = declared = [];
        }

        foreach (var schema in properties.Select(name => Schemas.GetValueOrDefault(name.Split(':')[0])).OfType<string>())
        {
            var anyVersion = schema[..schema.LastIndexOf("/v1", StringComparison.Ordinal)] + "/";
            if (!declared.Any(name => name.AsString()?.StartsWith(anyVersion, StringComparison.Ordinal) == true))
            {
                declared.Add((JsonNode)schema);
            }
        }
    }
}
