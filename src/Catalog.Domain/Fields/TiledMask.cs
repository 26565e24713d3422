using System.Buffers;
using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Fields;

/// <summary>
/// A stored mask, of which only the tiles that somebody needs are loaded. It is stored as the encoded tiles, end to end in
/// reading order, and a directory: a version byte, then for each tile a 7-bit encoded number that is the class of a uniform
/// tile, or 8 plus the length of an encoded one.
/// </summary>
internal sealed class TiledMask
{
    private const byte Version = 1;
    private const int FirstLength = 8;
    private const int Side = MaskTile.Side;

    private readonly int _width;
    private readonly int _height;
    private readonly int _columns;
    private readonly int[] _offsets;
    private readonly MaskTile?[] _tiles;

    public TiledMask(int width, int height, byte[] directory)
    {
        using var reader = new BinaryReader(new MemoryStream(directory));
        if (reader.ReadByte() != Version)
        {
            throw new InvalidDataException($"Mask tiles of version {directory[0]} were stored by a newer release.");
        }

        (_width, _height, _columns) = (width, height, (width + Side - 1) / Side);
        _tiles = new MaskTile[_columns * ((height + Side - 1) / Side)];
        _offsets = new int[_tiles.Length + 1];
        for (var i = 0; i < _tiles.Length; i++)
        {
            var entry = reader.Read7BitEncodedInt();
            _tiles[i] = entry < FirstLength ? MaskTile.Uniform((PixelClass)entry) : null;
            _offsets[i + 1] = _offsets[i] + Math.Max(0, entry - FirstLength);
        }
    }

    public static (byte[] Directory, byte[] Tiles) Encode(RunMask mask)
    {
        var directory = new MemoryStream();
        using var entries = new BinaryWriter(directory);
        var tiles = new ArrayBufferWriter<byte>();
        var encoder = new MaskTile.Encoder(mask);
        entries.Write(Version);
        for (var top = 0; top < mask.Height; top += Side)
        {
            for (var left = 0; left < mask.Width; left += Side)
            {
                var start = tiles.WrittenCount;
                var uniformClass = encoder.Encode(left, top, tiles);
                entries.Write7BitEncodedInt((int?)uniformClass ?? (FirstLength + tiles.WrittenCount - start));
            }
        }

        return (directory.ToArray(), tiles.WrittenSpan.ToArray());
    }

    /// <summary>The whole mask again, just as it was encoded.</summary>
    public static RunMask Decode(int width, int height, byte[] directory, byte[] tiles)
    {
        var stored = new TiledMask(width, height, directory);
        var builder = new RunMaskBuilder(width);
        var band = new MaskTile[stored._columns];
        for (var top = 0; top < height; top += Side)
        {
            for (var column = 0; column < band.Length; column++)
            {
                var tile = (top / Side * band.Length) + column;
                band[column] = stored._tiles[tile]
                    ?? MaskTile.Decode(tiles.AsSpan(stored._offsets[tile]..stored._offsets[tile + 1]));
            }

            AddRows(band, Math.Min(Side, height - top), builder);
        }

        return builder.Build();
    }

    /// <summary>
    /// The stretches of stored bytes that hold the missing tiles under some windows. Neighbours share a stretch.
    /// </summary>
    public List<TileRange> RangesUnder(IEnumerable<PixelWindow> windows)
    {
        var wanted = new bool[_tiles.Length];
        foreach (var window in windows.Select(window => window.Within(_width, _height)).Where(window => !window.IsEmpty))
        {
            var (first, last) = (window.Left / Side, (window.Right - 1) / Side);
            for (var row = window.Top / Side; row <= (window.Bottom - 1) / Side; row++)
            {
                wanted.AsSpan((row * _columns) + first, last - first + 1).Fill(true);
            }
        }

        return RangesOf(wanted);
    }

    /// <summary>The stretches of stored bytes that hold the missing tiles under some pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<TileRange> RangesUnder(ReadOnlySpan<MaskPixel> pixels)
    {
        var wanted = new bool[_tiles.Length];
        foreach (var pixel in pixels)
        {
            if (pixel.IsOnMask)
            {
                wanted[IndexOfTileAt(pixel.X, pixel.Y)] = true;
            }
        }

        return RangesOf(wanted);
    }

    /// <summary>
    /// The classes of pixels that may be strewn over the whole mask. It loads nothing: each tile is decoded, read and let go,
    /// since all of a large mask's runs could take hundreds of megabytes.
    /// </summary>
    /// <param name="ranges">The ranges under those pixels.</param>
    /// <param name="contents">The stored bytes of each range.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PixelClass[] ClassesAt(ReadOnlySpan<MaskPixel> pixels, List<TileRange> ranges, List<byte[]> contents)
    {
        // Each tile's pixels form a chain: the tile names its last one, and each pixel the one before it.
        var lastInTile = new int[_tiles.Length];
        Array.Fill(lastInTile, -1);
        using var buffer = MemoryPool<int>.Shared.Rent(pixels.Length);
        var before = buffer.Memory.Span;
        for (var i = 0; i < pixels.Length; i++)
        {
            if (pixels[i].IsOnMask)
            {
                var tile = IndexOfTileAt(pixels[i].X, pixels[i].Y);
                before[i] = lastInTile[tile];
                lastInTile[tile] = i;
            }
        }

        var classes = new PixelClass[pixels.Length];
        for (int tile = 0, range = 0; tile < _tiles.Length; tile++)
        {
            if (range + 1 < ranges.Count && ranges[range + 1].FirstTile == tile)
            {
                range++;
            }

            var runs = _tiles[tile];
            for (var i = lastInTile[tile]; i >= 0; i = before[i])
            {
                runs ??= DecodeTile(tile, ranges[range], contents[range]);
                classes[i] = runs.ClassAt(pixels[i].X % Side, pixels[i].Y % Side);
            }
        }

        return classes;
    }

    public void Load(TileRange range, ReadOnlySpan<byte> bytes)
    {
        for (var tile = range.FirstTile; _offsets[tile] < range.Offset + range.Length; tile++)
        {
            _tiles[tile] ??= DecodeTile(tile, range, bytes);
        }
    }

    /// <summary>The class of a pixel; fill beyond the raster and the loaded tiles.</summary>
    public PixelClass ClassIfLoaded(int x, int y)
    {
        if ((uint)x >= _width || (uint)y >= _height || TileAt(x, y) is not { } tile)
        {
            return PixelClass.Fill;
        }

        return tile.ClassAt(x % Side, y % Side);
    }

    /// <summary>How many of a field's pixels are of each class, indexed by class. Fill is not counted.</summary>
    public void Count(FieldPixels field, Span<long> pixelsByClass)
    {
        foreach (var span in field.Spans)
        {
            var end = (uint)span.Y < _height ? Math.Min(span.End, _width) : int.MinValue;
            for (var x = Math.Max(span.Start, 0); x < end;)
            {
                var row = (TileAt(x, span.Y) ?? throw new InvalidOperationException("A tile is not loaded.")).Row(span.Y % Side);
                var left = x - (x % Side);
                for (var i = RunMask.IndexOfRunAt(row, x - left); i < row.Length && x < end; i++)
                {
                    var next = Math.Min(end, left + row[i].End);
                    pixelsByClass[(int)row[i].Class] += next - x;
                    x = next;
                }
            }
        }

        pixelsByClass[(int)PixelClass.Fill] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(MaskTile[] band, int rows, RunMaskBuilder builder)
    {
        for (var y = 0; y < rows; y++)
        {
            for (var column = 0; column < band.Length; column++)
            {
                foreach (var run in band[column].Row(y))
                {
                    builder.Extend(Math.Min((column * Side) + run.End, builder.Width), run.Class);
                }
            }
        }
    }

    private List<TileRange> RangesOf(bool[] wanted)
    {
        var ranges = new List<TileRange>();
        for (var tile = 0; tile < _tiles.Length; tile++)
        {
            if (wanted[tile] && _tiles[tile] is null)
            {
                var length = _offsets[tile + 1] - _offsets[tile];
                if (ranges is [.., var last] && last.Offset + last.Length == _offsets[tile])
                {
                    ranges[^1] = last with { Length = last.Length + length };
                }
                else
                {
                    ranges.Add(new TileRange(tile, _offsets[tile], length));
                }
            }
        }

        return ranges;
    }

    private MaskTile DecodeTile(int tile, TileRange range, ReadOnlySpan<byte> bytes) =>
        MaskTile.Decode(bytes[(_offsets[tile] - range.Offset)..(_offsets[tile + 1] - range.Offset)]);

    private int IndexOfTileAt(int x, int y) => (y / Side * _columns) + (x / Side);

    private MaskTile? TileAt(int x, int y) => _tiles[IndexOfTileAt(x, y)];
}

/// <summary>A stretch of a mask's stored bytes that holds whole tiles.</summary>
internal readonly record struct TileRange(int FirstTile, int Offset, int Length);
