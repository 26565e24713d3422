using System.Globalization;
using System.Xml;
using Catalog.Domain;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>The polygons of a GML mask, as written. ESA and Airbus use one layout, in different namespaces.</summary>
internal sealed class GmlDocument
{
    /// <summary>A cloudy Sentinel-2 tile's file is about 1 MB.</summary>
    private const int MaxBytes = 64 << 20;
    private const int MaxDepth = 32;
    private const string Namespace = "http://www.opengis.net/gml";
    private const double LargestCoordinate = 1e8;

    private readonly string _field;
    private readonly string _subject;

    private GmlDocument(string field, string subject)
    {
        _field = field;
        _subject = subject;
    }

    /// <summary>The root's id, which tells the product and what is masked. Empty if it has none.</summary>
    public string Id { get; private set; } = "";

    /// <summary>The extent that the file declares. It is empty if there is none.</summary>
    public Envelope Bounds { get; } = new();

    public HashSet<string> CrsNames { get; } = [];

    public HashSet<string> MaskTypes { get; } = [];

    /// <summary>The rings of each polygon.</summary>
    public List<List<Coordinate[]>> Polygons { get; } = [];

    /// <param name="subject">How the messages about this file begin.</param>
    public static GmlDocument Read(string path, string field = "mask", string subject = "The GML mask")
    {
        var document = new GmlDocument(field, subject);
        using var file = File.OpenRead(path);
        if (file.Length > MaxBytes)
        {
            throw document.Invalid($"is larger than {MaxBytes >> 20} MB, which is the limit");
        }

        try
        {
            // All that we read is ASCII, so a wrong encoding declaration, as editors leave them, need not matter.
            using var text = new StreamReader(file);
            using var xml = XmlReader.Create(text, new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreWhitespace = true });
            document.ReadRoot(xml);
            document.ReadContent(xml);
            return document;
        }
        catch (XmlException error)
        {
            throw document.Invalid($"is truncated, is not well-formed XML or has a DTD (line {error.LineNumber})");
        }
    }

    public InputException Invalid(string problem) => new(_field, $"{_subject} {problem}.");

    private void ReadRoot(XmlReader xml)
    {
        xml.MoveToContent();
        if (xml.LocalName != "Mask")
        {
            throw Invalid("is not a provider's mask; send Sentinel-2's MSK_CLOUDS file or Airbus's CLD file as it was delivered");
        }

        Id = xml.GetAttribute("id", $"{Namespace}/3.2") ?? xml.GetAttribute("id", Namespace) ?? "";
    }

    private void ReadContent(XmlReader xml)
    {
        var element = "";
        var dimensions = 2;
        List<Coordinate[]> rings = [];
        while (xml.Read())
        {
            switch (xml.NodeType)
            {
                case XmlNodeType.Element:
                    element = xml.LocalName;
                    dimensions = xml.GetAttribute("srsDimension") == "3" ? 3 : 2;
                    ReadElement(xml);
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when element == "posList":
                    rings.Add(ParseRing(xml.Value, dimensions));
                    break;
                case XmlNodeType.Text when element is "lowerCorner" or "upperCorner":
                    AddCorner(xml.Value);
                    break;
                case XmlNodeType.Text when element == "maskType":
                    MaskTypes.Add(xml.Value.Trim());
                    break;
                case XmlNodeType.EndElement when xml.LocalName is "Polygon" or "MaskFeature" && rings.Count > 0:
                    Polygons.Add(rings);
                    rings = [];
                    break;
            }
        }
    }

    private void ReadElement(XmlReader xml)
    {
        if (xml.Depth > MaxDepth)
        {
            throw Invalid($"is nested over {MaxDepth} deep");
        }

        if (xml.LocalName is "pos" or "coordinates")
        {
            throw Invalid($"writes its rings with gml:{xml.LocalName}; the provider's own files use gml:posList");
        }

        if (xml.GetAttribute("srsName") is { } crs)
        {
            CrsNames.Add(crs);
        }
    }

    /// <summary>A corner that is no point is passed over: only a mask with nothing else to give its extent needs one.</summary>
    private void AddCorner(string text)
    {
        if (ParseNumbers(text) is [var x, var y, ..])
        {
            Bounds.ExpandToInclude(x, y);
        }
    }

    private Coordinate[] ParseRing(string text, int dimensions)
    {
        var numbers = ParseNumbers(text) ?? throw Invalid("has a coordinate that is not a number, or is far too large");
        if (numbers.Count % dimensions != 0)
        {
            throw Invalid("has a ring with half a point");
        }

        var ring = new Coordinate[numbers.Count / dimensions];
        for (var i = 0; i < ring.Length; i++)
        {
            ring[i] = new Coordinate(numbers[i * dimensions], numbers[(i * dimensions) + 1]);
        }

        return ring;
    }

    private static List<double>? ParseNumbers(ReadOnlySpan<char> text)
    {
        var numbers = new List<double>();
        foreach (var range in text.SplitAny(" \t\r\n"))
        {
            if (text[range].IsEmpty)
            {
                continue;
            }

            if (!double.TryParse(text[range], NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                || !(Math.Abs(number) < LargestCoordinate))
            {
                return null;
            }

            numbers.Add(number);
        }

        return numbers;
    }
}
