using NetTopologySuite.Geometries;

namespace Catalog.Domain.Geo;

/// <summary>
/// Tells a ring that was traced on the globe, as a satellite's swath is, from one that was drawn on the flat map. On the globe a
/// ring has two sides, and the swath is the smaller. Providers wind rings either way, so the winding cannot tell.
/// </summary>
/// <remarks>A path is a ring whose longitudes run on past ±180° where the ring jumps.</remarks>
internal static class Swaths
{
    /// <summary>In degrees of arc. A longer edge is the side of a box round the world.</summary>
    private const double LongestEdge = 100;

    /// <summary>
    /// In degrees of arc. An edge that jumps more than a quarter turn of longitude is meant to run across the map, unless it is
    /// this short, as it is beside a pole.
    /// </summary>
    private const double LongestWideJump = 30;

    /// <summary>The edge of even the widest swath over a pole passes beyond this latitude.</summary>
    private const double NearPole = 60;

    /// <summary>In degrees. The corners of a box that was reprojected are a little askew.</summary>
    private const double BoxTolerance = 0.1;

    public static bool IsTracedOnGlobe(Coordinate[] ring, Coordinate[] path)
    {
        if (IsBox(ring) || IsBox(path) || Array.Exists(ring, point => Math.Abs(point.Y) == 90))
        {
            return false;
        }

        for (var i = 1; i < ring.Length; i++)
        {
            var jumps = Math.Abs(ring[i].X - ring[i - 1].X) > 180;
            var step = Math.Abs(path[i].X - path[i - 1].X);
            var longest = jumps && step > 90 ? LongestWideJump : LongestEdge;
            if (step > 180 || Arc(ring[i - 1], ring[i]) > longest)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The latitude of the pole on the smaller side of a path that goes round the Earth.</summary>
    public static double PoleOf(Coordinate[] path) => ShareAboveEquator(path) * (path[^1].X - path[0].X) < 0 ? -90 : 90;

    /// <summary>Whether a path that goes round the Earth belongs to its pole. The hull of all the continents does not.</summary>
    public static bool SurroundsPole(Coordinate[] path)
    {
        var side = Math.Sign(PoleOf(path));
        var towards = path.Max(point => side * point.Y);
        var away = path.Max(point => -side * point.Y);
        return towards >= NearPole || towards > away;
    }

    /// <summary>Whether a closed path encloses the Earth but for a swath from pole to pole.</summary>
    public static bool IsInsideOut(Coordinate[] path)
    {
        var box = new Envelope(path);
        return box.MaxY >= NearPole && box.MinY <= -NearPole && Math.Abs(ShareAboveEquator(path)) > 0.5;
    }

    /// <summary>
    /// The share of the globe between a path and the equator, which counts as negative in the south or going west. For a closed
    /// path, that leaves what it encloses.
    /// </summary>
    private static double ShareAboveEquator(Coordinate[] path)
    {
        var sum = 0.0;
        for (var i = 1; i < path.Length; i++)
        {
            var (from, to) = (path[i - 1], path[i]);

            // Simpson's rule, for the mean sine of the latitude along the edge.
            var height = (Sin(from.Y) + (4 * Sin((from.Y + to.Y) / 2)) + Sin(to.Y)) / 6;
            sum += height * (to.X - from.X);
        }

        return sum / 720;
    }

    /// <summary>Whether every edge runs along a side of the points' bounding box.</summary>
    private static bool IsBox(Coordinate[] points)
    {
        static bool AreAt(double side, double from, double to) =>
            Math.Abs(from - side) <= BoxTolerance && Math.Abs(to - side) <= BoxTolerance;

        var box = new Envelope(points);
        return points.Zip(points.Skip(1)).All(edge =>
            AreAt(box.MinX, edge.First.X, edge.Second.X) || AreAt(box.MaxX, edge.First.X, edge.Second.X)
            || AreAt(box.MinY, edge.First.Y, edge.Second.Y) || AreAt(box.MaxY, edge.First.Y, edge.Second.Y));
    }

    /// <summary>The distance on the globe, in degrees.</summary>
    private static double Arc(Coordinate from, Coordinate to)
    {
        var cosine = (Sin(from.Y) * Sin(to.Y)) + (Cos(from.Y) * Cos(to.Y) * Cos(to.X - from.X));
        return double.RadiansToDegrees(Math.Acos(Math.Clamp(cosine, -1, 1)));
    }

    private static double Sin(double degrees) => double.SinPi(degrees / 180);

    private static double Cos(double degrees) => double.CosPi(degrees / 180);
}
