using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Perceived;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging.Metrics;

/// <summary>The five attributes, the opinion score that they predict, and where the image is sharp.</summary>
public sealed class PerceivedMetric : IImageMetric
{
    /// <summary>The side of a cell on the sharpness map.</summary>
    private const int MapScale = 16;

    private static readonly QualityProperty[] AttributeProperties =
    [
        new("quality:acutance", "number", "Edge acutance: how much fine detail lies on edges. Higher is sharper."),
        new("quality:noise", "number", "The noise signature of the flattest parts of the image."),
        new("quality:saturation", "number", "Colour saturation. A single band has none."),
        new("quality:illumination", "number", "Local contrast times exposure."),
        new("quality:dynamic_range", "number", "The entropy of the brightness levels, at most 111.6."),
    ];

    private static readonly QualityProperty Mos = new(
        "quality:mos", "number", "The predicted mean opinion score, 1 to 5. Uncalibrated unless quality:mos_calibrated is true.")
    {
        Title = "Perceived quality (MOS)",
    };

    private static readonly QualityProperty RawMos = new(
        "quality:mos_raw", "number", "The predicted score before it is clamped to 1..5.")
    {
        Title = "Perceived quality, unclamped",
    };

    private static readonly QualityProperty Calibrated = new(
        "quality:mos_calibrated", "boolean", "True when the score's weights were fitted to the collection, not to phone photos.")
    {
        Title = "Perceived quality is calibrated",
    };

    /// <summary>Where each class of sharpness starts, and its colour on the map, from dark violet to yellow.</summary>
    private static readonly (double From, Colour Colour)[] Classes =
    [
        (0, new(68, 1, 84)), (1, new(72, 40, 120)), (2, new(62, 74, 137)), (4, new(49, 104, 142)), (8, new(38, 130, 142)),
        (16, new(31, 158, 137)), (32, new(53, 183, 121)), (64, new(110, 206, 88)), (128, new(181, 222, 43)),
        (256, new(253, 231, 37)),
    ];

    public string Name => "perceived";

    public IReadOnlyList<QualityProperty> Properties => [.. AttributeProperties, Mos, RawMos, Calibrated];

    /// <summary>The attributes that a measured scene's properties hold, if they do.</summary>
    public static Attributes? AttributesIn(JsonObject properties) =>
        AttributeProperties.Select(property => (double?)properties[property.Name]).ToList() is [{ } m, { } n, { } c, { } i, { } d]
            ? new(m, n, c, i, d)
            : null;

    public void Measure(ImageScene scene, ImageReport report)
    {
        if (PerceivedQuality.Of(scene.Ground, out var reason) is not var (attributes, sharpness))
        {
            report.SetUndefined(Properties, reason);
            return;
        }

        double[] values =
            [attributes.Acutance, attributes.Noise, attributes.Saturation, attributes.Illumination, attributes.DynamicRange];
        foreach (var (property, value) in AttributeProperties.Zip(values))
        {
            report.Set(property, value);
        }

        var raw = scene.Settings.MosWeights?.Predict(attributes) ?? MosWeights.PredictUncalibrated(attributes);
        report.Set(Mos, Math.Clamp(raw, MosWeights.Worst, MosWeights.Best));
        report.Set(RawMos, raw);
        report.SetValue(Calibrated, scene.Settings.MosWeights is not null);
        report.Assets.Add(new("sharpness_map", "png", "overview", "Local edge acutance", scene.EncodePng(Map(sharpness))));
        AddHistogram(sharpness, report);
    }

    private static int ClassOf(double acutance) => Array.FindLastIndex(Classes, sharpness => acutance >= sharpness.From);

    private static Picture Map(Plane cells)
    {
        var map = new Picture(cells.Width * MapScale, cells.Height * MapScale, 3);
        foreach (var (i, acutance) in cells.Values.Index().Where(cell => !double.IsNaN(cell.Item)))
        {
            map.Fill(
                new(i % cells.Width * MapScale, i / cells.Width * MapScale, MapScale, MapScale),
                Classes[ClassOf(acutance)].Colour);
        }

        return map;
    }

    private static void AddHistogram(Plane cells, ImageReport report)
    {
        var measured = cells.Values.Where(acutance => !double.IsNaN(acutance)).Select(ClassOf).ToList();
        var bins = Classes
            .Select((bin, i) => new { bin.From, Percent = 100.0 * measured.Count(index => index == i) / measured.Count })
            .ToList();
        report.Details["sharpness_histogram"] = ImagingJson.ToNode(bins);
        var chart = Charts.Bars(
            "Share of the image, %", "Local edge acutance, from", [.. bins.Select(bin => ($"{bin.From}", bin.Percent))]);
        report.Assets.Add(
            new("sharpness_histogram", "svg", "graphic", "Histogram of local edge acutance", Encoding.UTF8.GetBytes(chart)));
    }
}
