using System.Text.Json.Nodes;

namespace Catalog.Domain.Quality;

/// <summary>
/// The values of <c>quality:warnings</c>: reasons to doubt a measure that the files cannot settle. Clients search by them.
/// </summary>
internal static class QualityWarnings
{
    public const string FillUnknown = "fill_unknown";
    public const string FillGuessed = "fill_guessed";
    public const string NodataAmbiguous = "nodata_ambiguous";
    public const string FormatUncertain = "format_uncertain";
    public const string UnexpectedValues = "unexpected_values";
    public const string NotGeoreferenced = "not_georeferenced";
    public const string ScaleUncertain = "scale_uncertain";

    /// <summary>Field reports add this one. The Item itself says so by its start and end.</summary>
    public const string SpansDays = "spans_days";

    /// <summary>Field reports add this one too. The Item has the estimate's confidence.</summary>
    public const string EstimateUncertain = "estimate_uncertain";

    private static readonly Dictionary<string, string> Meanings = new()
    {
        [FillUnknown] = "The mask writes clear sky and ground that was never imaged alike, so P may be too low. "
            + "Send a whole scene with its footprint (for Airbus, its ROI mask). "
            + "Make a clip again from the original, with gdalwarp -dstalpha or -dstnodata.",
        [FillGuessed] = "A value that is not tagged as nodata was taken for ground that was never imaged.",
        [NodataAmbiguous] = "What the file marks as nodata may be a class of the mask, so P may be wrong. "
            + "List the values in mask_format to settle it.",
        [FormatUncertain] = "The values fit more than one format or scale. To settle it, set mask_format to "
            + "fmask or cfmask for an Fmask; to cloud=65535 or cloud=1,fill=65535 for a binary mask; "
            + "and for probabilities, rounded to whole numbers, to cloud=1 if they are fractions or cloud=50-100 if percents.",
        [UnexpectedValues] = "Some pixels hold values that the provider never writes, as after resampling by interpolation. "
            + "Resample masks by nearest neighbour.",
        [NotGeoreferenced] = "The raster has no place on the map, so field reports and aoi searches do not see it.",
        [SpansDays] = "The scene covers several days, as a composite does. Its date is the first of them, "
            + "and the ground may have been seen on any.",
        [EstimateUncertain] = "The scene has no mask, and its image leaves the clouds in doubt. "
            + "Its quality:estimate_reason says why; if it has none, reprocess it.",
        [ScaleUncertain] = "The image's reflectance scale or offset is not stated, or its pixels contradict what is stated, "
            + "so the estimated P may be far off. Send the product's metadata, or set the imaging setting range.",
    };

    public static IReadOnlyCollection<string> All => Meanings.Keys;

    public static IEnumerable<string> OfScenes => All.Except([SpansDays, EstimateUncertain]);

    /// <summary>A code that a later release added stands for itself.</summary>
    public static string Explain(string code) => Meanings.GetValueOrDefault(code, code);

    /// <summary>Adds to the warnings among some properties. With none to add, the property stays absent.</summary>
    public static void AddTo(JsonObject properties, IEnumerable<string> codes)
    {
        var earlier = (properties[QualityProperties.Warnings] as JsonArray ?? []).Select(code => (string)code!);
        JsonNode[] all = [.. earlier.Union(codes).Order(StringComparer.Ordinal)];
        if (all.Length > 0)
        {
            properties[QualityProperties.Warnings] = new JsonArray(all);
        }
    }
}
