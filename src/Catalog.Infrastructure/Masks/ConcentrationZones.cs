using System.Buffers;
using System.Text.Json;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Rasters;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;

namespace Catalog.Infrastructure.Masks;

/// <summary>The areas of medium and high cloud concentration, for a map or a GIS.</summary>
internal static class ConcentrationZones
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
        var longestEdge = Math.Max(grid.Width, grid.Height) / 16.0;
        var (zones, isComplete) = ZoneTracer.Trace(analysis.Triangulation, MaxVertices);
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteBoolean("complete", isComplete);
        json.WriteStartArray("features");
        foreach (var zone in zones)
        {
            if (ToLonLat(zone, projection, longestEdge) is { Dimension: Dimension.Surface, IsEmpty: false } geometry)
            {
                WriteFeature(json, zone.Class, geometry);
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private static Geometry? ToLonLat(Zone zone, GridProjection projection, double longestEdge)
    {
        var rings = zone.Rings.ConvertAll(ring => GridProjection.Ring(projection.ToLonLat(Densify(ring, longestEdge))));
        if (rings[0] is not { } shell)
        {
            return null;
        }

        var polygon = GeoJson.Factory.CreatePolygon(shell, [.. rings.Skip(1).OfType<LinearRing>()]);
        return polygon.EnvelopeInternal is { Width: <= 180, MinX: >= -180, MaxX: <= 180 } ? Repair(polygon) : CutAt180(polygon);
    }

    /// <summary>Long edges bend in longitude and latitude.</summary>
    private static List<Coordinate> Densify(Coordinate[] ring, double longestEdge)
    {
        var points = new List<Coordinate>(ring.Length);
        for (var i = 0; i + 1 < ring.Length; i++)
        {
            points.Add(ring[i]);
            var steps = Math.Ceiling(ring[i].Distance(ring[i + 1]) / longestEdge);
            for (var step = 1; step < steps; step++)
            {
                points.Add(new LineSegment(ring[i], ring[i + 1]).PointAlong(step / steps));
            }
        }

        return points;
    }

    /// <summary>Projecting and rounding can fold a sliver over. A triangle cannot be invalid unless it has no area.</summary>
    private static Geometry Repair(Polygon polygon) =>
        (polygon.NumPoints == 4 && polygon.Area > 0) || polygon.IsValid ? polygon : polygon.Buffer(0);

    /// <summary>Two overlays. The general way, kept for the poles, cuts each of what may be thousands of holes.</summary>
    private static Geometry CutAt180(Polygon polygon)
    {
        var eastward = (Polygon)polygon.Copy();
        eastward.Apply(new Eastward());
        eastward.GeometryChanged();
        if (eastward.EnvelopeInternal.Width > 90)
        {
            return Footprints.Normalize(polygon);
        }

        var whole = Repair(eastward);
        var east = AffineTransformation.TranslationInstance(-360, 0).Transform(Between(180, 360));
        return GeoJson.Factory.BuildGeometry(
            [.. Footprints.Parts(Between(0, 180)).Concat(Footprints.Parts(east)).OfType<Polygon>()]);

        Geometry Between(double from, double to) =>
            OverlayNGRobust.Overlay(
                whole, GeoJson.Factory.ToGeometry(new Envelope(from, to, -90, 90)), SpatialFunction.Intersection);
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

    /// <summary>Moves longitudes to the range 0 to 360.</summary>
    private sealed class Eastward : ICoordinateFilter
    {
        public void Filter(Coordinate coord) => coord.X += coord.X < 0 ? 360 : 0;
    }
}
