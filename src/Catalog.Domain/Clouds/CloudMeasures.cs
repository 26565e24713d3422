using System.Text.Json.Nodes;

namespace Catalog.Domain.Clouds;

/// <summary>The cloud measures of one mask. Shares are percentages of the valid pixels, to four decimals.</summary>
/// <param name="CloudPercent">P.</param>
/// <param name="Concentration">K.</param>
/// <param name="PrintedConcentration">K with the ratio as the paper prints it, which is the inverse of ours.</param>
/// <param name="ClearPlotPercent">
/// Of the wholly valid 500 m squares; null when there is none or the pixel size is unknown.
/// </param>
public sealed record CloudMeasures(
    double CloudPercent,
    double Concentration,
    double PrintedConcentration,
    int Objects,
    double ShadowPercent,
    double SnowPercent,
    double? ClearPlotPercent,
    string Suitability)
{
    /// <summary>Raise it with any change that alters a measure of some mask: stored scenes then count as stale.</summary>
    public const int MethodVersion = 2;

    /// <summary>The measures as the properties of a STAC Item.</summary>
    public IReadOnlyList<KeyValuePair<string, JsonNode?>> ToProperties() =>
    [
        new("quality:cloud_percent", CloudPercent),
        new("quality:cloud_concentration", Concentration),
        new("quality:cloud_concentration_printed", PrintedConcentration),
        new("quality:cloud_objects", Objects),
        new("quality:shadow_percent", ShadowPercent),
        new("quality:snow_percent", SnowPercent),
        new("quality:clear_plot_percent", ClearPlotPercent),
        new("quality:suitability", Suitability),
        new("quality:method_version", MethodVersion),
    ];
}
