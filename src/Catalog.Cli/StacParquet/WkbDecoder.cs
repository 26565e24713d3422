using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Cli.StacParquet;

/// <summary>
/// Turns well-known binary, ISO's or PostGIS's, into GeoJSON position for position. Our geometry types would drop its heights and
/// turn its rings.
/// </summary>
internal ref struct WkbDecoder(ReadOnlySpan<byte> wkb, Utf8JsonWriter json)
{
    public const int MaxDepth = 16;

    private const uint HasZ = 0x80000000;
    private const uint HasM = 0x40000000;
    private const uint HasSrid = 0x20000000;

    private ReadOnlySpan<byte> _rest = wkb;
    private bool _isBigEndian;
    private int _axes;

    public static JsonNode ToGeoJson(ReadOnlySpan<byte> wkb)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            new WkbDecoder(wkb, writer).WriteGeometry(depth: 0);
        }

        return JsonNode.Parse(buffer.WrittenSpan)!;
    }

    public void WriteGeometry(int depth)
    {
        var type = ReadHeader();
        json.WriteStartObject();
        json.WriteString("type", type.ToString());
        if (type != OgcGeometryType.GeometryCollection)
        {
            json.WritePropertyName("coordinates");
            WriteCoordinates(type);
        }
        else if (depth < MaxDepth)
        {
            json.WriteStartArray("geometries");
            for (var count = ReadWhole(); count > 0; count--)
            {
                WriteGeometry(depth + 1);
            }

            json.WriteEndArray();
        }
        else
        {
            throw Refuse($"holds geometry collections more than {MaxDepth} deep");
        }

        json.WriteEndObject();
    }

    private static InputException Refuse(string cause) => new("geometry", cause);

    private OgcGeometryType ReadHeader()
    {
        var order = Take(1)[0];
        _isBigEndian = order == 0;
        var code = ReadWhole();
        var (dimensions, type) = Math.DivRem(code & ~(HasZ | HasM | HasSrid), 1000);
        if (order > 1 || type is < 1 or > 7 || dimensions > 3)
        {
            throw Refuse("is not the well-known binary of points, lines or polygons");
        }

        if (dimensions > 1 || (code & HasM) != 0)
        {
            throw Refuse("has M values, which GeoJSON cannot hold");
        }

        if ((code & HasSrid) != 0)
        {
            ReadWhole();
        }

        _axes = dimensions == 1 || (code & HasZ) != 0 ? 3 : 2;
        return (OgcGeometryType)type;
    }

    private void WriteCoordinates(OgcGeometryType type)
    {
        json.WriteStartArray();
        if (type == OgcGeometryType.Point)
        {
            WritePosition();
        }
        else
        {
            for (var count = ReadWhole(); count > 0; count--)
            {
                WriteCoordinates(PartOf(type));
            }
        }

        json.WriteEndArray();
    }

    /// <summary>The parts of a multi-geometry have headers of their own. Rings and positions have none.</summary>
    private OgcGeometryType PartOf(OgcGeometryType type)
    {
        if (type is OgcGeometryType.LineString or OgcGeometryType.Polygon)
        {
            return type - 1;
        }

        var part = ReadHeader();
        return part == type - 3 ? part : throw Refuse($"holds a {type} with a {part} in it");
    }

    private void WritePosition()
    {
        Span<double> position = stackalloc double[_axes];
        foreach (ref var value in position)
        {
            value = _isBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(Take(8)) : BitConverter.ToDouble(Take(8));
        }

        // An empty point is stored as NaN, and so is a missing height.
        var known = double.IsNaN(position[0]) ? 0 : double.IsNaN(position[^1]) ? 2 : _axes;
        foreach (var value in position[..known])
        {
            json.WriteReal(value);
        }
    }

    private uint ReadWhole() => _isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Take(4)) : BitConverter.ToUInt32(Take(4));

    private ReadOnlySpan<byte> Take(int length)
    {
        if (_rest.Length < length)
        {
            throw Refuse("holds well-known binary that is cut short");
        }

        var taken = _rest[..length];
        _rest = _rest[length..];
        return taken;
    }
}
