using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>
/// The universal quality index (UQI) of rows scaled to 0..255: SSIM with a plain window and no stabilising constants.
/// </summary>
internal sealed class UniversalQuality(int width)
{
    public const int WindowSize = 8;

    private readonly LocalStatistics _windows = new([.. Enumerable.Repeat(1.0 / WindowSize, WindowSize)], width);
    private ValidSum _quality;

    public double? Value => _quality.Mean;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(double[] a, double[] b)
    {
        if (!_windows.Push(a, b))
        {
            return;
        }

        for (var x = 0; x < _windows.Width; x += Lanes.Count)
        {
            var w = _windows.At(x);
            var contrast = Ratio(2 * w.Covariance, w.VarianceA + w.VarianceB);
            _quality.Add(contrast * Ratio(2 * w.MeanA * w.MeanB, w.MeanA * w.MeanA + w.MeanB * w.MeanB));
        }
    }

    /// <summary>Two flat or two black windows agree perfectly, so 0/0 is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Ratio(Vector<double> numerator, Vector<double> denominator) =>
        Vector.ConditionalSelect(Vector.LessThan(denominator, new(1e-9)), Vector<double>.One, numerator / denominator);
}
