using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;
using static Catalog.Domain.Imaging.Loss.BlockBoundaries;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>
/// The generalised block-edge impairment metric: steps on the 8-pixel grid against steps between it, each weighted by how easily
/// it would be seen. An image without blocking scores about 1.
/// </summary>
public static class Gbim
{
    /// <summary>The luma at which the eye is most sensitive.</summary>
    private const double Knee = 81;

    /// <summary>Makes the two halves of the weight meet at the knee.</summary>
    private static readonly double Lambda = Math.Log(1 + Math.Sqrt(255 - Knee)) / Math.Log(1 + Math.Sqrt(Knee));

    public static Score Of(ByteImage image) => BothWays(image, AcrossRows);

    private static Score AcrossRows(ByteImage image)
    {
        // The first sum is of the step over the boundary, the others of the seven steps inside the block below it.
        var squares = new ValidSum[Block];
        var width = image.Width / Block * Block;
        foreach (var rows in BlockBoundaries.Of(image))
        {
            rows[Block].AsSpan(width).Fill(double.NaN);
            AddBoundary(rows, width, squares);
        }

        var inside = squares.Skip(1).Average(sum => Math.Sqrt(sum.Sum));
        return inside > 0
            ? Math.Sqrt(squares[0].Sum) / inside
            : Score.Undefined(
                squares[0].Count > 0 ? "The image is constant inside its blocks." : "No two adjoining blocks are valid.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBoundary(double[][] rows, int width, ValidSum[] squares)
    {
        var one = Vector<double>.One;
        for (var x = 0; x < width; x += Lanes.Count)
        {
            var (meanAbove, deviationAbove) = Describe(rows.AsSpan(0, Block), x);
            var (meanBelow, deviationBelow) = Describe(rows.AsSpan(Block), x);
            Vector<double> mean = (meanAbove + meanBelow) / 2, deviation = (deviationAbove + deviationBelow) / 2;
            var dark = Vector.LessThanOrEqual(mean, new(Knee));
            var light = Vector.SquareRoot(Vector.ConditionalSelect(dark, mean, new Vector<double>(255) - mean));
            var weight = Vector.ConditionalSelect(dark, new(Lambda), one) * Vector.Log(one + light / (one + deviation));
            for (var i = 0; i < Block; i++)
            {
                var step = weight * (rows[Block + i].At(x) - rows[Block + i - 1].At(x));
                squares[i].Add(step * step);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Mean, Vector<double> Deviation) Describe(ReadOnlySpan<double[]> rows, int x)
    {
        Vector<double> sum = default, squares = default;
        foreach (var row in rows)
        {
            var value = row.At(x);
            (sum, squares) = (sum + value, squares + value * value);
        }

        var mean = sum / Block;
        return (mean, Vector.SquareRoot(Vector.Abs(squares / Block - mean * mean)));
    }
}
