using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging.Metrics;

/// <summary>
/// The advised setting of one codec: from the collection's table if it has an entry, and otherwise by encoding.
/// </summary>
internal sealed class CompressionMetric(Codec codec, string property, string title, string strongest) : IImageMetric
{
    public string Name => codec.Name;

    public IReadOnlyList<QualityProperty> Properties { get; } =
    [
        new(property, "integer", $"{strongest} that keeps the Hu invariants in tolerance; {codec.Lossless} is lossless.")
        {
            Title = title,
        },
    ];

    public void Measure(ImageScene scene, ImageReport report)
    {
        if (scene.Settings.LookUp(codec, scene.Interpixel.Value) is { } calibrated)
        {
            report.SetValue(Properties[0], calibrated);
            report.Details[Name] = new JsonObject { ["source"] = "table" };
        }
        else if (scene.TestCompression(codec) is { } advice)
        {
            report.SetValue(Properties[0], advice.Setting);
            report.Details[Name] = new JsonObject
            {
                ["source"] = "test",
                ["fragments"] = scene.Fragments.Areas.Count,
                ["tolerances"] = ImagingJson.ToNode(scene.Settings.Tolerances),
                ["trials"] = ImagingJson.ToNode(advice.Trials),
            };
        }
        else
        {
            report.Set(Properties[0], Score.Undefined(CompressionAdvice.WhyNone(scene.Image)));
        }
    }
}
