using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>Weighted means, variances and covariance of two images in every window, a row of windows at a time.</summary>
internal sealed class LocalStatistics(double[] kernel, int inputWidth)
{
    private readonly SlidingFilter _a = new(kernel, inputWidth), _b = new(kernel, inputWidth);
    private readonly SlidingFilter _aa = new(kernel, inputWidth), _bb = new(kernel, inputWidth), _ab = new(kernel, inputWidth);
    private readonly double[] _product = Lanes.NewRow(inputWidth);

    public int Width => _a.Width;

    /// <summary>Takes the next row of each image, and says whether there is a new row of windows.</summary>
    public bool Push(double[] rowA, double[] rowB)
    {
        _aa.Push(Multiply(rowA, rowA));
        _bb.Push(Multiply(rowB, rowB));
        _ab.Push(Multiply(rowA, rowB));
        _a.Push(rowA);
        return _b.Push(rowB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Window At(int x)
    {
        Vector<double> meanA = _a.Output.At(x), meanB = _b.Output.At(x);
        return new(
            meanA,
            meanB,
            _aa.Output.At(x) - meanA * meanA,
            _bb.Output.At(x) - meanB * meanB,
            _ab.Output.At(x) - meanA * meanB);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Multiply(double[] left, double[] right)
    {
        for (var x = 0; x < inputWidth; x += Lanes.Count)
        {
            (left.At(x) * right.At(x)).CopyTo(_product, x);
        }

        return _product;
    }

    public readonly record struct Window(
        Vector<double> MeanA, Vector<double> MeanB, Vector<double> VarianceA, Vector<double> VarianceB,
        Vector<double> Covariance);
}
