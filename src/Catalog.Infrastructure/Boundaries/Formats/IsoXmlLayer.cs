using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// The fields of ISO 11783-10 task data, which tractor terminals write. A field (PFD) holds polygons (PLN) of lines (LSG) of
/// points (PNT). Attributes are named by letters, and A is each shape's type.
/// </summary>
internal static partial class IsoXmlLayer
{
    public const string MainFile = "TASKDATA.XML";

    /// <summary>The other types of polygon are treatment zones, headlands, obstacles and the like.</summary>
    private const int FieldBoundary = 1;
    private const int OuterRing = 1;
    private const int InnerRing = 2;

    public static bool IsTaskData(string start) => start.Contains("<ISO11783_TaskData");

    /// <summary>Whether a file beside the main one holds fields, farms or customers.</summary>
    public static bool IsExternalFile(string name) => ExternalName().IsMatch(name);

    public static SourceLayer Read(XElement root, SourceFile file)
    {
        var external = root.Elements("XFR").Select(link => $"{(string?)link.Attribute("A")}.XML")
            .Where(IsExternalFile)
            .Distinct(StringComparer.OrdinalIgnoreCase);
        var elements = root.Elements().Concat(external.SelectMany(name => ElementsOf(name, file))).ToList();
        var owners = elements.Where(element => element.Name.LocalName is "FRM" or "CTR")
            .ToLookup(owner => (string?)owner.Attribute("A"), owner => (string?)owner.Attribute("B"));
        var fields = elements.Where(element => element.Name == "PFD")
            .Select(field => new SourceFeature(AttributesOf(field, owners), OutlineOf(field, file.Name)));
        return new SourceLayer(file.Name, SourceCrs.LonLat, fields);
    }

    private static IEnumerable<XElement> ElementsOf(string name, SourceFile main)
    {
        if (main.Neighbour(name) is { } content)
        {
            return XmlFormat.Load(new SourceFile(name, content, main.CodePage)).Elements();
        }

        // Farms and customers only add attributes.
        return name.StartsWith("PFD", StringComparison.OrdinalIgnoreCase)
            ? throw BoundaryFile.Refuse(
                $"{main.Name} keeps fields in {name}, which is missing. Send a zip of the TASKDATA folder.")
            : [];
    }

    private static JsonObject AttributesOf(XElement field, ILookup<string?, string?> owners)
    {
        string? Text(string letter) => (string?)field.Attribute(letter);

        (string Name, string? Value)[] attributes =
        [
            ("id", Text("A")),
            ("code", Text("B")),
            ("name", Text("C")),
            ("customer", owners[Text("E")].FirstOrDefault()),
            ("farm", owners[Text("F")].FirstOrDefault()),
        ];
        return new JsonObject(attributes.Where(attribute => !string.IsNullOrEmpty(attribute.Value))
            .Select(attribute => KeyValuePair.Create(attribute.Name, (JsonNode?)attribute.Value)));
    }

    /// <summary>Version 3 puts several outer rings in one polygon, so each hole goes to the smallest one that holds it.</summary>
    private static Geometry? OutlineOf(XElement field, string file)
    {
        var lines = field.Elements("PLN").Where(polygon => IsOfType(polygon, FieldBoundary)).Elements("LSG").ToList();
        if (lines.Count == 0)
        {
            lines = [.. field.Elements("LSG")];
        }

        List<LinearRing> Rings(int type) =>
            [.. lines.Where(line => IsOfType(line, type)).Select(line => RingOf(line, file)).OfType<LinearRing>()];

        var shells = Rings(OuterRing);
        var holes = Rings(InnerRing).ToLookup<LinearRing, LinearRing?>(
            hole => shells.Where(shell => Holds(shell, hole)).MinBy(shell => Area.OfRing(shell.CoordinateSequence)),
            ReferenceEqualityComparer.Instance);
        var polygons = shells.ConvertAll(shell => GeoJson.Factory.CreatePolygon(shell, [.. holes[shell]]));
        return polygons.Count == 0 ? null : GeoJson.Factory.BuildGeometry(polygons);
    }

    private static bool Holds(LinearRing shell, LinearRing hole) =>
        Area.OfRing(shell.CoordinateSequence) > Area.OfRing(hole.CoordinateSequence)
        && hole.Coordinates.Any(point => PointLocation.IsInRing(point, shell.CoordinateSequence));

    private static bool IsOfType(XElement shape, int type) =>
        int.TryParse((string?)shape.Attribute("A"), out var its) && its == type;

    /// <summary>A ring need not repeat its first point.</summary>
    private static LinearRing? RingOf(XElement line, string file)
    {
        var points = new CoordinateList([.. line.Elements("PNT").Select(point => PositionOf(point, file))]);
        points.CloseRing();
        return points.Count < 4 ? null : GeoJson.Factory.CreateLinearRing(points.ToCoordinateArray());
    }

    private static Coordinate PositionOf(XElement point, string file)
    {
        if (point.Attribute("J") is { Value.Length: > 0 })
        {
            throw BoundaryFile.Refuse($"{file} keeps a boundary's points in a binary file. Export the fields as a Shapefile.");
        }

        double Degrees(string letter)
        {
            var text = (string?)point.Attribute(letter) ?? "";
            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var degrees)
                && double.IsFinite(degrees)
                ? degrees
                : throw BoundaryFile.Refuse($"{file} has a point at {Quoting.Quote(text)}, which is not a number of degrees.");
        }

        return new Coordinate(Degrees("D"), Degrees("C"));
    }

    [GeneratedRegex(@"^(PFD|FRM|CTR)[\w-]{0,40}\.XML$", RegexOptions.IgnoreCase)]
    private static partial Regex ExternalName();
}
