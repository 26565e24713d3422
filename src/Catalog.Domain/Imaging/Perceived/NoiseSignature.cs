using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>The variation that is left in the flattest hundredth of a picture, where it can only be noise.</summary>
internal static class NoiseSignature
{
    private const int Tile = 80;
    private const int Window = 20;
    private const int Positions = Tile - Window + 1;
    private const int Stride = Tile + 1;

    /// <summary>Null when no tile is wholly valid and varies. Constant tiles are clipped, and say nothing about noise.</summary>
    public static double? Of(Picture grey)
    {
        int[] sums = new int[Stride * Stride], squares = new int[Stride * Stride];
        var scores = new List<double>();
        for (var y = 0; y + Tile <= grey.Height; y += Tile)
        {
            for (var x = 0; x + Tile <= grey.Width; x += Tile)
            {
                if (grey.IsValid(new PixelRect(x, y, Tile, Tile)))
                {
                    Integrate(grey, x, y, sums, squares);
                    scores.AddRange(Score(sums, squares) is { } score ? [score] : []);
                }
            }
        }

        return scores.Count > 0 ? scores.Order().Take((scores.Count + 99) / 100).Average() * 100 / 0.306 : null;
    }

    /// <summary>Fills the summed-area tables of a tile's levels and of their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Integrate(Picture grey, int left, int top, int[] sums, int[] squares)
    {
        for (var y = 0; y < Tile; y++)
        {
            var (i, sum, square) = (y * Stride, 0, 0);
            foreach (var level in grey.Row(top + y, 0).Slice(left, Tile))
            {
                (i, sum, square) = (i + 1, sum + level, square + level * level);
                (sums[i + Stride], squares[i + Stride]) = (sums[i] + sum, squares[i] + square);
            }
        }
    }

    /// <summary>The geometric mean of how much the tile's windows deviate and of how much they differ in that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double? Score(int[] sums, int[] squares)
    {
        const double pixels = Window * Window, windows = Positions * Positions;
        double deviations = 0, variances = 0;
        for (var y = 0; y < Positions; y++)
        {
            for (var i = y * Stride; i < y * Stride + Positions; i++)
            {
                double sum = WindowSum(sums, i), variance = (WindowSum(squares, i) - sum * sum / pixels) / (pixels - 1);
                (deviations, variances) = (deviations + Math.Sqrt(variance), variances + variance);
            }
        }

        var spread = Math.Sqrt(Math.Max(variances - deviations * deviations / windows, 0) / (windows - 1));
        return deviations > 0 ? Math.Sqrt(deviations / windows * spread) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WindowSum(int[] table, int corner) =>
        table[corner + Window * Stride + Window] - table[corner + Window * Stride] - table[corner + Window] + table[corner];
}
