using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>
/// The response of a picture to fine detail at nine scales. Each kernel is the mean of Gabor kernels in four directions. It is
/// asked for at edge pixels only, which costs far less than filtering the whole picture.
/// </summary>
internal sealed class GaborBank
{
    public const int Scales = 9;

    /// <summary>How far the widest kernel reaches.</summary>
    public const int Reach = 24;

    private static readonly Kernel[] Kernels =
    [
        new(49, 2.06929, 7.91466), new(25, 2.13841, 4.09442), new(17, 2.20720, 2.82304),
        new(15, 2.27550, 2.18888), new(11, 2.34315, 1.80961), new(11, 2.41000, 1.55776),
        new(9, 2.47591, 1.37873), new(9, 2.54074, 1.24520), new(7, 2.60435, 1.14201),
    ];

    private readonly float[] _padded;
    private readonly int _stride;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GaborBank(Picture grey)
    {
        _stride = grey.Width + 2 * Reach + Vector<float>.Count;
        _padded = new float[_stride * (grey.Height + 2 * Reach)];
        for (var y = 0; y < grey.Height; y++)
        {
            var levels = grey.Row(y, 0);
            for (var x = 0; x < levels.Length; x++)
            {
                _padded[(y + Reach) * _stride + Reach + x] = levels[x];
            }
        }
    }

    /// <summary>Adds the absolute response at a pixel to each scale's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddResponses(int x, int y, Span<double> sums)
    {
        for (var scale = 0; scale < Scales; scale++)
        {
            var kernel = Kernels[scale];
            var corner = (y + Reach - kernel.Size / 2) * _stride + x + Reach - kernel.Size / 2;
            var total = Vector<float>.Zero;
            for (var row = 0; row < kernel.Size; row++)
            {
                ReadOnlySpan<float> weights = kernel.Rows[row], levels = _padded.AsSpan(corner + row * _stride, weights.Length);
                var sum = Vector<float>.Zero;
                for (var i = 0; i < weights.Length; i += Vector<float>.Count)
                {
                    sum = Vector.MultiplyAddEstimate(new(levels[i..]), new Vector<float>(weights[i..]), sum);
                }

                total += sum;
            }

            sums[scale] += Math.Abs(Vector.Sum(total));
        }
    }

    private sealed class Kernel
    {
        public Kernel(int size, double wavelength, double sigma)
        {
            Size = size;
            var paddedSize = (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
            Rows = [.. Enumerable.Range(0, size).Select(_ => new float[paddedSize])];
            var directions = Enumerable.Range(0, 4).Select(eighths => Directed(size, wavelength, sigma, eighths)).ToList();
            for (var i = 0; i < size * size; i++)
            {
                Rows[i / size][i % size] = (float)directions.Average(weights => weights[i]);
            }
        }

        public int Size { get; }

        /// <summary>Padded with zeros to whole vectors.</summary>
        public float[][] Rows { get; }

        /// <summary>
        /// A cosine under a round Gaussian, with zero mean and a squared norm of 0.75, or 0.5 on the diagonals.
        /// </summary>
        private static double[] Directed(int size, double wavelength, double sigma, int eighthTurns)
        {
            var (sin, cos) = double.SinCosPi(eighthTurns / 4.0);
            var weights = new double[size * size];
            for (var i = 0; i < weights.Length; i++)
            {
                int x = i % size - size / 2, y = i / size - size / 2;
                var envelope = Math.Exp(-(x * x + y * y) / (2 * sigma * sigma));
                weights[i] = envelope * Math.Cos(Math.Tau * (x * cos + y * sin) / wavelength);
            }

            var mean = weights.Average();
            var scale = Math.Sqrt((eighthTurns % 2 == 0 ? 0.75 : 0.5) / weights.Sum(weight => (weight - mean) * (weight - mean)));
            return Array.ConvertAll(weights, weight => (weight - mean) * scale);
        }
    }
}
