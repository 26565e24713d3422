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
    private const int FlatRange = 2;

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
                    if (plain ? _pixels.IsValid(window) && StandsOut(window) : HasSeams(window))
                    {
                        lost.Add(window with { Y = y + strip.Origin });
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasSeams(PixelRect window)
    {
        // Three seams are needed, so nearly every window of a sound image is dismissed by its top and bottom alone.
        var (x, y, size) = (window.X, window.Y, window.Width);
        var least = SeamStep * size * _pixels.Bands;
        var (top, bottom) = (StepDown(x, y, size), StepDown(x, y + size, size));
        if (top < least && bottom < least)
        {
            return false;
        }

        var flat = IsFlat(window);
        var seams = Seam(top, least, flat, new(x, y - 2, size, 3), StepDown(x, y - 1, size))
            + Seam(bottom, least, flat, new(x, y + size - 1, size, 3), StepDown(x, y + size + 1, size));
        if (seams == 0)
        {
            return false;
        }

        seams += Seam(StepRight(x, y, size), least, flat, new(x - 2, y, 3, size), StepRight(x - 1, y, size))
            + Seam(StepRight(x + size, y, size), least, flat, new(x + size - 1, y, 3, size), StepRight(x + size + 1, y, size));
        return seams >= 3 && _pixels.IsValid(window) && (seams == 4 || StandsOut(window));
    }

    /// <param name="lines">The window's own outermost line and the two beyond it, whose steps are being compared.</param>
    private int Seam(int across, int least, bool flat, PixelRect lines, int outside)
    {
        if (across < least)
        {
            return 0;
        }

        // A flat window is judged by the step alone, so only the middle line, its neighbour, must be there.
        var neighbour = lines.Height == 3 ? lines with { Y = lines.Y + 1, Height = 1 } : lines with { X = lines.X + 1, Width = 1 };
        return (flat ? _pixels.IsValid(neighbour) : across >= SeamFactor * outside && _pixels.IsValid(lines)) ? 1 : 0;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsFlat(PixelRect window)
    {
        for (var band = 0; band < _pixels.Bands; band++)
        {
            int low = byte.MaxValue, high = 0;
            for (var y = window.Y; y < window.Bottom; y++)
            {
                foreach (var level in _pixels.Row(y, band).Slice(window.X, window.Width))
                {
                    (low, high) = (Math.Min(low, level), Math.Max(high, level));
                    if (high - low > FlatRange)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>The paper's test: the window's mean against that of a ring half a window wide, on the image of cell means.</summary>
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
}
