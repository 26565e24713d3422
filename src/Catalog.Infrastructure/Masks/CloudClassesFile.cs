using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>
/// A mask's <see cref="PixelClass"/> numbers as a cloud-optimised GeoTIFF. GDAL's own writer needs every pixel in memory, is many
/// times slower (see docs/performance/masks.md), and could not tell the size of a file that is drawn only when it is asked for.
/// </summary>
internal static class CloudClassesFile
{
    /// <summary>Room for the tags that place the file, so that its size is the same with every version of GDAL.</summary>
    private const int PlacingBytes = 4096;

    /// <summary>A tile comes between its length and a copy of its last four bytes, which spares a reader one request.</summary>
    private const int FrameBytes = 4;

    private const string Layout = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
        + "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n  ";

    /// <summary>GDAL knows a cloud-optimised file by this note before the first directory. Its length must be even.</summary>
    private static readonly byte[] LayoutNote =
        Encoding.ASCII.GetBytes($"GDAL_STRUCTURAL_METADATA_SIZE={Layout.Length:D6} bytes\n{Layout}");

    private static readonly int FirstDirectory = 8 + LayoutNote.Length;

    /// <summary>All the reds, then the greens and the blues, in 16 bits.</summary>
    private static readonly TiffTag Palette = TiffTag.Shorts(
        Tags.ColorMap,
        [.. Channel(colour => colour.Red), .. Channel(colour => colour.Green), .. Channel(colour => colour.Blue)]);

    /// <summary>The file's place and size, as members of its asset.</summary>
    public static JsonObject Describe(RunMask mask, RasterGrid grid)
    {
        var levels = Measure(mask);
        var members = StacProjection.Of(grid);
        members["file:size"] = HeaderLength(levels, placing: []) + PlacingBytes + levels.Sum(level => level.Length);
        return members;
    }

    /// <param name="grid">Must be georeferenced.</param>
    public static byte[] Write(RunMask mask, RasterGrid grid)
    {
        var levels = Measure(mask);
        var placing = PlacingTags(grid);
        var firstTile = Math.Max(HeaderLength(levels, placing: []) + PlacingBytes, HeaderLength(levels, placing));
        var file = new byte[firstTile + levels.Sum(level => level.Length)];
        using var writer = new BinaryWriter(new MemoryStream(file));
        writer.Write("II*\0"u8);
        writer.Write(FirstDirectory);
        writer.Write(LayoutNote);

        // The directories run from the largest level to the smallest, and the tiles the other way.
        var start = file.Length;
        foreach (var level in levels)
        {
            start -= level.Length;
            TiffTag.WriteDirectory(writer, DirectoryOf(level, start, placing), isLast: level == levels[^1]);
        }

        writer.BaseStream.Position = firstTile;
        foreach (var level in Enumerable.Reverse(levels))
        {
            foreach (var (tile, length) in level.TileLengths.Index())
            {
                writer.Write(length);
                var bytes = file.AsSpan((int)writer.BaseStream.Position, length);
                writer.BaseStream.Position += level.Pixels.PackTile(tile, bytes);
                writer.Write(bytes[^FrameBytes..]);
            }
        }

        return file;
    }

    private static IEnumerable<int> Channel(Func<Colour, int> level) =>
        Enumerable.Range(0, 256).Select(value => 257 * level(MaskColours.All.ElementAtOrDefault(value)));

    private static List<Level> Measure(RunMask mask)
    {
        using var scratch = MemoryPool<byte>.Shared.Rent(MaskLevel.MaxTileBytes);
        return MaskLevel.PyramidOf(mask).ConvertAll(level => new Level(
            level, [.. Enumerable.Range(0, level.TileCount).Select(tile => level.PackTile(tile, scratch.Memory.Span))]));
    }

    private static int HeaderLength(List<Level> levels, List<TiffTag> placing) =>
        FirstDirectory + levels.Sum(level => TiffTag.LengthOf(DirectoryOf(level, start: 0, placing)));

    private static List<TiffTag> DirectoryOf(Level level, int start, List<TiffTag> placing)
    {
        const int PackBits = 32773, PaletteColour = 3, ReducedImage = 1;
        List<int> offsets = [];
        foreach (var length in level.TileLengths)
        {
            offsets.Add(start + FrameBytes);
            start += length + (2 * FrameBytes);
        }

        var (mask, width, height) = level.Pixels;
        List<TiffTag> tags =
        [
            TiffTag.Longs(Tags.ImageWidth, width),
            TiffTag.Longs(Tags.ImageLength, height),
            TiffTag.Shorts(Tags.BitsPerSample, 8),
            TiffTag.Shorts(Tags.Compression, PackBits),
            TiffTag.Shorts(Tags.PhotometricInterpretation, PaletteColour),
            TiffTag.Shorts(Tags.SamplesPerPixel, 1),
            TiffTag.Shorts(Tags.PlanarConfiguration, 1),
            TiffTag.Shorts(Tags.TileWidth, MaskLevel.TileSide),
            TiffTag.Shorts(Tags.TileLength, MaskLevel.TileSide),
            TiffTag.Longs(Tags.TileOffsets, offsets),
            TiffTag.Longs(Tags.TileByteCounts, level.TileLengths),
            TiffTag.Shorts(Tags.SampleFormat, 1),
            TiffTag.Text(Tags.GdalNoData, $"{(int)PixelClass.Fill}"),
            Palette,
        ];
        var isFullSize = width == mask.Width && height == mask.Height;
        tags.AddRange(isFullSize ? placing : [TiffTag.Longs(Tags.NewSubfileType, ReducedImage)]);
        return tags;
    }

    /// <summary>GDAL knows how to spell any CRS as GeoTIFF keys, so it writes a single pixel for us to take them from.</summary>
    private static List<TiffTag> PlacingTags(RasterGrid grid)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.File("pixel.tif");
        RasterWriter.Write<byte>(path, grid with { Width = 1, Height = 1 }, [[0]], options: ["ENDIANNESS=LITTLE"]);
        return TiffTag.ReadDirectory(File.ReadAllBytes(path)).FindAll(tag => tag.Id is >= Tags.FirstGeo and <= Tags.LastGeo);
    }

    private sealed record Level(MaskLevel Pixels, int[] TileLengths)
    {
        public int Length => TileLengths.Sum() + (2 * FrameBytes * TileLengths.Length);
    }

    private static class Tags
    {
        public const ushort NewSubfileType = 254, ImageWidth = 256, ImageLength = 257, BitsPerSample = 258, Compression = 259,
            PhotometricInterpretation = 262, SamplesPerPixel = 277, PlanarConfiguration = 284, ColorMap = 320, TileWidth = 322,
            TileLength = 323, TileOffsets = 324, TileByteCounts = 325, SampleFormat = 339, FirstGeo = 33550, LastGeo = 34737,
            GdalNoData = 42113;
    }
}
