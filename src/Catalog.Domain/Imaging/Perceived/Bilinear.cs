using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>
/// Bilinear resizing with pixel centres aligned and edges repeated. A pixel is valid only if all that it draws on are.
/// </summary>
internal static class Bilinear
{
    public static Picture Resize(ByteImage image, int width, int height)
    {
        var resized = new Picture(width, height, image.Bands);
        var columns = Enumerable.Range(0, width).Select(x => Tap.For(x, image.Width, width)).ToArray();
        var blended = new double[image.Width];
        var y = 0;
        foreach (var strip in image.Strips(margin: 1))
        {
            for (; y < height && Tap.For(y, image.Height, height) is var row && row.Low < strip.Bottom; y++)
            {
                for (var plane = 0; plane < resized.Planes; plane++)
                {
                    var (upper, lower) = (row.Low - strip.Origin, row.High - strip.Origin);
                    BlendRows(strip.Pixels.Row(upper, plane), strip.Pixels.Row(lower, plane), row.Weight, blended);
                    BlendColumns(blended, columns, resized.Row(y, plane), isAlpha: plane == image.Bands);
                }
            }
        }

        return resized;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BlendRows(ReadOnlySpan<byte> upper, ReadOnlySpan<byte> lower, double weight, Span<double> blended)
    {
        for (var x = 0; x < upper.Length; x++)
        {
            blended[x] = upper[x] + (lower[x] - upper[x]) * weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BlendColumns(double[] row, Tap[] columns, Span<byte> target, bool isAlpha)
    {
        for (var x = 0; x < columns.Length; x++)
        {
            var (low, high, weight) = columns[x];
            var value = row[low] + (row[high] - row[low]) * weight;
            target[x] = isAlpha && value < Picture.Opaque ? (byte)0 : (byte)double.ConvertToIntegerNative<int>(value + 0.5);
        }
    }

    private readonly record struct Tap(int Low, int High, double Weight)
    {
        public static Tap For(int index, int from, int to)
        {
            var position = Math.Clamp((index + 0.5) * from / to - 0.5, 0, from - 1);
            return new((int)position, Math.Min((int)position + 1, from - 1), position - (int)position);
        }
    }
}
