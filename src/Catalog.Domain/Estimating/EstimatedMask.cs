using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Estimating;

/// <summary>A mask for a scene that has none, and how far it can be trusted.</summary>
/// <param name="Bands">Those that were read as reflectance; none for a picture.</param>
/// <param name="Doubts">Some of <see cref="EstimateDoubts"/>. Any one makes the confidence low.</param>
internal sealed record EstimatedMask(
    RunMask Mask, RasterGrid Grid, IReadOnlyList<SpectralBand> Bands, IReadOnlyList<string> Doubts)
{
    public const string High = "high";
    public const string Low = "low";

    /// <summary>The share of a scene that may be snow or sand as well as cloud, before the estimate is doubted.</summary>
    public const double MostAmbiguous = 0.3;

    public string Confidence => Doubts.Count == 0 ? High : Low;

    public string? Reason => Doubts.Count == 0 ? null : string.Join(' ', Doubts);

    /// <summary>Values of <c>quality:warnings</c>.</summary>
    public IReadOnlyList<string> Warnings => Doubts.Contains(EstimateDoubts.Scale) ? [QualityWarnings.ScaleUncertain] : [];

    public void AddTo(JsonObject properties)
    {
        properties[QualityProperties.EstimateConfidence] = Confidence;
        if (Reason is not null)
        {
            properties[QualityProperties.EstimateReason] = Reason;
        }

        if (Bands.Count > 0)
        {
            properties[QualityProperties.EstimateBands] = new JsonArray([.. Bands.Select(band => (JsonNode)band.CommonName())]);
        }
    }
}
