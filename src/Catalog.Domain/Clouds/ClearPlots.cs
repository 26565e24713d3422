using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Clouds;

/// <summary>Cuts a mask into squares of ground, about the size of a field, to measure directly what K estimates.</summary>
internal static class ClearPlots
{
    private const byte Spoiled = 1;
    private const byte Incomplete = 2;

    /// <summary>
    /// Of the plots that are wholly valid, the percent that have neither cloud nor shadow. Null when there is no such plot, or
    /// the size of the pixels is unknown.
    /// </summary>
    public static double? Percent(RunMask mask, RasterGrid grid, double plotMetres)
    {
        if (GroundScale.Of(grid) is not { } scale)
        {
            return null;
        }

        // Each row of plots is cut to the pixels of its own latitude. Rounding to whole pixels then makes the plots of one row
        // larger than those of another, so they count by their area. The first row's is the unit, to keep equal plots exact.
        double clearArea = 0, wholeArea = 0;
        double? unitArea = null;
        for (int top = 0, rows; top < mask.Height; top += rows)
        {
            rows = scale.PixelAt(top + 0.5) is { } first ? PixelsIn(plotMetres, first.Height) : 1;
            if (top + rows <= mask.Height && scale.PixelAt(top + (rows / 2.0)) is { } pixel)
            {
                var columns = PixelsIn(plotMetres, pixel.Width);
                var area = columns * pixel.Width * rows * pixel.Height;
                unitArea ??= area;
                var (clear, whole) = CountRow(mask, top, rows, columns);
                clearArea += clear * (area / unitArea.Value);
                wholeArea += whole * (area / unitArea.Value);
            }
        }

        return wholeArea > 0 ? Math.Round(100 * clearArea / wholeArea, 4) : null;
    }

    private static int PixelsIn(double metres, double pixelMetres) =>
        (int)Math.Clamp((metres / pixelMetres) + 0.5, 1, Cloud.MaxSide + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Clear, int Whole) CountRow(RunMask mask, int top, int rows, int columns)
    {
        // The last one takes what is left over at the right edge.
        var plots = new byte[(mask.Width / columns) + 1];
        for (var y = top; y < top + rows; y++)
        {
            Mark(mask.Row(y), columns, plots);
        }

        int clear = 0, whole = 0;
        foreach (var plot in plots.AsSpan(..^1))
        {
            clear += plot == 0 ? 1 : 0;
            whole += plot < Incomplete ? 1 : 0;
        }

        return (clear, whole);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(ReadOnlySpan<Run> row, int side, byte[] plots)
    {
        foreach (var run in row)
        {
            if (run.Class is not (PixelClass.Clear or PixelClass.Snow))
            {
                var flag = run.Class == PixelClass.Fill ? Incomplete : Spoiled;
                for (int plot = run.Start / side, last = (run.End - 1) / side; plot <= last; plot++)
                {
                    plots[plot] |= flag;
                }
            }
        }
    }
}
