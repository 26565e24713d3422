using System.Collections.Concurrent;
using Catalog.Domain;
using Catalog.Domain.Fields;
using static Catalog.Infrastructure.Gdal.GdalNative;

namespace Catalog.Infrastructure.Gdal;

/// <summary>
/// Converts between one CRS and WGS 84, always with x (easting, longitude) first. Safe to share between threads.
/// A point that has no image in the other system becomes NaN.
/// </summary>
internal sealed unsafe class Projection
{
    private const int CacheLimit = 512;

    // Setting up a transformation takes milliseconds, and an archive uses few systems.
    private static readonly ConcurrentDictionary<string, Projection> ByWkt = new();
    private static readonly ConcurrentDictionary<int, string> WktByEpsg = new();

    private readonly Lock _lock = new();
    private readonly TransformationHandle _toLonLat;
    private readonly TransformationHandle _fromLonLat;

    private Projection(string wkt)
    {
        GdalLibrary.EnsureLoaded();
        var crs = OSRNewSpatialReference(wkt);
        if (crs == 0)
        {
            throw new InputException("crs", "The coordinate reference system is not valid well-known text.");
        }

        var lonLat = OSRNewSpatialReference(WktByEpsg.GetOrAdd(4326, Crs.WktOf));
        OSRSetAxisMappingStrategy(crs, LongitudeFirst);
        OSRSetAxisMappingStrategy(lonLat, LongitudeFirst);
        _toLonLat = OCTNewCoordinateTransformation(crs, lonLat);
        _fromLonLat = OCTNewCoordinateTransformation(lonLat, crs);
        var isGeographic = OSRIsGeographic(crs) != 0;
        OSRRelease(crs);
        OSRRelease(lonLat);
        if (_toLonLat.IsInvalid || _fromLonLat.IsInvalid)
        {
            throw new InputException("crs", "The coordinate reference system cannot be converted to longitude and latitude.");
        }

        Map = new MapProjection(FromLonLat, ToLonLat, isGeographic ? 360 : CylinderWidth());
    }

    /// <summary>This projection as the domain takes it.</summary>
    public MapProjection Map { get; }

    /// <exception cref="InputException">The text is no CRS, or one that is not on Earth.</exception>
    public static Projection For(string wkt)
    {
        if (ByWkt.TryGetValue(wkt, out var known))
        {
            return known;
        }

        if (ByWkt.Count >= CacheLimit)
        {
            ByWkt.Clear();
        }

        return ByWkt.GetOrAdd(wkt, new Projection(wkt));
    }

    public static Projection For(int epsg) => For(WktByEpsg.GetOrAdd(epsg, Crs.WktOf));

    /// <summary>Converts points in place.</summary>
    public void ToLonLat(Span<double> x, Span<double> y) => Transform(_toLonLat, x, y);

    /// <summary>Converts points in place.</summary>
    public void FromLonLat(Span<double> x, Span<double> y) => Transform(_fromLonLat, x, y);

    public (double Lon, double Lat) ToLonLat(double x, double y)
    {
        ToLonLat(new Span<double>(ref x), new Span<double>(ref y));
        return (x, y);
    }

    public (double X, double Y) FromLonLat(double lon, double lat)
    {
        FromLonLat(new Span<double>(ref lon), new Span<double>(ref lat));
        return (lon, lat);
    }

    /// <summary>The width of the world if a degree of longitude is equally wide everywhere, as in Mercator; else null.</summary>
    private double? CylinderWidth()
    {
        // Three steps of half a degree, placed so that no usual edge of a map falls inside one.
        Span<double> x = [10.25, 10.75, 130.25, 130.75, -110.75, -110.25];
        Span<double> y = [0, 0, 50, 50, -30, -30];
        FromLonLat(x, y);
        var step = x[1] - x[0];
        var isEven = Math.Abs(((x[3] - x[2]) / step) - 1) < 1e-8 && Math.Abs(((x[5] - x[4]) / step) - 1) < 1e-8;
        return isEven ? Math.Abs(720 * step) : null;
    }

    private void Transform(TransformationHandle transformation, Span<double> x, Span<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        var succeeded = x.Length <= 256 ? stackalloc int[x.Length] : new int[x.Length];
        lock (_lock)
        {
            fixed (double* xs = x, ys = y)
            fixed (int* flags = succeeded)
            {
                _ = OCTTransformEx(transformation, x.Length, xs, ys, null, flags);
            }
        }

        for (var i = 0; i < x.Length; i++)
        {
            if (succeeded[i] == 0 || !double.IsFinite(x[i] + y[i]))
            {
                x[i] = y[i] = double.NaN;
            }
        }
    }
}
