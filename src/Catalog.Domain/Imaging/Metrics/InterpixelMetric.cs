using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging.Metrics;

internal sealed class InterpixelMetric : IImageMetric
{
    private static readonly QualityProperty Coefficient = new(
        "quality:interpixel", "number", "The mean step between neighbouring pixels, in 8-bit levels. Detail and noise raise it.")
    {
        Title = "Interpixel difference",
    };

    public string Name => "interpixel";

    public IReadOnlyList<QualityProperty> Properties => [Coefficient];

    public void Measure(ImageScene scene, ImageReport report)
    {
        report.Set(Coefficient, scene.Interpixel);
        if (scene.Interpixel.Value is { } value)
        {
            report.Details[Name] = new JsonObject
            {
                ["published_jpeg_quality"] = CompressionTable.Published[CompressionTable.BinOf(value)],
                ["hu_logarithms"] = ImagingJson.ToNode(HuInvariants.Logarithms(scene.Ground)),
            };
        }
    }
}
