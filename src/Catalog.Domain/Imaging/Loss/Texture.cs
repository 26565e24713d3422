using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>The two things that fill a lost block: one value, or random bytes.</summary>
internal static class Texture
{
    private const int FlatRange = 2;

    /// <summary>How far apart two random bytes are on average.</summary>
    private const double NoiseStep = 85.3;

    /// <summary>The mean step among n random bytes falls short of that by this over √n once in a hundred times.</summary>
    private const double NoiseSlack = 128;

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

        double samples = window.Area * pixels.Bands, pairs = 2 * (window.Area - window.Width) * pixels.Bands;
        return steps / pairs >= NoiseStep - NoiseSlack / Math.Sqrt(samples) && IsUniform(counts, samples);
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
