using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>Canny's edge detector with the L1 gradient, after a Gaussian blur. Its arrays have a border of one pixel.</summary>
internal sealed class Canny(int width, int height)
{
    private const int Weak = 40;
    private const int Strong = 80;
    private const int BlurRadius = 6;
    private const double TanOfSixteenthTurn = 0.41421356237309503;

    private readonly int _stride = width + 2;
    private readonly byte[] _blurred = new byte[(width + 2) * (height + 2)];
    private readonly short[] _magnitudes = new short[(width + 2) * (height + 2)];

    /// <summary>The edge pixels of a one-band picture, in no particular order.</summary>
    public static List<(int X, int Y)> Edges(Picture grey)
    {
        var canny = new Canny(grey.Width, grey.Height);
        canny.Blur(grey);
        canny.MeasureGradients();
        return canny.Trace();
    }

    private static int Mirror(int index, int length) => index < 0 ? -index - 1 : Math.Min(index, 2 * length - index - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Blur(Picture grey)
    {
        var filter = new SlidingFilter(SlidingFilter.Gaussian(2 * BlurRadius + 1, 2), width + 2 * BlurRadius);
        var padded = Lanes.NewRow(width + 2 * BlurRadius);
        for (var y = -BlurRadius; y < height + BlurRadius; y++)
        {
            var levels = grey.Row(Mirror(y, height), 0);
            for (var x = -BlurRadius; x < width + BlurRadius; x++)
            {
                padded[x + BlurRadius] = levels[Mirror(x, width)];
            }

            if (filter.Push(padded))
            {
                var row = _blurred.AsSpan((y - BlurRadius + 1) * _stride, _stride);
                for (var x = 0; x < width; x++)
                {
                    row[x + 1] = (byte)double.ConvertToIntegerNative<int>(filter.Output[x] + 0.5);
                }

                (row[0], row[^1]) = (row[1], row[^2]);
            }
        }

        _blurred.AsSpan(_stride, _stride).CopyTo(_blurred);
        _blurred.AsSpan(height * _stride, _stride).CopyTo(_blurred.AsSpan((height + 1) * _stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureGradients()
    {
        for (var y = 1; y <= height; y++)
        {
            for (var i = y * _stride + 1; i <= y * _stride + width; i++)
            {
                _magnitudes[i] = (short)(Math.Abs(Sobel(i, 1, _stride)) + Math.Abs(Sobel(i, _stride, 1)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sobel(int i, int along, int across) =>
        _blurred[i + along - across] + 2 * _blurred[i + along] + _blurred[i + along + across]
        - _blurred[i - along - across] - 2 * _blurred[i - along] - _blurred[i - along + across];

    /// <summary>Follows ridges of the gradient outwards from their strong pixels, for as long as they are not weak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int X, int Y)> Trace()
    {
        var edges = new List<(int X, int Y)>();
        var visited = new bool[_magnitudes.Length];
        var pending = new Stack<int>();
        ReadOnlySpan<int> neighbours = [-_stride - 1, -_stride, -_stride + 1, -1, 1, _stride - 1, _stride, _stride + 1];
        for (var seed = 0; seed < _magnitudes.Length; seed++)
        {
            if (_magnitudes[seed] > Strong)
            {
                Visit(seed);
            }

            while (pending.TryPop(out var i))
            {
                edges.Add((i % _stride - 1, i / _stride - 1));
                foreach (var step in neighbours)
                {
                    Visit(i + step);
                }
            }
        }

        return edges;

        void Visit(int i)
        {
            if (!visited[i] && _magnitudes[i] > Weak && IsRidge(i))
            {
                pending.Push(i);
            }

            visited[i] = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsRidge(int i)
    {
        int dx = Sobel(i, 1, _stride), dy = Sobel(i, _stride, 1), here = _magnitudes[i];
        var horizontal = Math.Abs(dy) < TanOfSixteenthTurn * Math.Abs(dx);
        if (horizontal || Math.Abs(dx) < TanOfSixteenthTurn * Math.Abs(dy))
        {
            var step = horizontal ? 1 : _stride;
            return here > _magnitudes[i - step] && here >= _magnitudes[i + step];
        }

        var diagonal = dx * dy > 0 ? _stride + 1 : _stride - 1;
        return here > _magnitudes[i - diagonal] && here > _magnitudes[i + diagonal];
    }
}
