using NetTopologySuite.Geometries;

namespace Catalog.Domain.Providers;

/// <summary>
/// UTM on WGS 84 back to longitude and latitude, by Krüger's series to the third order: good to a millimetre within a zone.
/// Tile metadata needs only this one projection, and is read in processes that never load GDAL.
/// </summary>
internal static class Utm
{
    private const double N = 1 / ((2 * 298.257223563) - 1);
    private const double ScaledRadius = 0.9996 * 6378137 / (1 + N) * (1 + (N * N / 4) + (N * N * N * N / 64));

    /// <summary>A straight edge of a tile bends on the globe, so it is followed in steps no longer than this.</summary>
    private const double StepMetres = 15_000;

    private static readonly double[] Beta =
        [(N / 2) - (2 * N * N / 3) + (37 * N * N * N / 96), (N * N / 48) + (N * N * N / 15), 17 * N * N * N / 480];

    private static readonly double[] Delta =
        [(2 * N) - (2 * N * N / 3) - (2 * N * N * N), (7 * N * N / 3) - (8 * N * N * N / 5), 56 * N * N * N / 15];

    /// <summary>
    /// The code in a name such as EPSG:32633 or urn:ogc:def:crs:EPSG:8.8.1:32633; null unless it is a UTM zone.
    /// </summary>
    public static int? CodeIn(string? name) =>
        int.TryParse(name?.Split(':')[^1], out var code) && code is (>= 32601 and <= 32660) or (>= 32701 and <= 32760)
            ? code
            : null;

    /// <summary>The footprint of an open or closed ring of eastings and northings.</summary>
    public static Geometry? Outline(IReadOnlyList<Coordinate> ring, int epsg, string file)
    {
        if (!ring.All(point => point is { X: >= -500_000 and <= 1_500_000, Y: >= -10_000_000 and <= 10_500_000 }))
        {
            throw new InputException(file, $"{file} places its tile outside its UTM zone.");
        }

        var points =
            from index in Enumerable.Range(0, ring.Count)
            let edge = new LineSegment(ring[index], ring[(index + 1) % ring.Count])
            let steps = (int)Math.Ceiling(edge.Length / StepMetres)
            from step in Enumerable.Range(0, steps)
            select ToGeographic(edge.PointAlong((double)step / steps), epsg);
        return Outlines.From(points.Select(point => ((double?)point.X, (double?)point.Y)), file);
    }

    public static Coordinate ToGeographic(Coordinate point, int epsg)
    {
        var north = (point.Y - (epsg > 32700 ? 10_000_000 : 0)) / ScaledRadius;
        var east = (point.X - 500_000) / ScaledRadius;
        var xi = north - Series(Beta, k => Math.Sin(k * north) * Math.Cosh(k * east));
        var eta = east - Series(Beta, k => Math.Cos(k * north) * Math.Sinh(k * east));
        var conformal = Math.Asin(Math.Sin(xi) / Math.Cosh(eta));
        var latitude = double.RadiansToDegrees(conformal + Series(Delta, k => Math.Sin(k * conformal)));
        var longitude = (epsg % 100 * 6) - 183 + double.RadiansToDegrees(Math.Atan2(Math.Sinh(eta), Math.Cos(xi)));
        return new Coordinate(Math.Round(Math.IEEERemainder(longitude, 360), 7), Math.Round(latitude, 7));
    }

    private static double Series(double[] coefficients, Func<int, double> term) =>
        coefficients.Select((coefficient, index) => coefficient * term(2 * (index + 1))).Sum();
}
