using System.Text.Json.Nodes;

namespace Catalog.Domain.Quality;

/// <summary>The quality properties as a STAC extension.</summary>
internal static class QualityExtension
{
    /// <summary>The extension's JSON Schema, as served from <paramref name="url"/>.</summary>
    public static JsonObject Schema(string url) => new()
    {
        ["$schema"] = "http://json-schema.org/draft-07/schema#",
        ["$id"] = url,
        ["title"] = "Quality extension",
        ["description"] =
            "Cloud and image quality, measured from an Item's mask and image. A measure that is undefined is null or absent.",
        ["type"] = "object",
        ["required"] = new JsonArray("properties"),
        ["properties"] = new JsonObject
        {
            ["properties"] = new JsonObject
            {
                ["type"] = "object",
                ["required"] = new JsonArray(QualityProperties.Status),
                ["properties"] = new JsonObject(
                    QualityProperties.All.Select(property => KeyValuePair.Create(property.Name, (JsonNode?)SchemaOf(property)))),
            },
        },
    };

    private static JsonObject SchemaOf(QualityProperty property)
    {
        var schema = new JsonObject { ["description"] = property.Description, ["type"] = new JsonArray(property.Type, "null") };
        if (property.Values is { } values)
        {
            schema["enum"] = new JsonArray([.. values.Select(value => (JsonNode)value), null]);
        }

        if (property.IsPercent)
        {
            (schema["minimum"], schema["maximum"]) = (0, 100);
        }

        return schema;
    }
}
