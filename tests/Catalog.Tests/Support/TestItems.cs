using System.Text.Json.Nodes;
using Catalog.Domain.Geo;

namespace Catalog.Tests.Support;

internal static class TestItems
{
    /// <summary>A synthetic Item over a square degree.</summary>
    public static JsonObject Make(string id, string datetime = "2024-06-01T10:00:00Z", double west = 15, double south = 46) =>
        new()
        {
            ["type"] = "Feature",
            ["stac_version"] = "1.0.0",
            ["id"] = id,
            ["geometry"] = Box(west, south, west + 1, south + 1),
            ["properties"] = new JsonObject { ["datetime"] = datetime },
        };

    public static JsonObject With(this JsonObject item, string property, JsonNode? value)
    {
        item["properties"]![property] = value;
        return item;
    }

    public static JsonNode Box(double west, double south, double east, double north) =>
        GeoJson.ToNode(GeoJson.Factory.ToGeometry(new(west, east, south, north)).Reverse());
}
