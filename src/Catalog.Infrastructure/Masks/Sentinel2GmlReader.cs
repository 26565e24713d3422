using System.Globalization;
using System.Runtime.InteropServices;
using System.Xml;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

internal sealed class Sentinel2GmlReader : IMaskFileReader
{
    public string? MediaTypeOf(ReadOnlySpan<byte> head) => FileSignature.IsGml(head) ? "application/gml+xml" : null;

    public DecodedMask Read(MaskFile file)
    {
        if (file.StatedFormat is { } stated && stated != MaskFormats.Gml)
        {
            throw new InputException("mask_format", $"The mask was sent as {stated}, but it is XML. Leave mask_format out.");
        }

        var (mask, grid) = GmlMask.Read(file.Path, $"{file.Name} {file.SceneId}");
        return new DecodedMask(mask, grid, MaskFormats.Gml.Name, MarksFill: false) { Doubt = FillDoubt.Swath };
    }
}

/// <summary>Draws the polygons of a Sentinel-2 MSK_CLOUDS file on its tile's 60 m grid.</summary>
file sealed class GmlMask
{
    /// <summary>A cloudy tile's file is about 1 MB.</summary>
    private const int MaxBytes = 64 << 20;
    private const int MaxDepth = 32;
    private const int Side = Sentinel2Tile.Side;

    private readonly PixelClass[] _pixels = new PixelClass[Side * Side];
    private readonly PolygonSpans _spans = new(Side, Side);
    private readonly List<Coordinate[]> _rings = [];
    private readonly Sentinel2Tile _tile;

    private GmlMask(Sentinel2Tile tile)
    {
        _tile = tile;
        _pixels.AsSpan().Fill(PixelClass.Clear);
    }

    /// <param name="names">Where to look for the tile's id if the file does not hold it.</param>
    public static (RunMask Mask, RasterGrid Grid) Read(string path, string names)
    {
        using var file = File.OpenRead(path);
        if (file.Length > MaxBytes)
        {
            throw Invalid($"is larger than {MaxBytes >> 20} MB, which is the limit");
        }

        try
        {
            // All that we read is ASCII, so a wrong encoding declaration, as editors leave them, need not matter.
            using var text = new StreamReader(file);
            using var xml = XmlReader.Create(text, new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreWhitespace = true });
            var mask = new GmlMask(ReadTile(xml, names));
            mask.DrawPolygons(xml);
            return (mask.ToRuns(), Crs.Grid(mask._tile.Epsg, Side, Side, mask._tile.Transform));
        }
        catch (XmlException error)
        {
            throw Invalid($"is truncated, is not well-formed XML or has a DTD (line {error.LineNumber})");
        }
    }

    private static InputException Invalid(string problem) => new("mask", $"The GML mask {problem}.");

    private static Sentinel2Tile ReadTile(XmlReader xml, string names)
    {
        xml.MoveToContent();
        var id = xml.GetAttribute("id", "http://www.opengis.net/gml/3.2") ?? "";
        if (xml.LocalName != "Mask" || (id.Contains("_MSK_") && !id.Contains("_MSK_CLOUDS")))
        {
            throw Invalid("is not a Sentinel-2 cloud mask; send the MSK_CLOUDS file");
        }

        return Sentinel2Tile.Find(id) ?? Sentinel2Tile.Find(names)
            ?? throw Invalid("does not name its tile; put the tile's id, such as T32TNM, in the file name or the scene's id");
    }

    private void DrawPolygons(XmlReader xml)
    {
        var (element, dimensions) = ("", 2);
        while (xml.Read())
        {
            switch (xml.NodeType)
            {
                case XmlNodeType.Element:
                    element = xml.Depth <= MaxDepth ? xml.LocalName : throw Invalid($"is nested over {MaxDepth} deep");
                    dimensions = xml.GetAttribute("srsDimension") == "3" ? 3 : 2;
                    CheckElement(element, xml.GetAttribute("srsName"));
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when element == "posList":
                    _rings.Add(ParseRing(xml.Value, dimensions));
                    break;
                case XmlNodeType.Text when element == "maskType" && xml.Value.Trim() is not ("OPAQUE" or "CIRRUS"):
                    throw Invalid("has a maskType other than OPAQUE and CIRRUS; send the MSK_CLOUDS file");
                case XmlNodeType.EndElement when xml.LocalName is "Polygon" or "MaskFeature":
                    DrawRings();
                    break;
            }
        }
    }

    private void CheckElement(string element, string? crs)
    {
        if (element is "pos" or "coordinates")
        {
            throw Invalid($"writes its rings with gml:{element}; Sentinel-2 uses gml:posList");
        }

        if (crs is not null && !crs.EndsWith($"{_tile.Epsg}", StringComparison.Ordinal))
        {
            throw Invalid($"is not in EPSG:{_tile.Epsg}, the UTM zone of its tile");
        }
    }

    private Coordinate[] ParseRing(ReadOnlySpan<char> text, int dimensions)
    {
        var numbers = new List<double>();
        foreach (var range in text.SplitAny(" \t\r\n"))
        {
            if (!text[range].IsEmpty)
            {
                var isNumber = double.TryParse(text[range], NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
                numbers.Add(
                    isNumber && Math.Abs(number) < 1e8 ? number : throw Invalid("has a coordinate that is not a UTM number"));
            }
        }

        if (numbers.Count % dimensions != 0)
        {
            throw Invalid("has a ring with half a point");
        }

        var ring = new Coordinate[numbers.Count / dimensions];
        for (var i = 0; i < ring.Length; i++)
        {
            var (column, row) = _tile.Transform.ToPixel(numbers[i * dimensions], numbers[(i * dimensions) + 1]);
            var isNearTile = Math.Max(Math.Abs(column - (Side / 2)), Math.Abs(row - (Side / 2))) < Side;
            ring[i] = isNearTile ? new Coordinate(column, row) : throw Invalid("has polygons far outside its tile");
        }

        return ring;
    }

    private void DrawRings()
    {
        foreach (var (row, start, end) in _spans.Inside(_rings, "mask"))
        {
            MemoryMarshal.AsBytes(_pixels.AsSpan((row * Side) + start, end - start)).Fill((byte)PixelClass.Cloud);
        }

        _rings.Clear();
    }

    private RunMask ToRuns()
    {
        var builder = new RunMaskBuilder(Side);
        for (var y = 0; y < Side; y++)
        {
            builder.AddRow(_pixels.AsSpan(y * Side, Side));
        }

        return builder.Build();
    }
}
