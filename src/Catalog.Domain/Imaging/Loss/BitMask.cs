using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>A set of pixels, at one bit each: 15 MB for a full Sentinel-2 tile, however scattered they are.</summary>
public sealed class BitMask(int width, int height)
{
    private readonly ulong[] _words = new ulong[(width + 63) / 64 * height];

    public int Width { get; } = width;

    public int Height { get; } = height;

    public long Count => _words.Sum(word => (long)BitOperations.PopCount(word));

    private int WordsPerRow => (Width + 63) / 64;

    public bool this[int x, int y] => (Row(y)[x / 64] >> x & 1) != 0;

    public long CountUnion(BitMask other) => _words.Zip(other._words, (a, b) => (long)BitOperations.PopCount(a | b)).Sum();

    public void Add(PixelRect area)
    {
        for (var y = area.Y; y < area.Bottom; y++)
        {
            SetBits(Row(y), area.X, area.Right);
        }
    }

    /// <summary>Covers the set exactly with rectangles that do not overlap, by joining equal runs of neighbouring rows.</summary>
    public IEnumerable<PixelRect> Rectangles()
    {
        List<PixelRect> open = [], continued = [];
        for (var y = 0; y <= Height; y++)
        {
            var next = 0;
            for (var run = NextRun(y, 0); run.Width > 0; run = NextRun(y, run.Right))
            {
                while (next < open.Count && open[next].X < run.X)
                {
                    yield return open[next++];
                }

                var joins = next < open.Count && open[next].X == run.X && open[next].Width == run.Width;
                continued.Add(joins ? open[next] with { Height = open[next++].Height + 1 } : run);
            }

            while (next < open.Count)
            {
                yield return open[next++];
            }

            (open, continued) = (continued, open);
            continued.Clear();
        }
    }

    internal static void SetBits(Span<ulong> row, int from, int to)
    {
        while (from < to)
        {
            var count = Math.Min(to - from, 64 - from % 64);
            row[from / 64] |= ulong.MaxValue >> (64 - count) << from;
            from += count;
        }
    }

    internal Span<ulong> Row(int y) => _words.AsSpan(y * WordsPerRow, WordsPerRow);

    /// <summary>Adds the pixels of one row that are opaque.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddRow(int y, ReadOnlySpan<byte> alpha)
    {
        var parts = MemoryMarshal.Cast<ulong, ushort>(Row(y));
        var x = 0;
        for (; x <= Width - 16; x += 16)
        {
            parts[x / 16] = (ushort)Vector128.Create(alpha[x..]).ExtractMostSignificantBits();
        }

        for (; x < Width; x++)
        {
            parts[x / 16] |= (ushort)((alpha[x] >> 7) << (x % 16));
        }
    }

    private PixelRect NextRun(int y, int from)
    {
        var start = y < Height ? Find(y, from, invert: 0) : Width;
        return new(start, y, Find(y, start, invert: ulong.MaxValue) - start, 1);
    }

    private int Find(int y, int x, ulong invert)
    {
        for (; x < Width; x += 64 - x % 64)
        {
            var bits = (Row(y)[x / 64] ^ invert) >> x;
            if (bits != 0)
            {
                return Math.Min(x + BitOperations.TrailingZeroCount(bits), Width);
            }
        }

        return Width;
    }
}
