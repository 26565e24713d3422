using System.Buffers;
using System.Text.Json;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Rasters;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>The areas of medium and high cloud concentration, for a map or a GIS.</summary>
public static class ConcentrationZones
{
    /// <summary>About a megabyte of GeoJSON.</summary>
    public const int MaxVertices = 40_000;

    /// <summary>
    /// A FeatureCollection with a feature for each zone, largest first, whose <c>concentration</c> is medium or high.
    /// Its <c>complete</c> member is false when the smallest zones and holes were left out. Null without georeferencing.
    /// </summary>
    public static byte[]? ToGeoJson(CloudAnalysis analysis, RasterGrid grid)
    {
        if (!grid.IsGeoreferenced)
        {
            return null;
        }

        var projection = new GridProjection(grid);
        var (zones, isComplete) = ZoneTracer.Trace(analysis.Triangulation, MaxVertices);
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteBoolean("complete", isComplete);
        json.WriteStartArray("features");
        foreach (var zone in zones)
        {
            if (ToLonLat(zone, projection) is { Dimension: Dimension.Surface, IsEmpty: false } geometry)
            {
                WriteFeature(json, zone.Class, geometry);
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private static Geometry? ToLonLat(Zone zone, GridProjection projection)
    {
        var rings = zone.Rings.ConvertAll(ring => GridProjection.Ring(projection.ToLonLat(ring)));
        return rings[0] is { } shell
            ? Footprints.Normalize(GeoJson.Factory.CreatePolygon(shell, [.. rings.Skip(1).OfType<LinearRing>()]))
            : null;
    }

    private static void WriteFeature(Utf8JsonWriter json, Concentration concentration, Geometry geometry)
    {
        json.WriteStartObject();
        json.WriteString("type", "Feature");
        json.WriteStartObject("properties");
        json.WriteString("concentration", concentration == Concentration.High ? "high" : "medium");
        json.WriteEndObject();
        json.WritePropertyName("geometry");
        GeoJson.Write(json, geometry);
        json.WriteEndObject();
    }
}
