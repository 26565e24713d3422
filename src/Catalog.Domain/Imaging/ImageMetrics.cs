using System.Text.Json;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Metrics;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging;

/// <summary>A measure of a single image. To add one, implement this and list it in <see cref="ImageMetrics.Optional"/>.</summary>
public interface IImageMetric
{
    /// <summary>What collections call it when they choose their metrics.</summary>
    string Name { get; }

    /// <summary>
    /// The properties that it sets. Declaring one here makes it searchable and puts it in the extension's schema.
    /// </summary>
    IReadOnlyList<QualityProperty> Properties { get; }

    void Measure(ImageScene scene, ImageReport report);
}

public static class ImageMetrics
{
    /// <summary>Raise this when a change alters any result, so that stored ones count as stale.</summary>
    public const string MethodVersion = "2";

    public static IReadOnlyList<IImageMetric> Optional { get; } =
    [
        new DataLossMetric(),
        new BlockinessMetric(),
        new InterpixelMetric(),
        new CompressionMetric(Codec.Jpeg, "quality:jpeg_quality", "Advised JPEG quality", "The lowest JPEG quality"),
        new CompressionMetric(Codec.Jpeg2000, "quality:jpeg2000_ratio", "Advised JPEG 2000 ratio", "The highest JPEG 2000 ratio"),
        new PerceivedMetric(),
    ];

    public static QualityProperty Reasons { get; } =
        new("quality:reasons", "object", "For each image metric that is null, why it has no value.");

    public static IReadOnlyList<QualityProperty> Properties { get; } =
        [.. Optional.SelectMany(metric => metric.Properties), Reasons];

    /// <summary>
    /// Makes the thumbnail and runs the chosen metrics. One that fails leaves nulls with a reason, and the rest go on.
    /// </summary>
    public static ImageReport Measure(ImageScene scene, ImageReport report) =>
        Measure(
            scene, report,
            Optional.Where(metric => scene.Settings.Metrics?.Contains(metric.Name) ?? true).Prepend(new Thumbnail()));

    internal static ImageReport Measure(ImageScene scene, ImageReport report, IEnumerable<IImageMetric> metrics)
    {
        foreach (var metric in metrics)
        {
            scene.Stop.ThrowIfCancellationRequested();
            try
            {
                metric.Measure(scene, report);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                report.Failures.Add((metric.Name, error));
                var cause = error is InputException ? error.Message : "A worker's log has the cause.";
                report.SetUndefined(metric.Properties, $"The metric {metric.Name} failed. {cause}");
            }
        }

        var details = JsonSerializer.SerializeToUtf8Bytes(report.Details);
        report.Assets.Add(
            new("image_report", "json", "report", "How the image was read, and the figures behind its metrics", details));
        return report;
    }
}
