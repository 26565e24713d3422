using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.OpenApi;

/// <summary>The geometries of RFC 7946.</summary>
internal static class GeoJsonSchemas
{
    public static void AddTo(Components components)
    {
        var position = ListOf(Number(), "Longitude and latitude in degrees, and perhaps a height.");
        position.MinItems = 2;
        components.Add("Position", position);

        var bbox = ListOf(Number(), "West, south, east, north; or six numbers, with heights. West is the greater across 180°.");
        bbox.MinItems = 4;
        bbox.MaxItems = 6;
        components.Add("Bbox", bbox);

        var line = ListOf(Ref("Position"));
        OpenApiSchemaReference[] kinds =
        [
            Add("Point", "coordinates", Ref("Position")),
            Add("MultiPoint", "coordinates", line),
            Add("LineString", "coordinates", line),
            Add("MultiLineString", "coordinates", ListOf(line)),
            Add("Polygon", "coordinates", ListOf(line)),
            Add("MultiPolygon", "coordinates", ListOf(ListOf(line))),
            Add("GeometryCollection", "geometries", ListOf(Ref("Geometry"))),
        ];
        components.Add("Geometry", new() { OneOf = [.. kinds] });

        OpenApiSchemaReference Add(string type, string member, IOpenApiSchema content)
        {
            // A geometry is served as it was sent, and so may have a bbox or a crs.
            var geometry = ObjectOf(new() { ["type"] = Choice(type), [member] = content });
            geometry.AdditionalPropertiesAllowed = true;
            components.Add(type, geometry);
            return Ref(type);
        }
    }
}
