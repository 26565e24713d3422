using System.Text.Json;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Geo;

/// <summary>Reads one geometry, counting its vertices so that an oversized one is refused before it is built.</summary>
internal sealed class GeoJsonReader(string field, bool isStrict)
{
    private const int MaxNesting = 8;

    /// <summary>How far past a pole a latitude may lie and still be a rounding error.</summary>
    private const double PoleTolerance = 1e-4;

    private static readonly GeometryFactory Factory = GeoJson.Factory;

    private int _vertices;

    public Geometry Read(JsonElement json, int depth = 0)
    {
        if (json.ValueKind != JsonValueKind.Object
            || !json.TryGetProperty("type"u8, out var type)
            || type.ValueKind != JsonValueKind.String)
        {
            throw Refuse("must be a GeoJSON geometry: an object with a \"type\" and \"coordinates\"");
        }

        return type.ValueEquals("Polygon"u8) ? ReadPolygon(Coordinates(json)) : type.GetRawText().Trim('"') switch
        {
            "MultiPolygon" => Factory.CreateMultiPolygon(ReadEach(Coordinates(json), ReadPolygon)),
            "Point" => ReadPoint(Coordinates(json)),
            "MultiPoint" => Factory.CreateMultiPoint(ReadEach(Coordinates(json), ReadPoint)),
            "LineString" => ReadLine(Coordinates(json)),
            "MultiLineString" => Factory.CreateMultiLineString(ReadEach(Coordinates(json), ReadLine)),
            "GeometryCollection" => ReadCollection(json, depth),
            "Feature" or "FeatureCollection" => throw Refuse($"is a {type}; give its \"geometry\" alone"),
            var other => throw Refuse(
                $"has the unknown type '{other[..Math.Min(other.Length, 40)]}'. GeoJSON has Point, LineString, Polygon, "
                + "their Multi forms and GeometryCollection"),
        };
    }

    private JsonElement Coordinates(JsonElement json) =>
        json.TryGetProperty("coordinates"u8, out var coordinates) ? coordinates : throw Refuse("has no \"coordinates\"");

    private GeometryCollection ReadCollection(JsonElement json, int depth)
    {
        if (depth == MaxNesting)
        {
            throw Refuse($"nests collections more than {MaxNesting} deep");
        }

        return json.TryGetProperty("geometries"u8, out var parts)
            ? Factory.CreateGeometryCollection(ReadEach(parts, part => Read(part, depth + 1)))
            : throw Refuse("is a GeometryCollection with no \"geometries\"");
    }

    private Point ReadPoint(JsonElement json) => Factory.CreatePoint(ReadPosition(json));

    private LineString ReadLine(JsonElement json) =>
        ReadEach(json, ReadPosition) is { Length: >= 2 } positions
            ? Factory.CreateLineString(positions)
            : throw Refuse("has a line of one position; a line needs at least 2");

    private Polygon ReadPolygon(JsonElement json)
    {
        var rings = ReadEach(json, ReadRing);
        return Factory.CreatePolygon(rings[0], rings[1..]);
    }

    private LinearRing ReadRing(JsonElement json)
    {
        var positions = ReadEach(json, ReadPosition);
        if (!isStrict && !positions[0].Equals2D(positions[^1]))
        {
            positions = [.. positions, positions[0]];
        }

        if (positions.Length < 4)
        {
            throw Refuse($"has a ring of {positions.Length} positions; a ring needs at least 4, the last equal to the first");
        }

        return positions[0].Equals2D(positions[^1])
            ? Factory.CreateLinearRing(positions)
            : throw Refuse("has a ring that is not closed: its last position must equal its first");
    }

    private T[] ReadEach<T>(JsonElement json, Func<JsonElement, T> read)
    {
        if (json.ValueKind != JsonValueKind.Array)
        {
            throw Refuse("has coordinates that are not nested as its type requires");
        }

        var length = json.GetArrayLength();
        if (length is 0 or > GeoJson.MaxVertices)
        {
            throw length == 0 ? Refuse("has an empty list where coordinates belong") : TooManyVertices();
        }

        var results = new T[length];
        var index = 0;
        foreach (var element in json.EnumerateArray())
        {
            results[index++] = read(element);
        }

        return results;
    }

    private Coordinate ReadPosition(JsonElement json)
    {
        if (++_vertices > GeoJson.MaxVertices)
        {
            throw TooManyVertices();
        }

        if (json.ValueKind != JsonValueKind.Array || json.GetArrayLength() < 2
            || !TryReadNumber(json[0], out var x) || !TryReadNumber(json[1], out var y))
        {
            throw Refuse("has a position that is not [longitude, latitude] in numbers, or is not nested as its type requires");
        }

        if (!isStrict)
        {
            return new Coordinate(x, y);
        }

        if (Math.Abs(x) > Footprints.MaxLongitude || Math.Abs(y) > 90 + PoleTolerance)
        {
            throw Refuse($"has the impossible position [{x}, {y}]. Give longitude, then latitude, in WGS 84 degrees");
        }

        return new Coordinate(x, Math.Clamp(y, -90, 90));
    }

    private static bool TryReadNumber(JsonElement json, out double value)
    {
        value = 0;
        return json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out value) && double.IsFinite(value);
    }

    private InputException TooManyVertices() => Refuse($"has more than {GeoJson.MaxVertices:N0} vertices. Simplify it");

    private InputException Refuse(string cause) => new(field, $"'{field}' {cause}.");
}
