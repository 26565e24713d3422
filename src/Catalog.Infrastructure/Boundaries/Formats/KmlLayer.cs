using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>Every Placemark of a KML file, whatever its folder.</summary>
internal static partial class KmlLayer
{
    private static readonly string[] NumberTypes = ["int", "uint", "short", "ushort", "float", "double"];

    public static SourceLayer Read(XElement root, string name)
    {
        var numeric = root.Descendants().Named("SimpleField")
            .Where(field => NumberTypes.Contains((string?)field.Attribute("type")))
            .Select(field => (string?)field.Attribute("name"))
            .ToHashSet();
        var features = root.DescendantsAndSelf().Named("Placemark")
            .Select(placemark => new SourceFeature(AttributesOf(placemark, numeric), GeometryOf(placemark, name)));
        return new SourceLayer(name, SourceCrs.LonLat, features)
        {
            Assumption = root.Descendants().Named("NetworkLink").Any()
                ? $"{name} has network links, which were not followed."
                : null,
        };
    }

    /// <summary>Writers disagree on namespaces, so elements are found by their local name.</summary>
    private static IEnumerable<XElement> Named(this IEnumerable<XElement> elements, string localName) =>
        elements.Where(element => element.Name.LocalName == localName);

    private static JsonObject AttributesOf(XElement placemark, HashSet<string?> numeric)
    {
        var attributes = new JsonObject();
        foreach (var element in placemark.Elements().Where(element => element.Name.LocalName is "name" or "description"))
        {
            attributes[element.Name.LocalName] = element.Value.Trim();
        }

        foreach (var data in placemark.Descendants().Where(element => element.Name.LocalName is "Data" or "SimpleData"))
        {
            var key = (string?)data.Attribute("name") ?? "";
            var text = (data.Elements().Named("value").FirstOrDefault() ?? data).Value.Trim();
            attributes[key] = numeric.Contains(key) && TryParse(text, out var number) ? number : text;
        }

        return attributes;
    }

    private static Geometry? GeometryOf(XElement placemark, string file)
    {
        var polygons = placemark.Descendants().Named("Polygon").Select(polygon => PolygonOf(polygon, file)).ToList();
        if (polygons.Count > 0)
        {
            return GeoJson.Factory.BuildGeometry(polygons);
        }

        // People trace a field with the path tool, too. A path that ends where it began is an outline.
        return PathsIn(placemark, file).FirstOrDefault() switch
        {
            null or [] => null,
            [var point] => GeoJson.Factory.CreatePoint(point),
            [var first, _, _, .., var last] path when first.Equals2D(last) => GeoJson.Factory.CreatePolygon(path),
            var path => GeoJson.Factory.CreateLineString(path),
        };
    }

    private static Polygon PolygonOf(XElement polygon, string file)
    {
        LinearRing[] Rings(string side) =>
        [
            .. polygon.Elements().Named(side).SelectMany(boundary => PathsIn(boundary, file)).Where(path => path.Length >= 3)
                .Select(path => GeoJson.Factory.CreateLinearRing(path[0].Equals2D(path[^1]) ? path : [.. path, path[0]])),
        ];

        return Rings("outerBoundaryIs") is [var shell, ..]
            ? GeoJson.Factory.CreatePolygon(shell, Rings("innerBoundaryIs"))
            : GeoJson.Factory.CreatePolygon();
    }

    private static IEnumerable<Coordinate[]> PathsIn(XElement element, string file) =>
        element.Descendants().Named("coordinates").Select(list => SpacedComma().Replace(list.Value, ",")
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(tuple => PositionOf(tuple, file))
            .ToArray());

    private static Coordinate PositionOf(string tuple, string file) =>
        tuple.Split(',') is { Length: 2 or 3 } numbers && TryParse(numbers[0], out var x) && TryParse(numbers[1], out var y)
            ? new Coordinate(x, y)
            : throw BoundaryFile.Refuse($"{file} has the position {Quoting.Quote(tuple)}, which is not longitude,latitude.");

    private static bool TryParse(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    [GeneratedRegex(@"\s*,\s*", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedComma();
}
