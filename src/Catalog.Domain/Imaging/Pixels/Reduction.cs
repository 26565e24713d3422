using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// Smaller copies of an image that cover exactly its extent, so that they can be stacked on one another and on a map.
/// </summary>
public static class Reduction
{
    /// <summary>The size at which the longer side is at most <paramref name="side"/>. Nothing is enlarged.</summary>
    public static (int Width, int Height) Fit(int width, int height, int side)
    {
        var scale = Math.Min(1, (double)side / Math.Max(width, height));
        return (Math.Max(1, (int)Math.Round(width * scale)), Math.Max(1, (int)Math.Round(height * scale)));
    }

    /// <summary>Each pixel is the mean of the valid pixels it covers, and is valid if at least half of them are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Picture Reduce(ByteImage image, int side)
    {
        var (width, height) = Fit(image.Width, image.Height, side);
        if (width == image.Width && height == image.Height)
        {
            return image.Read(image.Bounds);
        }

        var reduced = new Picture(width, height, image.Bands);
        var columnSums = new int[reduced.Planes * image.Width];
        var (target, rows) = (0, 0);
        foreach (var strip in image.Strips())
        {
            for (var y = strip.Top; y < strip.Bottom; y++)
            {
                AddRow(strip.Pixels, y - strip.Origin, columnSums);
                rows++;
                if (y + 1 == Edge(target + 1, image.Height, height))
                {
                    WriteRow(columnSums, image.Width, rows, reduced, target++);
                    Array.Clear(columnSums);
                    rows = 0;
                }
            }
        }

        return reduced;
    }

    private static int Edge(int index, int from, int to) => (int)((long)index * from / to);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(Picture picture, int y, Span<int> columnSums)
    {
        var alpha = picture.Alpha(y);
        for (var plane = 0; plane < picture.Planes; plane++)
        {
            var levels = picture.Row(y, plane);
            var sums = columnSums.Slice(plane * levels.Length, levels.Length);
            for (var x = 0; x < levels.Length; x++)
            {
                sums[x] += levels[x] & alpha[x];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteRow(int[] columnSums, int sourceWidth, int rows, Picture reduced, int y)
    {
        for (var x = 0; x < reduced.Width; x++)
        {
            int left = Edge(x, sourceWidth, reduced.Width), columns = Edge(x + 1, sourceWidth, reduced.Width) - left;
            var valid = Sum(columnSums.AsSpan(reduced.Bands * sourceWidth + left, columns)) / Picture.Opaque;
            if (2 * valid < rows * columns)
            {
                continue;
            }

            reduced.Alpha(y)[x] = Picture.Opaque;
            for (var band = 0; band < reduced.Bands; band++)
            {
                var sum = Sum(columnSums.AsSpan(band * sourceWidth + left, columns));
                reduced.Row(y, band)[x] = (byte)((sum + valid / 2) / valid);
            }
        }
    }

    private static int Sum(ReadOnlySpan<int> values)
    {
        var sum = 0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }
}
