using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Catalog.Domain.Masks;

/// <summary>
/// Turns raw pixels into runs. Vector compares find the few places where the value changes, and only those are classified,
/// so every format costs the same and the value counts come free. One thread at a time.
/// </summary>
/// <param name="valueCount">256 for bytes, 65,536 for 16-bit values.</param>
public sealed class RunScanner(ClassTable table, int valueCount)
{
    // Filled on first sight, as the class plus one: a mask uses a few dozen of its 65,536 possible values.
    private readonly byte[] _classByValue = new byte[valueCount];
    private readonly long[] _pixelsByValue = new long[valueCount];

    internal ReadOnlySpan<long> PixelsByValue => _pixelsByValue;

    /// <summary>Adds the rows of a strip of tiles that lie one after another, as a decoder leaves them.</summary>
    /// <param name="tileWidth">For plain rows, the raster's width.</param>
    /// <param name="rows">How many of the tiles' rows are on the raster.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan<T>(ReadOnlySpan<T> tiles, int tileWidth, int tileHeight, int rows, RunMaskBuilder builder)
        where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
    {
        var width = builder.Width;
        for (var row = 0; row < rows; row++)
        {
            var offset = row * tileWidth;
            var stretch = new Stretch(this, builder, int.CreateTruncating(tiles[offset]));
            for (var left = 0; left < width; left += tileWidth, offset += tileWidth * tileHeight)
            {
                FindChanges(tiles.Slice(offset, Math.Min(tileWidth, width - left)), left, ref stretch);
            }

            stretch.EndRow(width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FindChanges<T>(ReadOnlySpan<T> pixels, int left, ref Stretch stretch)
        where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
    {
        if (int.CreateTruncating(pixels[0]) != stretch.Value)
        {
            stretch.Change(left, int.CreateTruncating(pixels[0]));
        }

        ref var first = ref MemoryMarshal.GetReference(pixels);
        var lanes = Vector256<T>.Count;
        for (var next = 1; next < pixels.Length; next += lanes)
        {
            // The last vector steps back to stay inside the span, and the lanes it repeats are shifted out.
            var at = Math.Min(next, pixels.Length - lanes);
            var changes = at < 1
                ? ChangesInShort(pixels)
                : (~Vector256.Equals(Vector256.LoadUnsafe(ref first, (nuint)at), Vector256.LoadUnsafe(ref first, (nuint)at - 1)))
                    .ExtractMostSignificantBits() >> (next - at);
            for (; changes != 0; changes &= changes - 1)
            {
                var x = next + BitOperations.TrailingZeroCount(changes);
                stretch.Change(left + x, int.CreateTruncating(pixels[x]));
            }
        }
    }

    /// <summary>For a span no longer than a vector: bit i says that pixel i + 1 differs from pixel i.</summary>
    private static uint ChangesInShort<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged, IBinaryInteger<T>
    {
        var changes = 0u;
        for (var i = 1; i < pixels.Length; i++)
        {
            changes |= pixels[i] == pixels[i - 1] ? 0 : 1u << (i - 1);
        }

        return changes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PixelClass ClassOf(int value) => _classByValue[value] is var known and not 0 ? (PixelClass)(known - 1) : Learn(value);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private PixelClass Learn(int value)
    {
        var pixelClass = table[value];
        _classByValue[value] = (byte)(pixelClass + 1);
        return pixelClass;
    }

    /// <summary>The stretch of equal values that the scan is in.</summary>
    private struct Stretch(RunScanner scanner, RunMaskBuilder builder, int value)
    {
        private PixelClass _class = scanner.ClassOf(value);
        private int _start;

        public int Value { get; private set; } = value;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Change(int x, int next)
        {
            scanner._pixelsByValue[Value] += x - _start;
            (Value, _start) = (next, x);
            var nextClass = scanner.ClassOf(next);
            if (nextClass != _class)
            {
                builder.Extend(x, _class);
                _class = nextClass;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void EndRow(int width)
        {
            scanner._pixelsByValue[Value] += width - _start;
            builder.Extend(width, _class);
        }
    }
}
