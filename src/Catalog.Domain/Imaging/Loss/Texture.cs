using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>The two things that fill a lost block: one value, or random bytes.</summary>
internal static class Texture
{
    private const int FlatRange = 2;

    /// <summary>Two random bytes differ by 85 on average, and the mean over 8×8 of them is above this 99 times in 100.</summary>
    private const int NoiseStep = 68;

    private const int Bins = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsFlat(Picture pixels, PixelRect window)
    {
        for (var band = 0; band < pixels.Bands; band++)
        {
            int low = byte.MaxValue, high = 0;
            for (var y = window.Y; y < window.Bottom; y++)
            {
                foreach (var level in pixels.Row(y, band).Slice(window.X, window.Width))
                {
                    (low, high) = (Math.Min(low, level), Math.Max(high, level));
                    if (high - low > FlatRange)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Whether neighbours are unrelated and all levels equally likely. Broken cloud is rough too, but dark or bright.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsNoise(Picture pixels, PixelRect window)
    {
        Span<int> counts = stackalloc int[Bins];
        var steps = 0;
        for (var band = 0; band < pixels.Bands; band++)
        {
            for (var y = window.Y; y < window.Bottom; y++)
            {
                for (var x = window.X; x < window.Right; x++)
                {
                    var level = pixels.At(x, y, band);
                    counts[level * Bins / 256]++;
                    steps += Math.Abs(level - pixels.At(Math.Max(x - 1, window.X), y, band))
                        + Math.Abs(level - pixels.At(x, Math.Max(y - 1, window.Y), band));
                }
            }
        }

        return steps >= NoiseStep * 2 * (window.Area - window.Width) * pixels.Bands
            && IsUniform(counts, window.Area * pixels.Bands);
    }

    /// <summary>The Kolmogorov-Smirnov test at the 1% level.</summary>
    private static bool IsUniform(ReadOnlySpan<int> counts, double total)
    {
        double excess = 0, greatest = 0;
        foreach (var count in counts)
        {
            excess += count - total / Bins;
            greatest = Math.Max(greatest, Math.Abs(excess));
        }

        return greatest <= 1.63 * Math.Sqrt(total);
    }
}
