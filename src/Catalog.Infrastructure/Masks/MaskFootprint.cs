using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>Between a mask's valid pixels and a scene's footprint in longitude and latitude, both ways.</summary>
internal static class MaskFootprint
{
    /// <summary>
    /// How far, in degrees, a straight edge in longitude and latitude may stray from the pixels' edge: about 30 m.
    /// </summary>
    private const double Tolerance = 0.0003;
    private const double LongestStep = 10;
    private const int MaxHalvings = 9;

    /// <summary>Longer than any side of a tile or scene, in degrees of latitude.</summary>
    private const double LongestSceneEdge = 2.5;

    /// <summary>The normalized outline of the valid pixels; null when there is none, or the mask is not georeferenced.</summary>
    public static Geometry? Of(RunMask mask, RasterGrid grid) =>
        grid.IsGeoreferenced && ValidOutline.Of(mask) is { } outline ? ToLonLat(outline, new GridProjection(grid)) : null;

    /// <summary>
    /// Turns what lies outside a footprint to fill. A mask that cannot be placed, or a footprint of no area, changes nothing.
    /// </summary>
    internal static RunMask Clip(RunMask mask, RasterGrid grid, Geometry footprint)
    {
        if (!grid.IsGeoreferenced || footprint.Area == 0)
        {
            return mask;
        }

        var projection = new GridProjection(grid);
        var parts = NearRaster(Footprints.Normalize(footprint), grid, projection).OfType<Polygon>();
        var rings = parts.SelectMany(part => part.Holes.Prepend(part.Shell))
            .Select(ring => WithoutLongEdges(ring.Coordinates))
            .ToList();
        var clipped = PolygonSpans.Clip(
            mask, projection.Turns.SelectMany(turn => rings.Select(ring => projection.ToPixels(ring, turn))), "footprint");
        return clipped.ValidPixels > 0 || mask.ValidPixels == 0
            ? clipped
            : throw new InputException(
                "geometry", "The scene's footprint does not overlap its mask. Check that both are of one scene.");
    }

    /// <summary>
    /// Far from its centre a projection folds over, so a footprint much larger than the raster is cut down first.
    /// </summary>
    private static IEnumerable<Geometry> NearRaster(Geometry footprint, RasterGrid grid, GridProjection projection)
    {
        var frame = new Envelope(-0.25 * grid.Width, 1.25 * grid.Width, -0.25 * grid.Height, 1.25 * grid.Height);
        var surroundings = grid.PixelMetres is null ? null : ToLonLat(GeoJson.Factory.ToGeometry(frame), projection);
        var areas = Footprints.Parts(footprint).OfType<Polygon>();
        return areas.SelectMany(area => Footprints.Parts(surroundings is null ? area : area.Intersection(surroundings)));
    }

    /// <summary>
    /// Providers give a scene's corners and mean straight lines on its grid, so short edges stay as they are. Long ones are
    /// straight in longitude and latitude, as GeoJSON has it.
    /// </summary>
    private static List<Coordinate> WithoutLongEdges(Coordinate[] ring)
    {
        var points = new List<Coordinate>();
        foreach (var (from, to) in ring.Zip(ring.Skip(1)))
        {
            var isShort = Distance(from, to) <= LongestSceneEdge && Math.Abs(to.X - from.X) <= 3 * LongestStep;
            var steps = isShort ? 1 : 64;
            points.AddRange(
                Enumerable.Range(0, steps).Select(step => new LineSegment(from, to).PointAlong((double)step / steps)));
        }

        return points;
    }

    private static Geometry? ToLonLat(Geometry outline, GridProjection projection)
    {
        var polygons = new List<Polygon>();
        foreach (var part in Footprints.Parts(outline).OfType<Polygon>())
        {
            var corners = part.Shell.Coordinates;
            var places = projection.ToLonLat(corners);
            var points = new List<Coordinate>();
            for (var i = 0; i + 1 < corners.Length; i++)
            {
                AddEdge((corners[i], places[i]), (corners[i + 1], places[i + 1]), projection, points, MaxHalvings);
            }

            if (GridProjection.Ring(points) is { } ring)
            {
                polygons.Add(GeoJson.Factory.CreatePolygon(ring));
            }
        }

        return polygons.Count == 0 ? null : Footprints.Normalize(GeoJson.Factory.BuildGeometry(polygons));
    }

    /// <summary>
    /// Adds an edge's start, and halves the edge for as long as projecting bends it: seldom, except near a pole.
    /// </summary>
    private static void AddEdge(
        (Coordinate Pixel, Coordinate Place) from,
        (Coordinate Pixel, Coordinate Place) to,
        GridProjection projection,
        List<Coordinate> points,
        int halvings)
    {
        var pixel = new LineSegment(from.Pixel, to.Pixel).MidPoint;
        var place = projection.ToLonLat([pixel])[0];
        var east = Math.IEEERemainder(to.Place.X - from.Place.X, 360);
        var straight = new Coordinate(from.Place.X + (east / 2), (from.Place.Y + to.Place.Y) / 2);
        if (halvings == 0 || (Math.Abs(east) <= LongestStep && Distance(place, straight) <= Tolerance))
        {
            points.Add(from.Place);
            return;
        }

        AddEdge(from, (pixel, place), projection, points, halvings - 1);
        AddEdge((pixel, place), to, projection, points, halvings - 1);
    }

    /// <summary>Roughly, in degrees of latitude, the short way round.</summary>
    private static double Distance(Coordinate a, Coordinate b) =>
        double.Hypot(Math.IEEERemainder(a.X - b.X, 360) * Math.Cos(double.DegreesToRadians((a.Y + b.Y) / 2)), a.Y - b.Y);
}
