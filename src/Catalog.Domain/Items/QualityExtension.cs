using System.Collections.Frozen;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging;
using Catalog.Domain.Quality;
using static Catalog.Domain.Quality.QualityProperties;

namespace Catalog.Domain.Items;

/// <summary>The properties that only the service writes, as a STAC extension. The queryables come from it too.</summary>
internal static class QualityExtension
{
    public static IReadOnlyList<QualityProperty> Properties { get; } =
    [
        new(Status, "string", "Whether measuring is under way, finished, failed, or has nothing to work on.", SceneStatus.All),
        new(Error, "string", "Why measuring failed."),
        new(Warnings, "array", $"Reasons to doubt the measures, absent if none: {string.Join(", ", QualityWarnings.OfScenes)}."),
        new(MaskFormat, "string", "The format that the mask was read as."),
        new(MaskBand, "integer", "The band that the mask was read from, when the file is a stack."),
        new(Estimated, "boolean", "True when the scene has no mask, so that its clouds were estimated from the image."),
        new(EstimateConfidence, "string", "Whether the image can tell cloud from ground. Absent with a mask.", ["high", "low"]),
        new(EstimateReason, "string", "Why the estimate's confidence is low."),
        new(EstimateBands, "array", "The common names of the bands that the estimate read as reflectance; absent for a picture."),
        new("quality:method_version", "integer", "The version of the method that gave the cloud measures."),
        Percent(CloudPercent, "Cloud percent P", "P: the share of valid pixels that are cloud."),
        Percent(
            CloudConcentration, "Cloud concentration K",
            "K: the share of valid pixels that lie among closely spaced clouds."),
        Percent("quality:cloud_concentration_printed", "K as printed", "K with the triangle ratio as the paper prints it."),
        new("quality:cloud_objects", "integer", "The number of separate clouds."),
        Percent("quality:shadow_percent", "Shadow percent", "The share of valid pixels in cloud shadow."),
        Percent("quality:snow_percent", "Snow percent", "The share of valid pixels under snow or ice."),
        Percent(ClearPlotPercent, "Clear plots", "The share of square plots with no cloud and no shadow."),
        new(PlotMetres, "number", "The side of those plots in metres. 500 if absent.") { Title = "Plot side in metres" },
        new(
            ConcentrationRatio, "string", "The triangle ratio behind K and suitability. Inverse if absent.",
            [Clouds.ConcentrationRatio.Inverse, Clouds.ConcentrationRatio.Printed]),
        Percent(CloudCoverDifference, "P against the provider", "How many points P is from the provider's eo:cloud_cover."),
        new(
            QualityProperties.Suitability, "string", "The class that P and K put the scene in.",
            ["preferred", "partial", "scattered", "cloudy"]),
        .. ImageMetrics.Properties,
    ];

    private static readonly FrozenDictionary<string, QualityProperty> ByName =
        Properties.ToFrozenDictionary(property => property.Name);

    public static QualityProperty? Find(string name) => ByName.GetValueOrDefault(name);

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
                ["required"] = new JsonArray(Status),
                ["properties"] = new JsonObject(
                    Properties.Select(property => KeyValuePair.Create(property.Name, (JsonNode?)SchemaOf(property)))),
            },
        },
    };

    private static QualityProperty Percent(string name, string title, string description) =>
        new(name, "number", description) { Title = title, IsPercent = true };

    private static JsonObject SchemaOf(QualityProperty property)
    {
        var schema = new JsonObject
        {
            ["title"] = property.Title,
            ["description"] = property.Description,
            ["type"] = new JsonArray(property.Type, "null"),
        };
        if (property.Values is { } values)
        {
            schema["enum"] = new JsonArray([.. values.Select(value => (JsonNode)value), null]);
        }

        if (property.IsPercent)
        {
            schema["minimum"] = 0;
            schema["maximum"] = 100;
        }

        return schema;
    }
}
