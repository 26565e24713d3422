using System.Runtime.InteropServices;
using System.Text.Json;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>A GeoJSON geometry as ISO well-known binary, position for position.</summary>
internal sealed class WkbGeometry
{
    private static readonly Dictionary<string, OgcGeometryType> Types =
        Enumerable.Range(1, 7).Cast<OgcGeometryType>().ToDictionary(type => type.ToString());

    private readonly List<byte> _bytes = [];
    private readonly int _axes;

    private WkbGeometry(JsonElement geometry)
    {
        _axes = ShortestPosition(geometry) is >= 3 and < int.MaxValue ? 3 : 2;
        TypeName = geometry.StringAt("type") + (HasHeights ? " Z" : "");
    }

    /// <summary>As GeoParquet lists it.</summary>
    public string TypeName { get; }

    public bool HasHeights => _axes == 3;

    public Envelope Envelope { get; } = new();

    /// <summary>False when something was left out: another member, a fourth number, heights that only some have.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>Null for anything but a well-formed geometry.</summary>
    public static WkbGeometry? Of(JsonElement value)
    {
        if (TypeOf(value) is null)
        {
            return null;
        }

        var geometry = new WkbGeometry(value);
        return geometry.TryAdd(value, depth: 0) ? geometry : null;
    }

    public byte[] ToBytes() => [.. _bytes];

    private static OgcGeometryType? TypeOf(JsonElement value) =>
        Types.TryGetValue(value.StringAt("type") ?? "", out var type) ? type : null;

    private static int ShortestPosition(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            return value.TryGetProperty("coordinates", out var parts) || value.TryGetProperty("geometries", out parts)
                ? ShortestPosition(parts)
                : int.MaxValue;
        }

        if (value.ValueKind != JsonValueKind.Array || value.GetArrayLength() == 0)
        {
            return int.MaxValue;
        }

        return value[0].ValueKind == JsonValueKind.Number ? value.GetArrayLength() : value.EnumerateArray().Min(ShortestPosition);
    }

    /// <summary>Other programs refuse a whole file over one ring that is open.</summary>
    private static bool IsRing(JsonElement ring) =>
        ring.GetArrayLength() is >= 4 and var length
        && ring[0][0].GetDouble() == ring[length - 1][0].GetDouble() && ring[0][1].GetDouble() == ring[length - 1][1].GetDouble();

    private bool TryAdd(JsonElement geometry, int depth)
    {
        if (TypeOf(geometry) is not { } type)
        {
            return false;
        }

        IsExact &= geometry.GetPropertyCount() == 2;
        AddHeader(type);
        if (type != OgcGeometryType.GeometryCollection)
        {
            return geometry.TryGetProperty("coordinates", out var coordinates) && TryAddCoordinates(type, coordinates);
        }

        return depth < WkbDecoder.MaxDepth && geometry.TryGetProperty("geometries", out var parts)
            && TryAddEach(parts, part => TryAdd(part, depth + 1));
    }

    private bool TryAddCoordinates(OgcGeometryType type, JsonElement coordinates)
    {
        switch (type)
        {
            case OgcGeometryType.Point:
                return TryAddPosition(coordinates);
            case OgcGeometryType.LineString:
                return TryAddEach(coordinates, TryAddPosition) && coordinates.GetArrayLength() != 1;
            case OgcGeometryType.Polygon:
                return TryAddEach(coordinates, ring => TryAddEach(ring, TryAddPosition) && IsRing(ring));
            default:
                var single = type - 3;
                return TryAddEach(coordinates, part =>
                {
                    AddHeader(single);
                    return TryAddCoordinates(single, part);
                });
        }
    }

    private bool TryAddEach(JsonElement list, Func<JsonElement, bool> tryAdd)
    {
        if (list.ValueKind != JsonValueKind.Array)
        {
            return false;
        }

        _bytes.AddRange(BitConverter.GetBytes(list.GetArrayLength()));
        return list.EnumerateArray().All(tryAdd);
    }

    private bool TryAddPosition(JsonElement position)
    {
        if (RealColumn.ValuesOf(position) is not { } values || values.Length < _axes)
        {
            return false;
        }

        IsExact &= values.Length == _axes;
        Envelope.ExpandToInclude(values[0], values[1]);
        _bytes.AddRange(MemoryMarshal.AsBytes(values.AsSpan(0, _axes)));
        return true;
    }

    private void AddHeader(OgcGeometryType type)
    {
        _bytes.Add(BitConverter.IsLittleEndian ? (byte)1 : (byte)0);
        _bytes.AddRange(BitConverter.GetBytes((int)type + (HasHeights ? 1000 : 0)));
    }
}
