using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>Finds windows of 8 and 16 pixels on the 8-pixel grid that do not belong where they are.</summary>
internal readonly struct LostBlocks(Strip strip, DataLossOptions options)
{
    /// <summary>Rows that a strip needs beyond its own: the rest of a large window, and the ring around it.</summary>
    public const int Margin = 2 * Cell;

    private const int Cell = 8;
    private const int SeamStep = 12;
    private const int SeamFactor = 3;
    private const int NoiseFactor = 2;

    private readonly Picture _pixels = strip.Pixels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(BitMask lost)
    {
        var plain = options.Method == DataLossMethod.Ratio;
        for (var size = Cell; size <= (plain ? Cell : 2 * Cell); size += Cell)
        {
            for (var y = strip.Top - strip.Origin; y < strip.Bottom - strip.Origin && y + size <= _pixels.Height; y += Cell)
            {
                for (var x = 0; x + size <= _pixels.Width; x += Cell)
                {
                    var window = new PixelRect(x, y, size, size);
                    if (plain ? _pixels.IsValid(window) && StandsOut(window) : IsLost(window))
                    {
                        lost.Add(window with { Y = y + strip.Origin });
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsLost(PixelRect window)
    {
        // Most windows of a sound image are dismissed by their top and bottom alone.
        var (x, y, size) = (window.X, window.Y, window.Width);
        var least = SeamStep * size * _pixels.Bands;
        var (top, bottom) = (StepDown(x, y, size), StepDown(x, y + size, size));
        if (top < least && bottom < least)
        {
            return false;
        }

        // So is texture that is rougher just outside both than across them.
        var flat = Texture.IsFlat(_pixels, window);
        var (right, below) = (window.Right, window.Bottom);
        var (overTop, underBottom) = (StepDown(x, y - 1, size), StepDown(x, below + 1, size));
        if (!flat && top < overTop && bottom < underBottom)
        {
            return false;
        }

        ReadOnlySpan<Side> sides =
        [
            new(top, overTop, new(x, y - 1, size, 1), new(x, y - 2, size, 1)),
            new(bottom, underBottom, new(x, below, size, 1), new(x, below + 1, size, 1)),
            new(StepRight(x, y, size), StepRight(x - 1, y, size), new(x - 1, y, 1, size), new(x - 2, y, 1, size)),
            new(StepRight(right, y, size), StepRight(right + 1, y, size), new(right, y, 1, size), new(right + 1, y, 1, size)),
        ];
        var (seams, across, outside) = (0, 0, 0);
        foreach (var side in sides)
        {
            var abrupt = side.Across >= least && (flat || side.Across >= SeamFactor * side.Outside);
            seams += abrupt && _pixels.IsValid(side.Neighbour) && (flat || _pixels.IsValid(side.Beyond)) ? 1 : 0;
            (across, outside) = (across + side.Across, outside + side.Outside);
        }

        var framed = seams == 4 || (seams == 3 && StandsOut(window));
        var lost = (framed && (flat || SteepShare(window) >= 0.875))
            || (across >= NoiseFactor * outside && Texture.IsNoise(_pixels, window) && SteepShare(window) >= 0.75);
        return lost && _pixels.IsValid(window);
    }

    /// <summary>
    /// The share of a window's perimeter that is steep. A small cloud that happens to fill one is steep only here and there.
    /// </summary>
    private double SteepShare(PixelRect window)
    {
        var least = SeamStep * _pixels.Bands;
        var steps = 0;
        for (var i = 0; i < window.Width; i++)
        {
            steps += (StepAt(window.X + i, window.Y, 0, 1) >= least ? 1 : 0)
                + (StepAt(window.X + i, window.Bottom, 0, 1) >= least ? 1 : 0)
                + (StepAt(window.X, window.Y + i, 1, 0) >= least ? 1 : 0)
                + (StepAt(window.Right, window.Y + i, 1, 0) >= least ? 1 : 0);
        }

        return steps / (4.0 * window.Width);
    }

    /// <summary>
    /// The step to a pixel from the one dx, dy before it, summed over bands. The image's own edge counts as steep.
    /// </summary>
    private int StepAt(int x, int y, int dx, int dy)
    {
        if (x < dx || y < dy || x == _pixels.Width || y == _pixels.Height)
        {
            return int.MaxValue;
        }

        var sum = 0;
        for (var band = 0; band < _pixels.Bands; band++)
        {
            sum += Math.Abs(_pixels.At(x, y, band) - _pixels.At(x - dx, y - dy, band));
        }

        return sum;
    }

    /// <summary>The summed absolute step from row y - 1 to row y, or 0 outside the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepDown(int x, int y, int length)
    {
        var sum = 0;
        for (var band = 0; band < _pixels.Bands && y > 0 && y < _pixels.Height; band++)
        {
            sum += ByteMath.Distance(_pixels.Row(y - 1, band).Slice(x, length), _pixels.Row(y, band).Slice(x, length));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepRight(int x, int y, int length)
    {
        var sum = 0;
        for (var band = 0; band < _pixels.Bands && x > 0 && x < _pixels.Width; band++)
        {
            for (var row = y; row < y + length; row++)
            {
                sum += Math.Abs(_pixels.At(x, row, band) - _pixels.At(x - 1, row, band));
            }
        }

        return sum;
    }

    /// <summary>
    /// The paper's test: the window's mean against that of a ring half a window wide, on the image of cell means.
    /// </summary>
    private bool StandsOut(PixelRect window)
    {
        double inner = 0, ring = 0;
        var half = window.Width / 2;
        for (var row = -1; row <= 2; row++)
        {
            for (var column = -1; column <= 2; column++)
            {
                var mean = CellMean(window.X + column * half, window.Y + row * half);
                (inner, ring) = row is 0 or 1 && column is 0 or 1 ? (inner + mean, ring) : (inner, ring + mean);
            }
        }

        var ratio = (inner / 4 + 1) / (ring / 12 + 1);
        return Math.Max(ratio, 1 / ratio) >= options.Ratio;
    }

    /// <summary>The mean luma of the whole cell at or nearest to a pixel, with nodata as black.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CellMean(int x, int y)
    {
        var left = Math.Clamp(x / Cell, 0, _pixels.Width / Cell - 1) * Cell;
        var top = Math.Clamp(y / Cell, 0, _pixels.Height / Cell - 1) * Cell;
        Span<int> sums = stackalloc int[3];
        for (var band = 0; band < _pixels.Bands; band++)
        {
            for (var row = top; row < top + Cell; row++)
            {
                sums[band] += ByteMath.SumOfEight(_pixels.Row(row, band)[left..], _pixels.Alpha(row)[left..]);
            }
        }

        return Luma.Of(sums[0], sums[_pixels.Bands / 2], sums[_pixels.Bands - 1]) / (Cell * Cell);
    }

    /// <summary>One side of a window: the summed steps over it and one pixel further out, and the two lines beyond it.</summary>
    private readonly record struct Side(int Across, int Outside, PixelRect Neighbour, PixelRect Beyond);
}
