using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Clouds;

/// <summary>Cuts a mask into 500 m squares, about the size of a field, to measure directly what K estimates.</summary>
internal static class ClearPlots
{
    private const double PlotMetres = 500;
    private const byte Spoiled = 1;
    private const byte Incomplete = 2;

    /// <summary>Of the squares that are wholly valid, how many have neither cloud nor shadow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (long Clear, long Whole) Count(RunMask mask, double? pixelMetres)
    {
        if (pixelMetres is not > 0)
        {
            return (0, 0);
        }

        var side = (int)Math.Clamp((PlotMetres / pixelMetres.Value) + 0.5, 1, Cloud.MaxSide + 1);
        var columns = mask.Width / side;
        var plots = new byte[columns + 1];
        var (clear, whole) = (0L, 0L);
        for (var top = 0; top + side <= mask.Height; top += side)
        {
            for (var y = top; y < top + side; y++)
            {
                Mark(mask.Row(y), side, plots);
            }

            foreach (var plot in plots.AsSpan(0, columns))
            {
                clear += plot == 0 ? 1 : 0;
                whole += plot < Incomplete ? 1 : 0;
            }

            Array.Clear(plots);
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
