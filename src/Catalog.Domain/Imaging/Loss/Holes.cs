using System.Numerics;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>
/// Nodata with valid pixels on both sides of it, in its row or in its column. The collar around a scene has neither.
/// </summary>
internal static class Holes
{
    public static BitMask In(BitMask valid)
    {
        // First the result holds, for each pixel, whether anything above it is valid.
        var holes = new BitMask(valid.Width, valid.Height);
        for (var y = 1; y < valid.Height; y++)
        {
            holes.Row(y - 1).CopyTo(holes.Row(y));
            Include(holes.Row(y), valid.Row(y - 1));
        }

        var below = new ulong[valid.Row(0).Length];
        var between = new ulong[below.Length];
        for (var y = valid.Height - 1; y >= 0; y--)
        {
            Span<ulong> row = valid.Row(y), above = holes.Row(y);
            MarkSpan(row, between);
            for (var i = 0; i < row.Length; i++)
            {
                above[i] = ~row[i] & (between[i] | (above[i] & below[i]));
            }

            Include(below, row);
        }

        return holes;
    }

    private static void Include(Span<ulong> set, ReadOnlySpan<ulong> more)
    {
        for (var i = 0; i < set.Length; i++)
        {
            set[i] |= more[i];
        }
    }

    /// <summary>Marks the pixels from a row's first valid one to its last.</summary>
    private static void MarkSpan(ReadOnlySpan<ulong> row, Span<ulong> span)
    {
        span.Clear();
        int first = row.IndexOfAnyExcept(0UL), last = row.LastIndexOfAnyExcept(0UL);
        if (first >= 0)
        {
            BitMask.SetBits(
                span, first * 64 + BitOperations.TrailingZeroCount(row[first]), last * 64 + BitOperations.Log2(row[last]));
        }
    }
}
