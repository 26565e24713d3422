using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Rasters;

/// <summary>
/// Reads a raster's size and transform from its header, for the API, which hands no upload to a decoder. It looks at a bounded
/// number of small fields, and never at pixels.
/// </summary>
internal sealed partial class RasterHeader
{
    /// <summary>Of tags, boxes, segments or entries. Real files have a few dozen before those that we want.</summary>
    private const int MaxParts = 256;

    private const int MaxBoxBytes = 64 << 10;

    private readonly Stream _file;
    private bool _isLittleEndian;

    private RasterHeader(Stream file) => _file = file;

    /// <param name="file">Must be seekable.</param>
    /// <returns>A grid with no CRS; null for a file that is damaged or no raster.</returns>
    public static RasterGrid? Read(Stream file)
    {
        var header = new RasterHeader(file);
        try
        {
            var grid = FileSignature.MediaType(header.Bytes(0, 16)) switch
            {
                "image/tiff" => header.ReadTiff(),
                "image/jp2" => header.ReadJpeg2000(),
                "image/png" => new RasterGrid((int)header.Whole(16, 4), (int)header.Whole(20, 4)),
                "image/jpeg" => header.ReadJpeg(),
                "application/x-erdas-hfa" => header.ReadErdas(),
                _ => null,
            };
            return grid is { Width: > 0, Height: > 0 } ? grid : null;
        }
        catch (EndOfStreamException)
        {
            return null;
        }
    }

    private RasterGrid ReadTiff()
    {
        const int Width = 256, Height = 257, PixelScale = 33550, TiePoints = 33922, Matrix = 34264;
        const int BigTiff = 43, ShortType = 3, LongType = 4;
        _isLittleEndian = Bytes(0, 1)[0] == 'I';
        var word = Whole(2, 2) == BigTiff ? 8 : 4;
        var countSize = word == 8 ? 8 : 2;
        var directory = Whole(word, word);
        var count = Math.Min(Whole(directory, countSize), MaxParts);
        var tags = new Dictionary<long, long>();
        for (var index = 0; index < count; index++)
        {
            var entry = directory + countSize + (index * (4 + (2 * word)));
            tags[Whole(entry, 2)] = entry;
        }

        var grid = new RasterGrid(Size(Width), Size(Height));
        if (Reals(Matrix, 16) is [var xx, var xy, _, var left, var yx, var yy, _, var top, ..])
        {
            return grid with { Transform = new(left, xx, xy, top, yx, yy) };
        }

        if (Reals(PixelScale, 2) is [var dx, var dy] && Reals(TiePoints, 5) is [var column, var row, _, var x, var y])
        {
            return grid with { Transform = new(x - (column * dx), dx, 0, y + (row * dy), 0, -dy) };
        }

        return grid;

        // An entry is its tag, its type, a count, and then its value or where that lies.
        int Size(int tag) => tags.TryGetValue(tag, out var entry)
            ? (int)Whole(entry + 4 + word, Whole(entry + 2, 2) switch { ShortType => 2, LongType => 4, _ => 8 })
            : 0;

        double[] Reals(int tag, int wanted) => tags.TryGetValue(tag, out var entry) && Whole(entry + 4, word) >= wanted
            ? RealsAt(Whole(entry + 4 + word, word), wanted)
            : [];
    }

    /// <summary>GDAL places JPEG 2000 by a tiny GeoTIFF in a uuid box, and ESA by GML in an asoc box.</summary>
    private RasterGrid ReadJpeg2000()
    {
        var grid = new RasterGrid(0, 0);
        GeoTransform? byTiff = null;
        GeoTransform? byGml = null;
        long box = 0;
        for (var index = 0; index < MaxParts && box + 8 <= _file.Length && Whole(box, 4) is >= 8 and var length; index++)
        {
            var type = Encoding.Latin1.GetString(Bytes(box + 4, 4));
            if (type == "jp2h")
            {
                grid = new RasterGrid((int)Whole(box + 20, 4), (int)Whole(box + 16, 4));
            }
            else if (type == "uuid" && length is > 32 and <= MaxBoxBytes && Whole(box + 8, 4) == 0xB14BF8BD)
            {
                using var tiff = new MemoryStream(Bytes(box + 24, (int)length - 24));
                byTiff = new RasterHeader(tiff).ReadTiff().Transform;
            }
            else if (type == "asoc" && length <= MaxBoxBytes)
            {
                byGml ??= TransformIn(Encoding.Latin1.GetString(Bytes(box, (int)length)));
            }

            box += length;
        }

        return grid with { Transform = byTiff ?? byGml };
    }

    private static GeoTransform? TransformIn(string gml)
    {
        var numbers = GmlPair().Matches(gml)
            .SelectMany(pair => pair.Groups["number"].Captures)
            .Select(text => double.TryParse(text.Value, CultureInfo.InvariantCulture, out var value) ? value : double.NaN);

        // The origin is the centre of the first pixel.
        return numbers.ToArray() is [var x, var y, var xx, var yx, var xy, var yy]
            ? new(x - ((xx + xy) / 2), xx, xy, y - ((yx + yy) / 2), yx, yy)
            : null;
    }

    private RasterGrid? ReadJpeg()
    {
        long segment = 2;
        for (var index = 0; index < MaxParts; index++)
        {
            var startsFrame = Whole(segment, 2) is 0xFFC0 or 0xFFC1 or 0xFFC2;
            if (startsFrame)
            {
                return new RasterGrid((int)Whole(segment + 7, 2), (int)Whole(segment + 5, 2));
            }

            segment += 2 + Whole(segment + 2, 2);
        }

        return null;
    }

    /// <summary>The file is a tree of entries. The first layer has the size, and one of its children the map's corner.</summary>
    private RasterGrid? ReadErdas()
    {
        const int Data = 16;
        _isLittleEndian = true;
        var root = Whole(Whole(16, 4) + 8, 4);
        if (ErdasChild(root, "Eimg_Layer") is not { } layer)
        {
            return null;
        }

        var size = Whole(layer + Data, 4);
        var grid = new RasterGrid((int)Whole(size, 4), (int)Whole(size + 4, 4));
        if (ErdasChild(layer, "Eprj_MapInfo") is not { } map)
        {
            return grid;
        }

        // Each field follows its count and offset: the projection's name, the first and last pixels' centres, a pixel's size.
        var name = Whole(map + Data, 4);
        var fields = name + 8 + Whole(name, 4);
        var centre = RealsAt(fields + 8, 2);
        var pixel = RealsAt(fields + 56, 2);
        return grid with { Transform = new(centre[0] - (pixel[0] / 2), pixel[0], 0, centre[1] + (pixel[1] / 2), 0, -pixel[1]) };
    }

    private long? ErdasChild(long parent, string type)
    {
        const int FirstChild = 12, TypeName = 88;
        var entry = Whole(parent + FirstChild, 4);
        for (var index = 0; index < MaxParts && entry != 0; index++)
        {
            if (Encoding.Latin1.GetString(Bytes(entry + TypeName, type.Length + 1)) == $"{type}\0")
            {
                return entry;
            }

            entry = Whole(entry, 4);
        }

        return null;
    }

    private double[] RealsAt(long offset, int count) =>
        [.. Enumerable.Range(0, count).Select(index => BitConverter.Int64BitsToDouble(Whole(offset + (8 * index), 8)))];

    private long Whole(long offset, int size)
    {
        var bytes = Bytes(offset, size);
        if (!_isLittleEndian)
        {
            Array.Reverse(bytes);
        }

        Array.Resize(ref bytes, 8);
        return BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    private byte[] Bytes(long offset, int count)
    {
        if (offset < 0 || offset > _file.Length - count)
        {
            throw new EndOfStreamException();
        }

        var bytes = new byte[count];
        _file.Position = offset;
        _file.ReadExactly(bytes);
        return bytes;
    }

    [GeneratedRegex(@"<gml:(?:pos|offsetVector)(?:\s[^<>]*)?>\s*(?<number>[^\s<]+)\s+(?<number>[^\s<]+)")]
    private static partial Regex GmlPair();
}
