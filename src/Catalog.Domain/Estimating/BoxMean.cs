using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Estimating;

/// <summary>The mean of the square around each pixel, leaving out NaN and what lies beyond the edge.</summary>
internal static class BoxMean
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Of(float[] plane, int width, int height, int radius)
    {
        var means = Reflectance.NewPlane(width, height);
        float[] sums = Reflectance.NewPlane(width, 1), counts = Reflectance.NewPlane(width, 1);
        for (var y = -radius; y < height; y++)
        {
            if (y + radius < height)
            {
                AddRow(plane, (y + radius) * width, width, 1, sums, counts);
            }

            if (y > radius)
            {
                AddRow(plane, (y - radius - 1) * width, width, -1, sums, counts);
            }

            if (y >= 0)
            {
                SlideAlong(sums, counts, radius, means.AsSpan(y * width, width));
            }
        }

        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(float[] plane, int start, int width, float sign, float[] sums, float[] counts)
    {
        for (var x = 0; x < width; x += Vector<float>.Count)
        {
            var values = new Vector<float>(plane, start + x);
            var isFill = Vector.IsNaN(values);
            (new Vector<float>(sums, x) + Vector.AndNot(values * sign, isFill)).CopyTo(sums, x);
            (new Vector<float>(counts, x) + Vector.AndNot(new Vector<float>(sign), isFill)).CopyTo(counts, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SlideAlong(float[] sums, float[] counts, int radius, Span<float> means)
    {
        float sum = 0, count = 0;
        for (var x = -radius; x < means.Length; x++)
        {
            if (x + radius < means.Length)
            {
                sum += sums[x + radius];
                count += counts[x + radius];
            }

            if (x > radius)
            {
                sum -= sums[x - radius - 1];
                count -= counts[x - radius - 1];
            }

            if (x >= 0)
            {
                means[x] = count > 0 ? sum / count : float.NaN;
            }
        }
    }
}
