using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>Which columns of a file hold geometry and how, by its GeoParquet metadata, if it has any.</summary>
internal sealed partial class GeometryLayout
{
    private static readonly string[] NativeTypes =
        ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"];

    private readonly JsonObject _columns;

    public GeometryLayout(JsonNode? geo, SchemaNode schema)
    {
        _columns = geo.Member("columns") as JsonObject ?? [];
        var hasUsualName = schema.Children.Exists(column => column.Name == "geometry");
        Footprint = hasUsualName ? "geometry" : geo.StringAt("primary_column") ?? "geometry";
        Names = _columns.Select(column => column.Key).ToHashSet();
        Coverings = _columns
            .Select(column => column.Value.Member("covering").Member("bbox").ArrayAt("xmin").FirstOrDefault().AsString())
            .OfType<string>().Where(name => name is not ("bbox" or "proj:bbox")).ToHashSet();

        // Since GeoParquet 2 the column's own type may state it.
        var type = schema.Children.Find(column => column.Name == Footprint)?.Element.LogicalType;
        var crs = _columns[Footprint].Member("crs");
        var name = crs.StringAt("name") ?? crs.AsString() ?? type?.GEOMETRY?.Crs ?? type?.GEOGRAPHY?.Crs;
        var id = $"{crs.Member("id").Member("authority")}:{crs.Member("id").Member("code")}";
        ForeignCrs = string.IsNullOrEmpty(name) || LonLat().IsMatch(name) || LonLat().IsMatch(id) ? null : name;
    }

    /// <summary>The column with the Items' own geometry.</summary>
    public string Footprint { get; }

    /// <summary>That column's CRS, unless it is longitude and latitude on WGS 84 or not stated.</summary>
    public string? ForeignCrs { get; }

    public IReadOnlySet<string> Names { get; }

    /// <summary>Boxes that the writer added as an index, and that are no part of the Items.</summary>
    public IReadOnlySet<string> Coverings { get; }

    /// <summary>A column's value, as GeoJSON if it is in GeoArrow's lists of x and y.</summary>
    public JsonNode? Decode(string column, JsonNode? value)
    {
        if (_columns[column].StringAt("encoding") is not { } encoding || value is null)
        {
            return value;
        }

        var type = Array.Find(NativeTypes, type => type.Equals(encoding, StringComparison.OrdinalIgnoreCase));
        return type is null ? value : new JsonObject { ["type"] = type, ["coordinates"] = CoordinatesOf(value, column) };
    }

    private static JsonArray CoordinatesOf(JsonNode? value, string column) => value switch
    {
        JsonArray parts => new([.. parts.Select(part => CoordinatesOf(part, column))]),
        JsonObject point when !point.ContainsKey("m") =>
            new([.. ((string[])["x", "y", "z"]).Select(axis => point[axis]?.DeepClone()).OfType<JsonNode>()]),
        _ => throw new InputException(column, $"Its column {Quoting.Quote(column)} is not GeoArrow's lists of x, y and z."),
    };

    /// <summary>A name, a code, well-known text or PROJJSON.</summary>
    [GeneratedRegex("""
        ^(WGS\ ?84(\ \(.*)?|EPSG:(4326|4979)|SRID:4326|OGC:CRS84h?)$
        |^GEOG(CS|CRS)\["WGS\ 84
        |^\{[^{]*"name":\s*"WGS\ 84(\ \([^"]*)?"
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex LonLat();
}
