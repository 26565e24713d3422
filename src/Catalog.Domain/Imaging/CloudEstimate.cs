using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Imaging;

/// <summary>
/// A cloud mask for a picture: cloud is what is bright and white. So are snow, ice, salt and pale sand.
/// </summary>
/// <param name="Brightness">The least 8-bit level of a cloud pixel's darkest band.</param>
/// <param name="Whiteness">The least ratio of its darkest band to its brightest. A single band is always white.</param>
public sealed record CloudEstimate(int Brightness, double Whiteness)
{
    /// <summary>The thresholds were tuned on overviews. At full size, every bright roof would be a cloud of its own.</summary>
    internal const int LargestSide = 2048;

    /// <summary>Black, allowing for what JPEG does to it.</summary>
    private const int CollarLevel = 4;

    /// <summary>The best pair on the tuning half of the <c>estimate pictures</c> benchmark.</summary>
    public static CloudEstimate Tuned { get; } = new(90, 0.7);

    /// <summary>The mask of a large image's reduced copy, on a grid of the same extent.</summary>
    public (RunMask Mask, RasterGrid Grid) Of(ByteImage image, RasterGrid grid)
    {
        var mask = MaskOf(Reduction.Reduce(image, LargestSide));
        return (mask, grid.Resized(mask.Width, mask.Height));
    }

    /// <summary>
    /// Black that reaches either end of a row is the scene's collar, which browse images do not declare as nodata.
    /// </summary>
    public RunMask MaskOf(ByteImage image)
    {
        var builder = new RunMaskBuilder(image.Width);
        var classes = new PixelClass[image.Width];
        var brightest = new byte[image.Width];
        foreach (var strip in image.Strips())
        {
            for (var y = 0; y < strip.Pixels.Height; y++)
            {
                Classify(strip.Pixels, y, classes, brightest);
                var first = brightest.AsSpan().IndexOfAnyExceptInRange((byte)0, (byte)CollarLevel);
                var last = brightest.AsSpan().LastIndexOfAnyExceptInRange((byte)0, (byte)CollarLevel);

                // A cleared class is fill.
                classes.AsSpan(0, Math.Max(first, 0)).Clear();
                classes.AsSpan(last + 1).Clear();
                builder.AddRow(classes);
            }
        }

        return builder.Build();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Classify(Picture pixels, int y, PixelClass[] classes, byte[] brightest)
    {
        Span<byte> red = pixels.Row(y, 0), green = pixels.Row(y, pixels.Bands / 2), blue = pixels.Row(y, pixels.Bands - 1);
        var alpha = pixels.Alpha(y);
        for (var x = 0; x < classes.Length; x++)
        {
            int high = Math.Max(red[x], Math.Max(green[x], blue[x])), low = Math.Min(red[x], Math.Min(green[x], blue[x]));
            var cloud = low >= Brightness && low >= Whiteness * high;
            classes[x] = alpha[x] == 0 ? PixelClass.Fill : cloud ? PixelClass.Cloud : PixelClass.Clear;
            brightest[x] = (byte)(high & alpha[x]);
        }
    }
}
