using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Clouds;

/// <summary>Counts the valid pixels left of any point, from the runs of fill alone: most rows have two or none.</summary>
internal sealed class ValidPixelIndex
{
    private readonly int[] _firstGapOfRow;
    private readonly List<Gap> _gaps = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValidPixelIndex(RunMask mask)
    {
        _firstGapOfRow = new int[mask.Height + 1];
        for (var y = 0; y < mask.Height && mask.Count(PixelClass.Fill) > 0; y++)
        {
            var fill = 0;
            foreach (var run in mask.Row(y))
            {
                if (run.Class == PixelClass.Fill)
                {
                    _gaps.Add(new Gap(run.Start, run.End, fill));
                    fill += run.Length;
                }
            }

            _firstGapOfRow[y + 1] = _gaps.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LeftOf(int x, int y)
    {
        var (low, high) = (_firstGapOfRow[y], _firstGapOfRow[y + 1]);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = _gaps[middle].Start < x ? (middle + 1, high) : (low, middle);
        }

        if (low == _firstGapOfRow[y])
        {
            return x;
        }

        var gap = _gaps[low - 1];
        return x - gap.FillBefore - (Math.Min(x, gap.End) - gap.Start);
    }

    private readonly record struct Gap(int Start, int End, int FillBefore);
}
