using System.Collections.Frozen;
using Catalog.Domain.Imaging;

namespace Catalog.Domain.Quality;

/// <summary>A property of the quality extension.</summary>
/// <param name="Type">Its JSON Schema type: number, integer, string, boolean, object or array.</param>
/// <param name="Values">Every value it can take, when they are few.</param>
public sealed record QualityProperty(string Name, string Type, string Description, IReadOnlyList<string>? Values = null)
{
    public bool IsPercent { get; init; }
}

/// <summary>
/// The properties that only the service writes. The extension's schema and the queryables are made from this list.
/// </summary>
internal static class QualityProperties
{
    public const string Prefix = "quality:";
    public const string Status = "quality:status";
    public const string Error = "quality:error";
    public const string MaskFormat = "quality:mask_format";
    public const string Estimated = "quality:estimated";
    public const string CloudPercent = "quality:cloud_percent";
    public const string CloudConcentration = "quality:cloud_concentration";
    public const string CloudCoverDifference = "quality:cloud_cover_difference";
    public const string Suitability = "quality:suitability";

    public static IReadOnlyList<QualityProperty> All { get; } =
    [
        new(Status, "string", "Whether measuring is under way, finished, failed, or has nothing to work on.", SceneStatus.All),
        new(Error, "string", "Why measuring failed."),
        new(MaskFormat, "string", "The format that the mask was read as."),
        new(Estimated, "boolean", "True when the scene has no mask, so that its clouds were estimated from the image."),
        new("quality:method_version", "integer", "The version of the method that gave the cloud measures."),
        Percent(CloudPercent, "P: the share of valid pixels that are cloud."),
        Percent(CloudConcentration, "K: the share of valid pixels that lie among closely spaced clouds."),
        Percent("quality:cloud_concentration_printed", "K with the triangle ratio as the paper prints it."),
        new("quality:cloud_objects", "integer", "The number of separate clouds."),
        Percent("quality:shadow_percent", "The share of valid pixels in cloud shadow."),
        Percent("quality:snow_percent", "The share of valid pixels under snow or ice."),
        Percent("quality:clear_plot_percent", "The share of 500 m plots with no cloud and no shadow."),
        Percent(CloudCoverDifference, "How many points P is from the provider's eo:cloud_cover."),
        new(Suitability, "string", "The class that P and K put the scene in.", ["preferred", "partial", "scattered", "cloudy"]),
        .. ImageMetrics.Properties,
    ];

    private static readonly FrozenDictionary<string, QualityProperty> ByName = All.ToFrozenDictionary(property => property.Name);

    public static QualityProperty? Find(string name) => ByName.GetValueOrDefault(name);

    private static QualityProperty Percent(string name, string description) =>
        new(name, "number", description) { IsPercent = true };
}
