using System.Text.Json.Nodes;

namespace Catalog.Domain.Clouds;

/// <summary>The cloud measures of one mask. Shares are percentages of the valid pixels, to four decimals.</summary>
/// <param name="CloudPercent">P.</param>
/// <param name="Concentration">K, by the <see cref="ConcentrationRatio"/> that was chosen.</param>
/// <param name="PrintedConcentration">K with the ratio as the paper prints it, whichever was chosen.</param>
/// <param name="ClearPlotPercent">
/// Of the wholly valid squares of <see cref="PlotMetres"/>; null when there is none or the pixel size is unknown.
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
    public const int MethodVersion = 3;

    /// <summary>The ratio behind <see cref="Concentration"/> and <see cref="Suitability"/>.</summary>
    public string ConcentrationRatio { get; init; } = CloudSettings.Default.ConcentrationRatio;

    /// <summary>The side of the plots behind <see cref="ClearPlotPercent"/>, before rounding to whole pixels.</summary>
    public double PlotMetres { get; init; } = CloudSettings.Default.PlotMetres;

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
        new("quality:concentration_ratio", ConcentrationRatio),
        new("quality:plot_metres", PlotMetres),
    ];
}
