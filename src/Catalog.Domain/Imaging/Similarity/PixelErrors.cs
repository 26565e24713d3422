using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>The differences between samples that are valid in both images.</summary>
internal sealed class PixelErrors(int width, double order)
{
    private readonly double[] _differences = Lanes.NewRow(width);
    private ValidSum _squares, _powers;
    private Vector<double> _greatest;

    public double? MeanSquare => _squares.Mean;

    public double? Greatest => _squares.Count > 0 ? Enumerable.Range(0, Lanes.Count).Max(lane => _greatest[lane]) : null;

    public double? Minkowski => _powers.Mean is { } mean ? Math.Pow(mean, 1 / order) : null;

    /// <summary>Null for identical images, whose ratio is infinite.</summary>
    public double? PeakSignalToNoise(double peak) => MeanSquare is > 0 and var mse ? 10 * Math.Log10(peak * peak / mse) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        for (var x = 0; x < a.Length; x++)
        {
            _differences[x] = Math.Abs((double)a[x] - b[x]);
        }

        for (var x = 0; x < width; x += Lanes.Count)
        {
            var difference = _differences.At(x);
            var square = difference * difference;
            _squares.Add(square);
            _powers.Add(order == 3 ? square * difference : Vector.Exp(Vector.Log(difference) * order));
            _greatest = Vector.ConditionalSelect(Vector.GreaterThan(difference, _greatest), difference, _greatest);
        }
    }
}
