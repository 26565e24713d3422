using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging.Metrics;

internal sealed class BlockinessMetric : IImageMetric
{
    private static readonly QualityProperty GbimScore =
        new("quality:gbim", "number", "Blockiness on the 8-pixel grid (GBIM). Images without blocking score 1 to 1.5.")
        {
            Title = "Blockiness (GBIM)",
        };

    private static readonly QualityProperty NpbmScore =
        new("quality:npbm", "number", "Perceived blockiness on the 8-pixel grid (NPBM, approximate). Higher is worse.")
        {
            Title = "Perceived blockiness (NPBM)",
        };

    public string Name => "blockiness";

    public IReadOnlyList<QualityProperty> Properties => [GbimScore, NpbmScore];

    public void Measure(ImageScene scene, ImageReport report)
    {
        report.Set(GbimScore, Gbim.Of(scene.Image));
        report.Set(NpbmScore, Npbm.Of(scene.Image));
    }
}
