namespace Catalog.Domain.Quality;

/// <summary>A property of the quality extension.</summary>
/// <param name="Type">Its JSON Schema type: number, integer, string, boolean, object or array.</param>
/// <param name="Values">Every value it can take, when they are few.</param>
public sealed record QualityProperty(string Name, string Type, string Description, IReadOnlyList<string>? Values = null)
{
    public bool IsPercent { get; init; }

    /// <summary>A label for people. Unless one is given, it is the name in words.</summary>
    public string Title
    {
        get => field ?? InWords(Name[(Name.IndexOf(':') + 1)..]);
        init;
    }

    private static string InWords(string name) => name is [var first, .. var rest]
        ? char.ToUpperInvariant(first) + rest.Replace('_', ' ')
        : name;
}

/// <summary>The names of the quality properties that code refers to.</summary>
internal static class QualityProperties
{
    public const string Prefix = "quality:";
    public const string Status = "quality:status";
    public const string Error = "quality:error";
    public const string Warnings = "quality:warnings";
    public const string MaskFormat = "quality:mask_format";
    public const string MaskBand = "quality:mask_band";
    public const string Estimated = "quality:estimated";
    public const string EstimateConfidence = "quality:estimate_confidence";
    public const string EstimateReason = "quality:estimate_reason";
    public const string EstimateBands = "quality:estimate_bands";
    public const string CloudPercent = "quality:cloud_percent";
    public const string CloudConcentration = "quality:cloud_concentration";
    public const string ConcentrationRatio = "quality:concentration_ratio";
    public const string ClearPlotPercent = "quality:clear_plot_percent";
    public const string PlotMetres = "quality:plot_metres";
    public const string CloudCoverDifference = "quality:cloud_cover_difference";
    public const string Suitability = "quality:suitability";
}
