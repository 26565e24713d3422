using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Catalog.Domain.Imaging.Pixels;

internal sealed class TransposedImage(ByteImage source) : ByteImage(source.Height, source.Width, source.Bands)
{
    private const int Tile = sizeof(ulong);

    private Picture? _columns;

    public override Picture Read(PixelRect area) => Read(area, null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Picture Read(PixelRect area, Picture? spent)
    {
        var from = _columns = source.Read(area.Transposed(), _columns);
        var to = Picture.Reusing(spent, area, Bands);
        int tiledWidth = from.Width / Tile * Tile, tiledHeight = from.Height / Tile * Tile;
        for (var plane = 0; plane < to.Planes; plane++)
        {
            for (var x = 0; x < tiledWidth; x += Tile)
            {
                for (var y = 0; y < tiledHeight; y += Tile)
                {
                    var tile = from.Bytes[((y * from.Planes + plane) * from.Width + x)..];
                    var target = to.Bytes[((x * to.Planes + plane) * to.Width + y)..];
                    TransposeTile(tile, from.Planes * from.Width, target, to.Planes * to.Width);
                }
            }

            for (var y = 0; y < from.Height; y++)
            {
                for (var x = y < tiledHeight ? tiledWidth : 0; x < from.Width; x++)
                {
                    to.Row(x, plane)[y] = from.At(x, y, plane);
                }
            }
        }

        return to;
    }

    /// <summary>Transposes 8×8 bytes in eight registers by exchanging quarters of 4×4, then 2×2, then single bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeTile(ReadOnlySpan<byte> from, int fromStride, Span<byte> to, int toStride)
    {
        for (var half = 0; half < 2; half++)
        {
            // Rows 0-3 of the result come from the left half of each source row, rows 4-7 from the right.
            var (a, b) = (Pair(from, fromStride, 0, half), Pair(from, fromStride, 1, half));
            var (c, d) = (Pair(from, fromStride, 2, half), Pair(from, fromStride, 3, half));
            Exchange(ref a, ref c, 16, 0x0000FFFF0000FFFF);
            Exchange(ref b, ref d, 16, 0x0000FFFF0000FFFF);
            Exchange(ref a, ref b, 8, 0x00FF00FF00FF00FF);
            Exchange(ref c, ref d, 8, 0x00FF00FF00FF00FF);
            var rows = to[(half * 4 * toStride)..];
            MemoryMarshal.Write(rows, a);
            MemoryMarshal.Write(rows[toStride..], b);
            MemoryMarshal.Write(rows[(2 * toStride)..], c);
            MemoryMarshal.Write(rows[(3 * toStride)..], d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Pair(ReadOnlySpan<byte> from, int stride, int row, int half) =>
        MemoryMarshal.Read<uint>(from[(row * stride + half * 4)..])
        | (ulong)MemoryMarshal.Read<uint>(from[((row + 4) * stride + half * 4)..]) << 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Exchange(ref ulong upper, ref ulong lower, int shift, ulong mask)
    {
        var difference = ((upper >> shift) ^ lower) & mask;
        upper ^= difference << shift;
        lower ^= difference;
    }
}
