using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;
using static Catalog.Domain.Imaging.Loss.BlockBoundaries;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>
/// An approximation of the no-reference perceptual blockiness metric, on a fixed 8-pixel grid: each step over the grid
/// against the steps around it, discounted where texture or darkness would hide it.
/// </summary>
public sealed class Npbm
{
    /// <summary>The row just above the boundary.</summary>
    private const int Edge = Block - 1;

    /// <summary>How far the masking filters reach along the boundary. The rows below are shifted right by this much.</summary>
    private const int Reach = 2;

    private readonly int _width;
    private readonly double[] _blockiness, _smoothed, _outerLight, _innerLight;
    private ValidSum _visible;

    private Npbm(int width)
    {
        _width = width;
        (_blockiness, _smoothed) = (Lanes.NewRow(width), Lanes.NewRow(width));
        (_outerLight, _innerLight) = (Lanes.NewRow(width), Lanes.NewRow(width));
    }

    public static Score Of(ByteImage image) => BothWays(image, AcrossRows);

    private static Score AcrossRows(ByteImage image)
    {
        var npbm = new Npbm(image.Width);
        foreach (var rows in BlockBoundaries.Of(image))
        {
            npbm.FilterAcross(rows);
            npbm.FilterAlong();
        }

        return Score.Of(npbm._visible.Mean, "No block boundary has valid pixels around it.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterAcross(double[][] rows)
    {
        for (var x = 0; x < _width; x += Lanes.Count)
        {
            Vector<double> near = default;
            for (var i = 1; i <= 4; i++)
            {
                near += Step(rows, Edge - i, x) + Step(rows, Edge + i, x);
            }

            var divisor = Vector.ConditionalSelect(Vector.Equals(near, default), Vector<double>.One, near / 8);
            (Step(rows, Edge, x) / divisor).CopyTo(_blockiness, x);

            var close = rows[Edge - 1].At(x) + rows[Edge + 1].At(x);
            var far = rows[Edge - 2].At(x) + rows[Edge + 2].At(x);
            var nanIfAnyIs = (near + rows[Edge - 5].At(x)) * 0;
            (far + 4 * close + 6 * rows[Edge].At(x) + nanIfAnyIs).CopyTo(_smoothed, x + Reach);
            (far + close + nanIfAnyIs).CopyTo(_outerLight, x + Reach);
            (far + 2 * close + nanIfAnyIs).CopyTo(_innerLight, x + Reach);
        }

        foreach (var row in (ReadOnlySpan<double[]>)[_smoothed, _outerLight, _innerLight])
        {
            row.AsSpan(0, Reach).Fill(row[Reach]);
            row.AsSpan(Reach + _width, Reach).Fill(row[Reach + _width - 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterAlong()
    {
        Vector<double> one = Vector<double>.One, knee = new(81);
        for (var x = 0; x < _width; x += Lanes.Count)
        {
            var slope = _smoothed.At(x) + 2 * (_smoothed.At(x + 1) - _smoothed.At(x + 3)) - _smoothed.At(x + 4);
            var texture = Vector.Abs(slope) / (48 * 255);
            var masking = one + Vector.ConditionalSelect(Vector.LessThan(texture, new(0.15)), Vector<double>.Zero, texture);
            var inner = _innerLight.At(x + 1) + _innerLight.At(x + 2) + _innerLight.At(x + 3);
            var light = (_outerLight.At(x) + inner + _outerLight.At(x + 4)) / 26;
            var seen = Vector.ConditionalSelect(
                Vector.LessThanOrEqual(light, knee), Vector.SquareRoot(light / knee), one - 0.3 * (light - knee) / 174);
            var squared = masking * masking;
            _visible.Add(_blockiness.At(x) * seen / (squared * squared * masking));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(double[][] rows, int y, int x) => Vector.Abs(rows[y + 1].At(x) - rows[y].At(x));
}
