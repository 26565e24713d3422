using System.Buffers;
using System.IO.Compression;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Fields;

/// <summary>
/// One square of a mask, as runs. Cloud edges move little from row to row, so a run is stored as one byte: its class in the top
/// three bits, and how far its end lies from that of the same cloud in the row above. Brotli then packs the bytes.
/// </summary>
internal sealed class MaskTile
{
    public const int Side = 256;

    private const int MaxShift = 14;
    private const int ToTheEdge = 29;
    private const int LengthFollows = 30;
    private const int MaxCodeBytes = 2 * Side * Side;

    private static readonly MaskTile[] UniformTiles = [.. Enum.GetValues<PixelClass>().Select(CreateUniform)];

    private readonly Run[] _runs;
    private readonly int[] _rowStarts;

    private MaskTile(Run[] runs, int[] rowStarts) => (_runs, _rowStarts) = (runs, rowStarts);

    public static MaskTile Uniform(PixelClass pixelClass) => UniformTiles[(int)pixelClass];

    /// <summary>The runs of a row, in the tile's own columns. Beyond the raster's edge they mean nothing.</summary>
    public ReadOnlySpan<Run> Row(int y) => _runs.AsSpan(_rowStarts[y].._rowStarts[y + 1]);

    public PixelClass ClassAt(int x, int y)
    {
        var row = Row(y);
        return row[RunMask.IndexOfRunAt(row, x)].Class;
    }

    public static MaskTile Decode(ReadOnlySpan<byte> stored)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(MaxCodeBytes);
        try
        {
            return BrotliDecoder.TryDecompress(stored, buffer, out var length)
                ? FromCodes(buffer.AsSpan(0, length))
                : throw new InvalidDataException("A stored mask tile is damaged.");
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static MaskTile FromCodes(ReadOnlySpan<byte> codes)
    {
        var runs = GC.AllocateUninitializedArray<Run>(codes.Length);
        var rowStarts = new int[Side + 1];
        var (next, count) = (0, 0);
        for (var y = 0; next < codes.Length; y++)
        {
            ReadOnlySpan<Run> above = y == 0 ? [] : runs.AsSpan(rowStarts[y - 1]..count);
            for (var x = 0; x < Side; x = runs[count++].End)
            {
                var (pixelClass, code) = ((PixelClass)(codes[next] >> 5), codes[next++] & 31);
                var end = code switch
                {
                    ToTheEdge => Side,
                    LengthFollows => x + codes[next++],
                    _ => PredictEnd(ref above, x, pixelClass) + code - MaxShift,
                };
                runs[count] = new Run(x, end, pixelClass);
            }

            rowStarts[y + 1] = count;
        }

        return new MaskTile(runs, rowStarts);
    }

    /// <summary>Where the next run of this class ends in the row above, which is trimmed to the runs that lie ahead.</summary>
    private static int PredictEnd(ref ReadOnlySpan<Run> above, int start, PixelClass pixelClass)
    {
        while (!above.IsEmpty && above[0].End <= start)
        {
            above = above[1..];
        }

        return above switch
        {
            [var first, ..] when first.Class == pixelClass => first.End,
            [_, var second, ..] when second.Class == pixelClass => second.End,
            _ => start + MaxShift,
        };
    }

    private static MaskTile CreateUniform(PixelClass pixelClass) =>
        new([.. Enumerable.Repeat(new Run(0, Side, pixelClass), Side)], [.. Enumerable.Range(0, Side + 1)]);

    /// <summary>Encodes the tiles of one mask, reusing its buffers.</summary>
    internal sealed class Encoder(RunMask mask)
    {
        private const int BrotliQuality = 1;
        private const int BrotliWindow = 16;

        private readonly byte[] _codes = new byte[MaxCodeBytes];
        private Run[] _row = new Run[Side];
        private Run[] _above = new Run[Side];
        private int _length;

        /// <summary>Appends a tile to the output, or appends nothing and returns its class if it has only one.</summary>
        public PixelClass? Encode(int left, int top, IBufferWriter<byte> output)
        {
            var (aboveCount, isUniform) = (0, true);
            _length = 0;
            for (var y = top; y < Math.Min(top + Side, mask.Height); y++)
            {
                var count = CutRow(y, left);
                isUniform &= count == 1 && (y == top || _row[0].Class == _above[0].Class);
                WriteRow(_row.AsSpan(0, count), _above.AsSpan(0, aboveCount));
                (_row, _above, aboveCount) = (_above, _row, count);
            }

            if (isUniform)
            {
                return _above[0].Class;
            }

            var space = output.GetSpan(BrotliEncoder.GetMaxCompressedLength(_length));
            output.Advance(BrotliEncoder.TryCompress(_codes.AsSpan(0, _length), space, out var size, BrotliQuality, BrotliWindow)
                ? size
                : throw new InvalidOperationException("Brotli needed more than its own stated maximum."));
            return null;
        }

        private int CutRow(int y, int left)
        {
            var runs = mask.Row(y);
            var right = Math.Min(left + Side, mask.Width);
            var count = 0;
            for (int i = RunMask.IndexOfRunAt(runs, left), x = 0; x < Side; i++)
            {
                var end = runs[i].End >= right ? Side : runs[i].End - left;
                _row[count++] = new Run(x, end, runs[i].Class);
                x = end;
            }

            return count;
        }

        private void WriteRow(ReadOnlySpan<Run> row, ReadOnlySpan<Run> above)
        {
            foreach (var run in row)
            {
                var shift = run.End - PredictEnd(ref above, run.Start, run.Class);
                var code = run.End == Side ? ToTheEdge : Math.Abs(shift) <= MaxShift ? shift + MaxShift : LengthFollows;
                _codes[_length++] = (byte)(((int)run.Class << 5) | code);
                if (code == LengthFollows)
                {
                    _codes[_length++] = (byte)run.Length;
                }
            }
        }
    }
}
