using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging.Metrics;

/// <summary>A small picture of the image's whole extent, transparent where it has no data.</summary>
internal sealed class Thumbnail : IImageMetric
{
    private const int Side = 512;

    public string Name => "thumbnail";

    public IReadOnlyList<QualityProperty> Properties => [];

    public void Measure(ImageScene scene, ImageReport report)
    {
        var small = Reduction.Reduce(scene.Image, Side);
        var shown = scene.Range == ValueRange.Bytes ? small : Brighten(small);
        report.Assets.Add(new("thumbnail", "png", "thumbnail", "Thumbnail", scene.EncodePng(shown)));
    }

    /// <summary>Deep data is linear in light, which leaves the ground nearly black on a screen.</summary>
    private static Picture Brighten(Picture linear)
    {
        var curve = Enumerable.Range(0, 256).Select(level => (byte)Math.Round(255 * Math.Pow(level / 255.0, 0.6))).ToArray();
        var shown = new Picture(linear.Width, linear.Height, linear.Bands);
        Span<byte> from = linear.Bytes, to = shown.Bytes;
        for (var i = 0; i < from.Length; i++)
        {
            // The curve keeps 0 and 255, so the alpha passes through unchanged.
            to[i] = curve[from[i]];
        }

        return shown;
    }
}
