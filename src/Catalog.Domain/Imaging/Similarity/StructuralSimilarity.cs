using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>SSIM of rows scaled to 0..255, and MS-SSIM by handing them on, halved, to the next scale.</summary>
internal sealed class StructuralSimilarity(int width, int scales)
{
    public const int WindowSize = 11;
    public const int AllScales = 5;
    public const int MultiScaleSide = 161;

    private const double C1 = 0.01 * 255 * 0.01 * 255;
    private const double C2 = 0.03 * 255 * 0.03 * 255;

    private static readonly double[] Exponents = [0.0448, 0.2856, 0.3001, 0.2363, 0.1333];

    private readonly LocalStatistics _windows = new(SlidingFilter.Gaussian(WindowSize, 1.5), width);
    private readonly StructuralSimilarity? _coarser = scales > 1 ? new((width + 1) / 2, scales - 1) : null;
    private readonly double[] _halfA = Lanes.NewRow((width + 1) / 2), _halfB = Lanes.NewRow((width + 1) / 2);
    private ValidSum _similarity, _structure;
    private bool _awaitingSecondRow;

    public double? Ssim => _similarity.Mean;

    /// <summary>MS-SSIM, once <see cref="Finish"/> has been called.</summary>
    public double? MultiScale => (_coarser is null ? _similarity.Mean : _structure.Mean) is { } term
        ? Math.Pow(Math.Max(term, 0), Exponents[^scales]) * (_coarser is null ? 1 : _coarser.MultiScale)
        : null;

    public void Push(double[] a, double[] b)
    {
        if (_windows.Push(a, b))
        {
            AddWindows();
        }

        if (_coarser is null)
        {
            return;
        }

        Halve(a, _halfA);
        Halve(b, _halfB);
        _awaitingSecondRow = !_awaitingSecondRow;
        if (!_awaitingSecondRow)
        {
            _coarser.Push(_halfA, _halfB);
        }
    }

    /// <summary>Hands on an odd last row, which counts as its own partner.</summary>
    public void Finish()
    {
        if (_awaitingSecondRow)
        {
            _coarser?.Push(_halfA, _halfB);
        }

        _coarser?.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindows()
    {
        Vector<double> c1 = new(C1), c2 = new(C2);
        for (var x = 0; x < _windows.Width; x += Lanes.Count)
        {
            var w = _windows.At(x);
            var contrast = (2 * w.Covariance + c2) / (w.VarianceA + w.VarianceB + c2);
            _structure.Add(contrast);
            _similarity.Add(contrast * (2 * w.MeanA * w.MeanB + c1) / (w.MeanA * w.MeanA + w.MeanB * w.MeanB + c1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Halve(double[] row, double[] half)
    {
        for (var x = 0; x < width; x += 2)
        {
            var mean = (row[x] + row[Math.Min(x + 1, width - 1)]) / 2;
            half[x / 2] = _awaitingSecondRow ? (half[x / 2] + mean) / 2 : mean;
        }
    }
}
