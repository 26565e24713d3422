using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Imaging;

/// <summary>What a metric has to work with: the image at 8 bits, where it lies, and the tools that need native code.</summary>
public sealed class ImageScene
{
    private Score? _interpixel;

    public required ByteImage Image { get; init; }

    public required RasterGrid Grid { get; init; }

    /// <summary>The sample values that became 0 and 255.</summary>
    public required ValueRange Range { get; init; }

    public required ImagingSettings Settings { get; init; }

    public required IReadOnlyList<IEncoder> Encoders { get; init; }

    public required Func<Picture, byte[]> EncodePng { get; init; }

    /// <summary>From the grid's CRS to longitude and latitude; NaN where there is no such place.</summary>
    public required Func<double, double, (double Lon, double Lat)> ToLonLat { get; init; }

    public RunMask? Clouds { get; init; }

    public CancellationToken Stop { get; init; }

    /// <summary>The image without its clouds if the settings ask for that, and otherwise the image.</summary>
    public ByteImage Ground => Settings.ExcludeClouds && Clouds is not null ? new GroundImage(Image, Clouds) : Image;

    public Score Interpixel => _interpixel ??= Compression.Interpixel.Of(Ground);

    public Fragments Fragments => field ??= new(Ground);

    /// <summary>Runs the full test, whatever the collection's table says.</summary>
    public CompressionAdvice? TestCompression(Codec codec) =>
        CompressionAdvice.Find(Image, Fragments, Encoders.First(encoder => encoder.Codec == codec), Settings.Tolerances, Stop);
}
