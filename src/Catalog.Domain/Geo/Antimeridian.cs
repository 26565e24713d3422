using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Catalog.Domain.Geo;

/// <summary>
/// Decides whether an edge that spans more than 180° of longitude means what it says or jumps across 180°, and cuts there.
/// </summary>
/// <param name="surelyAJump">Ends closer than this across 180° are a jump whichever way their ring winds.</param>
/// <param name="expectsSwaths">Whether a ring that makes sense on the flat map may yet have been traced on the globe.</param>
internal sealed class Antimeridian(double surelyAJump, bool expectsSwaths)
{
    /// <summary>Ends farther apart than this across 180° are a jump only where nothing else makes sense.</summary>
    private const double LongestJump = 90;

    /// <summary>A ring taller than this is a box round the world, such as -179.9 to 179.9, and not a sliver on 180°.</summary>
    private const double WorldHeight = 100;

    /// <summary>A ring that goes round the Earth wholly beyond this latitude encloses the pole.</summary>
    private const double PolarLatitude = 50;

    private static readonly GeometryFactory Factory = GeoJson.Factory;

    public static Antimeridian ForFootprints { get; } = new(surelyAJump: LongestJump, expectsSwaths: true);

    public static Antimeridian ForSearchAreas { get; } = new(surelyAJump: 20, expectsSwaths: false);

    public static double Wrap(double longitude) =>
        Math.Abs(longitude) <= 180 ? longitude : longitude - (360 * Math.Round(longitude / 360));

    /// <summary>The valid pieces, within ±180°, of one point, line or polygon.</summary>
    public Geometry Cut(Geometry part) => part switch
    {
        Polygon polygon => CutPolygon(polygon),
        LineString line => Fold(Factory.CreateLineString(Unwrap(line.Coordinates, surelyAJump))),
        _ => Factory.CreatePoint(new Coordinate(Wrap(part.Coordinate.X), part.Coordinate.Y)),
    };

    private Geometry CutPolygon(Polygon polygon)
    {
        var area = Fold(Enclosed(polygon.Shell));
        if (area is IPolygonal && LiesOverBothPoles(polygon.Shell))
        {
            area = Factory.ToGeometry(new Envelope(-180, 180, -90, 90)).Difference(area);
        }

        if (polygon.NumInteriorRings == 0 || area is not IPolygonal)
        {
            return area;
        }

        var holes = polygon.Holes.SelectMany(hole => Footprints.Parts(Fold(Enclosed(hole)))).OfType<Polygon>().ToList();
        var rest = holes.Count == 0 ? area : area.Difference(Factory.BuildGeometry(holes).Union());
        return rest.IsEmpty ? area : rest;
    }

    /// <summary>What a ring encloses, on a plane whose longitudes run on past ±180°.</summary>
    private Polygon Enclosed(LinearRing ring)
    {
        var written = ring.Coordinates;
        var path = Unwrap(written, longestJump: 180);
        var circlesTheEarth = !path[0].Equals2D(path[^1]);
        var polar = written.All(point => point.Y >= PolarLatitude) || written.All(point => point.Y <= -PolarLatitude);
        if (!(circlesTheEarth && polar) && IsMeantAsWritten(ring, circlesTheEarth) && !IsSwath(written, path))
        {
            return Factory.CreatePolygon(written);
        }

        if (!circlesTheEarth)
        {
            return Factory.CreatePolygon(path);
        }

        // The closing edges start at the vertex nearest the pole, where they cannot cross the ring.
        var pole = Swaths.PoleOf(path);
        var start = Array.IndexOf(path, path.MinBy(point => Math.Abs(pole - point.Y)));
        var lap = 360 * Math.Round((path[^1].X - path[0].X) / 360);
        Coordinate[] rim = [.. path[start..], .. path[1..(start + 1)].Select(point => new Coordinate(point.X + lap, point.Y))];
        return Factory.CreatePolygon([.. rim, new(rim[^1].X, pole), new(rim[0].X, pole), rim[0]]);
    }

    private bool IsSwath(Coordinate[] ring, Coordinate[] path) =>
        expectsSwaths && Swaths.IsTracedOnGlobe(ring, path) && (path[0].Equals2D(path[^1]) || Swaths.SurroundsPole(path));

    /// <summary>
    /// The ring of a swath over both poles goes round neither, and on the map it encloses all that is not swath.
    /// </summary>
    private bool LiesOverBothPoles(LinearRing ring)
    {
        var written = ring.Coordinates;
        var path = Unwrap(written, longestJump: 180);
        if (!path[0].Equals2D(path[^1]) || !Swaths.IsInsideOut(path) || !Swaths.IsTracedOnGlobe(written, path))
        {
            return false;
        }

        var jumps = !path.SequenceEqual(written);
        if (!expectsSwaths)
        {
            // Someone may well search most of the world, so only GeoJSON's own winding can say otherwise.
            return jumps && !ring.IsValid && !Orientation.IsCCW(path);
        }

        // A ring that ends at a side of the map was cut there by someone who meant it flat.
        return jumps || (ring.EnvelopeInternal.Width < 360 && !Array.Exists(written, point => Math.Abs(point.X) == 180));
    }

    private bool IsMeantAsWritten(LinearRing ring, bool circlesTheEarth)
    {
        var points = ring.Coordinates;
        var spans = points.Zip(points.Skip(1), (from, to) => Math.Abs(to.X - from.X));
        var jump = spans.Where(span => span > 180).Select(span => Math.Abs(360 - span)).DefaultIfEmpty(0).Max();
        if (!ring.IsValid)
        {
            return jump > LongestJump && !circlesTheEarth;
        }

        return jump is 0 or > LongestJump
            || circlesTheEarth
            || ring.EnvelopeInternal.Height > WorldHeight
            || (jump >= surelyAJump && Orientation.IsCCW(points));
    }

    /// <summary>Adds or takes away whole turns, so that the path goes on where it jumped.</summary>
    private static Coordinate[] Unwrap(Coordinate[] points, double longestJump)
    {
        var path = new Coordinate[points.Length];
        var shift = 0.0;
        for (var i = 0; i < points.Length; i++)
        {
            var step = i == 0 ? 0 : points[i].X - points[i - 1].X;
            if (Math.Abs(step) > 180 && Math.Abs(360 - Math.Abs(step)) < longestJump && !IsEdgeOfTheMap(points, i))
            {
                shift -= 360 * Math.Sign(step);
            }

            path[i] = new Coordinate(points[i].X + shift, points[i].Y);
        }

        return path;
    }

    /// <summary>
    /// Whether the edge that ends at a vertex runs along a pole, or across the whole map from a side along 180°.
    /// </summary>
    private static bool IsEdgeOfTheMap(Coordinate[] points, int end)
    {
        var (from, to) = (points[end - 1], points[end]);
        var (before, after) = (points[end > 1 ? end - 2 : points.Length - 2], points[end < points.Length - 1 ? end + 1 : 1]);
        var meetsASide = (before.X == from.X && before.Y != from.Y) || (after.X == to.X && after.Y != to.Y);
        return Math.Abs(to.X - from.X) == 360 && (Math.Abs(from.Y + to.Y) == 180 || meetsASide);
    }

    /// <summary>Repairs a geometry, cuts it at every 180° it passes and moves the pieces within ±180°.</summary>
    private static Geometry Fold(Geometry unwrapped)
    {
        var valid = Footprints.Repair(unwrapped);
        var box = valid.EnvelopeInternal;
        if (box.MinX >= -180 && box.MaxX <= 180)
        {
            return valid;
        }

        var pieces = new List<Geometry>();
        for (var centre = 360 * Math.Ceiling((box.MinX - 180) / 360); centre - 180 <= box.MaxX; centre += 360)
        {
            var inside = valid.Intersection(Factory.ToGeometry(new Envelope(centre - 180, centre + 180, -91, 91)));
            var moved = AffineTransformation.TranslationInstance(-centre, 0).Transform(inside);
            pieces.AddRange(Footprints.Parts(moved).Where(piece => piece.Dimension == valid.Dimension).Select(Footprints.Repair));
        }

        return Factory.BuildGeometry(pieces).Union();
    }
}
