using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using NetTopologySuite;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Geo;

/// <summary>GeoJSON geometries (RFC 7946), read and written. The catalog is flat, so heights are accepted and dropped.</summary>
public static class GeoJson
{
    /// <summary>The most positions in one geometry. A detailed country outline has about a tenth of this.</summary>
    public const int MaxVertices = 500_000;

    /// <summary>
    /// Makes longitude and latitude geometries (SRID 4326), with the overlay that does not fail on near misses.
    /// </summary>
    public static GeometryFactory Factory { get; } = new NtsGeometryServices(GeometryOverlay.NG).CreateGeometryFactory(4326);

    /// <summary>Reads a geometry in degrees, as written. Pass the result to <see cref="Footprints"/> before using it.</summary>
    /// <param name="field">The name that errors give for this value.</param>
    public static Geometry Read(JsonElement json, string field) => new GeoJsonReader(field, isStrict: true).Read(json);

    /// <summary>Reads a geometry whose coordinates may be in any unit, and closes its rings if they are open.</summary>
    public static Geometry ReadLoosely(JsonElement json, string field) => new GeoJsonReader(field, isStrict: false).Read(json);

    /// <summary>Writes a geometry, with outer rings anticlockwise and holes clockwise.</summary>
    public static void Write(Utf8JsonWriter writer, Geometry geometry)
    {
        writer.WriteStartObject();
        writer.WriteString("type", geometry is LinearRing ? Geometry.TypeNameLineString : geometry.GeometryType);
        if (geometry.OgcGeometryType == OgcGeometryType.GeometryCollection)
        {
            writer.WriteStartArray("geometries");
            foreach (var part in ((GeometryCollection)geometry).Geometries)
            {
                Write(writer, part);
            }

            writer.WriteEndArray();
        }
        else
        {
            writer.WritePropertyName("coordinates");
            WriteCoordinates(writer, geometry);
        }

        writer.WriteEndObject();
    }

    public static JsonObject ToNode(Geometry geometry)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            Write(writer, geometry);
        }

        return JsonNode.Parse(buffer.WrittenSpan)!.AsObject();
    }

    private static void WriteCoordinates(Utf8JsonWriter writer, Geometry geometry)
    {
        writer.WriteStartArray();
        switch (geometry)
        {
            case { IsEmpty: true }:
                break;
            case Point point:
                writer.WriteNumberValue(point.X);
                writer.WriteNumberValue(point.Y);
                break;
            case LineString line:
                WritePositions(writer, line.CoordinateSequence, reversed: false);
                break;
            case Polygon polygon:
                WriteRing(writer, polygon.Shell, anticlockwise: true);
                foreach (var hole in polygon.Holes)
                {
                    WriteRing(writer, hole, anticlockwise: false);
                }

                break;
            case GeometryCollection collection:
                foreach (var part in collection.Geometries)
                {
                    WriteCoordinates(writer, part);
                }

                break;
        }

        writer.WriteEndArray();
    }

    private static void WriteRing(Utf8JsonWriter writer, LinearRing ring, bool anticlockwise)
    {
        writer.WriteStartArray();
        WritePositions(writer, ring.CoordinateSequence, reversed: Orientation.IsCCW(ring.CoordinateSequence) != anticlockwise);
        writer.WriteEndArray();
    }

    private static void WritePositions(Utf8JsonWriter writer, CoordinateSequence positions, bool reversed)
    {
        for (var i = 0; i < positions.Count; i++)
        {
            var index = reversed ? positions.Count - 1 - i : i;
            writer.WriteStartArray();
            writer.WriteNumberValue(positions.GetX(index));
            writer.WriteNumberValue(positions.GetY(index));
            writer.WriteEndArray();
        }
    }
}
