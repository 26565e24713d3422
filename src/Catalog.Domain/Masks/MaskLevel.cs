using System.Runtime.CompilerServices;

namespace Catalog.Domain.Masks;

/// <summary>
/// A mask at its full size or reduced, cut into TIFF tiles. PackBits is a code of run lengths, so the tiles are written straight
/// from the runs, and no pixel is visited.
/// </summary>
internal sealed record MaskLevel(RunMask Mask, int Width, int Height)
{
    public const int TileSide = 512;

    /// <summary>At worst every pixel is a run, of two bytes.</summary>
    public const int MaxTileBytes = 2 * TileSide * TileSide;

    private const int LongestRun = 128;

    public int TileCount => Columns * ((Height + TileSide - 1) / TileSide);

    private int Columns => (Width + TileSide - 1) / TileSide;

    /// <summary>The mask itself, then halves of it until one fits a tile. A pixel takes the class under its centre.</summary>
    public static List<MaskLevel> PyramidOf(RunMask mask)
    {
        List<MaskLevel> levels = [new(mask, mask.Width, mask.Height)];
        while (levels[^1] is { TileCount: > 1 } last)
        {
            levels.Add(new(mask, (last.Width + 1) / 2, (last.Height + 1) / 2));
        }

        return levels;
    }

    /// <summary>Tiles count in reading order, and are fill beyond the raster.</summary>
    /// <returns>How many bytes it took.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int PackTile(int tile, Span<byte> output)
    {
        var left = tile % Columns * TileSide;
        var top = tile / Columns * TileSide;
        var right = Math.Min(left + TileSide, Width);
        var written = 0;
        for (var y = top; y < top + TileSide; y++)
        {
            var x = left;
            if (y < Height)
            {
                var runs = Mask.Row(Under(y, Height, Mask.Height));
                for (var i = RunMask.IndexOfRunAt(runs, Under(left, Width, Mask.Width)); x < right; i++)
                {
                    var end = Math.Min(FirstPixelFrom(runs[i].End), right);
                    written += Pack(end - x, runs[i].Class, output[written..]);
                    x = end;
                }
            }

            written += Pack(left + TileSide - x, PixelClass.Fill, output[written..]);
        }

        return written;
    }

    /// <summary>The mask's column or row under the centre of one of ours.</summary>
    private static int Under(int index, int size, int maskSize) => (int)(((2L * index) + 1) * maskSize / (2L * size));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pack(int length, PixelClass pixelClass, Span<byte> output)
    {
        var written = 0;
        for (; length > 0; length -= LongestRun)
        {
            output[written++] = unchecked((byte)(1 - Math.Min(length, LongestRun)));
            output[written++] = (byte)pixelClass;
        }

        return written;
    }

    /// <summary>Our first column whose centre lies at or past a column of the mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstPixelFrom(int column) =>
        Width == Mask.Width ? column : (int)(((2L * Width * column) + Mask.Width - 1) / (2L * Mask.Width));
}
