using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>Pixel-domain visual information fidelity (VIFp) of rows scaled to 0..255: one scale, which feeds the next.</summary>
internal sealed class VisualFidelity
{
    public const int MinimumSide = 41;

    private const double Flat = 1e-10;
    private const double NoiseVariance = 2;

    private readonly LocalStatistics _windows;
    private readonly Decimator? _decimator;
    private readonly VisualFidelity? _coarser;
    private ValidSum _kept, _offered;

    public VisualFidelity(int width, int windowSize = 17)
    {
        _windows = new(Kernel(windowSize), width);
        if (windowSize > 3)
        {
            _decimator = new(Kernel(windowSize / 2 + 1), width);
            _coarser = new(_decimator.Width, windowSize / 2 + 1);
        }
    }

    public bool HasWindows => _offered.Count > 0 && (_coarser?.HasWindows ?? true);

    /// <summary>Null when the reference is flat, and so has no information to keep.</summary>
    public double? Value => HasWindows && Offered > 1e-6 ? Kept / Offered : null;

    private double Kept => _kept.Sum + (_coarser?.Kept ?? 0);

    private double Offered => _offered.Sum + (_coarser?.Offered ?? 0);

    public void Push(double[] a, double[] b)
    {
        if (_windows.Push(a, b))
        {
            AddWindows();
        }

        if (_decimator?.Push(a, b) is true)
        {
            _coarser?.Push(_decimator.A, _decimator.B);
        }
    }

    private static double[] Kernel(int size) => SlidingFilter.Gaussian(size, size / 5.0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindows()
    {
        Vector<double> zero = default, one = Vector<double>.One, flat = new(Flat), noise = new(NoiseVariance);
        for (var x = 0; x < _windows.Width; x += Lanes.Count)
        {
            var w = _windows.At(x);
            var noSignal = Vector.LessThan(w.VarianceA, flat);
            var signal = Vector.ConditionalSelect(noSignal, zero, w.VarianceA);
            var noGain = noSignal | Vector.LessThan(w.VarianceB, flat) | Vector.LessThan(w.Covariance, zero);
            var gain = Vector.ConditionalSelect(noGain, zero, w.Covariance / (signal + flat));
            var distortion = Vector.Max(w.VarianceB - gain * w.Covariance, flat);
            _kept.Add(Vector.Log(one + gain * gain * signal / (distortion + noise)));
            _offered.Add(Vector.Log(one + signal / noise));
        }
    }

    /// <summary>Blurs both images and keeps every second row and column.</summary>
    private sealed class Decimator(double[] kernel, int inputWidth)
    {
        private readonly SlidingFilter _blurA = new(kernel, inputWidth), _blurB = new(kernel, inputWidth);
        private int _rows;

        public int Width => (_blurA.Width + 1) / 2;

        public double[] A { get; } = Lanes.NewRow(inputWidth / 2);

        public double[] B { get; } = Lanes.NewRow(inputWidth / 2);

        public bool Push(double[] a, double[] b)
        {
            _blurA.Push(a);
            if (!_blurB.Push(b) || _rows++ % 2 == 1)
            {
                return false;
            }

            for (var x = 0; x < Width; x++)
            {
                (A[x], B[x]) = (_blurA.Output[2 * x], _blurB.Output[2 * x]);
            }

            return true;
        }
    }
}
