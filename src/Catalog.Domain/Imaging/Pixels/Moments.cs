using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// Geometric moments up to the fourth order about the centre of a canvas, gathered row by row. Nodata weighs nothing.
/// </summary>
public sealed class Moments(int width, int height)
{
    private const int Order = 4;

    private readonly double[,] _sums = new double[Order + 1, Order + 1];

    /// <summary>The sum of value · x^p · y^q.</summary>
    public double this[int p, int q] => _sums[p, q];

    public static Moments Of(SampleImage image)
    {
        var moments = new Moments(image.Width, image.Height);
        var row = Lanes.NewRow(image.Width);
        for (var y = 0; y < image.Height; y++)
        {
            image.ReadLuma(y, row);
            moments.Add(y, row);
        }

        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Add(int row, double[] values)
    {
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default;
        var x = Vector<double>.Indices - new Vector<double>((width - 1) / 2.0);
        for (var column = 0; column < width; column += Lanes.Count, x += new Vector<double>(Lanes.Count))
        {
            var value = values.At(column);
            value &= Vector.AsVectorDouble(Vector.Equals(value, value));
            s0 += value;
            s1 += value *= x;
            s2 += value *= x;
            s3 += value *= x;
            s4 += value * x;
        }

        ReadOnlySpan<double> across = [Vector.Sum(s0), Vector.Sum(s1), Vector.Sum(s2), Vector.Sum(s3), Vector.Sum(s4)];
        var y = row - (height - 1) / 2.0;
        for (var p = 0; p <= Order; p++)
        {
            var term = across[p];
            for (var q = 0; p + q <= Order; q++, term *= y)
            {
                _sums[p, q] += term;
            }
        }
    }
}
