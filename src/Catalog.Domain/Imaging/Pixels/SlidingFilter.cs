using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// A separable filter over rows that arrive one at a time, kept only where its window fits. It holds one window's rows.
/// </summary>
internal sealed class SlidingFilter(double[] kernel, int inputWidth)
{
    private readonly double[][] _filteredRows = Lanes.NewRows(kernel.Length, inputWidth);
    private int _rows;

    public int Width { get; } = Math.Max(inputWidth - kernel.Length + 1, 0);

    /// <summary>The result for the windows whose last row was pushed last.</summary>
    public double[] Output { get; } = Lanes.NewRow(inputWidth);

    public static double[] Gaussian(int size, double sigma)
    {
        var weights = Enumerable.Range(0, size).Select(i => Math.Exp(-Math.Pow((i - (size - 1) / 2.0) / sigma, 2) / 2)).ToArray();
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>
    /// Takes the next row, one of <see cref="Lanes.NewRow"/>, and says whether <see cref="Output"/> has a new row.
    /// </summary>
    public bool Push(double[] row)
    {
        var recycled = _filteredRows[0];
        Array.Copy(_filteredRows, 1, _filteredRows, 0, kernel.Length - 1);
        _filteredRows[^1] = recycled;
        Convolve([row], 0, recycled);
        if (++_rows < kernel.Length)
        {
            return false;
        }

        Convolve(_filteredRows, 1, Output);
        return true;
    }

    /// <summary>Each tap moves one source row down if <paramref name="down"/> is 1, or else one column right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(ReadOnlySpan<double[]> source, int down, double[] target)
    {
        // Four sums at once hide the latency of the multiply-add.
        var (weights, width, n) = (kernel, Width, Lanes.Count);
        for (var x = 0; x < width; x += 4 * n)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            for (var tap = 0; tap < weights.Length; tap++)
            {
                var weight = new Vector<double>(weights[tap]);
                ref var values = ref MemoryMarshal.GetReference(source[tap * down].AsSpan(x + tap - tap * down, 4 * n));
                a = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref values), weight, a);
                b = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref values, (nuint)n), weight, b);
                c = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref values, (nuint)(2 * n)), weight, c);
                d = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref values, (nuint)(3 * n)), weight, d);
            }

            a.CopyTo(target, x);
            b.CopyTo(target, x + n);
            c.CopyTo(target, x + 2 * n);
            d.CopyTo(target, x + 3 * n);
        }
    }
}
