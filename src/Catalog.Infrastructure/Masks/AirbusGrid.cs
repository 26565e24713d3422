using System.Globalization;
using System.Text.RegularExpressions;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>The grid that an Airbus mask is drawn on, since the file has none of its own.</summary>
/// <param name="Transform">From pixels to the file's coordinates, even where those have no place on the map.</param>
internal sealed partial record AirbusGrid(RasterGrid Grid, GeoTransform Transform, bool IsNorthingFirst = false)
{
    /// <summary>About 5 m for a whole Pléiades scene, which is finer than its clouds are outlined.</summary>
    private const double MostPixels = 16e6;
    private const double LongestSide = 50_000;
    private const double MetresPerDegree = 111_320;

    /// <summary>Null for a product in sensor geometry, whose coordinates are the image's columns and rows.</summary>
    public static int? EpsgOf(GmlDocument document)
    {
        var codes = document.CrsNames.Select(name => EpsgIn(name, document)).Distinct().ToList();
        return codes.Count == 1 ? codes[0] : throw document.Invalid("must name one coordinate reference system in srsName");
    }

    /// <param name="footprint">The scene's, in longitude and latitude, if it is known.</param>
    public static AirbusGrid Over(Envelope extent, int? epsg, Geometry? footprint)
    {
        if (epsg is not { } code)
        {
            var size = PixelSize(extent.Width, extent.Height);
            return Covering(extent, new GeoTransform(extent.MinX, size, 0, extent.MinY, 0, size), epsg: null);
        }

        var isNorthingFirst = Crs.IsNorthingFirst(code) ? TellAxisOrder(extent, code, footprint) : false;
        if (isNorthingFirst == true)
        {
            extent = new Envelope(extent.MinY, extent.MaxY, extent.MinX, extent.MaxX);
        }

        // Pixels are square on the ground, so that the distances between clouds are true.
        var isGeographic = Crs.IsGeographic(Crs.WktOf(code));
        var metresNorth = isGeographic ? MetresPerDegree : 1;
        var metresEast = metresNorth;
        if (isGeographic && isNorthingFirst is not null)
        {
            metresEast *= Math.Max(Math.Cos(double.DegreesToRadians(extent.Centre.Y)), 0.01);
        }

        var metres = PixelSize(extent.Width * metresEast, extent.Height * metresNorth);
        var transform = new GeoTransform(extent.MinX, metres / metresEast, 0, extent.MaxY, 0, -metres / metresNorth);

        // With the order in doubt P still holds, and no place is better than a wrong one.
        var grid = Covering(extent, transform, isNorthingFirst is null ? null : code);
        return grid with { IsNorthingFirst = isNorthingFirst == true };
    }

    public Coordinate ToPixel(Coordinate point)
    {
        var (column, row) = IsNorthingFirst ? Transform.ToPixel(point.Y, point.X) : Transform.ToPixel(point.X, point.Y);
        return new Coordinate(column, row);
    }

    private static int? EpsgIn(string name, GmlDocument document)
    {
        if (name.EndsWith(":image", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        return Code().Match(name.Trim()) is { Success: true } code
            ? int.Parse(code.ValueSpan, CultureInfo.InvariantCulture)
            : throw document.Invalid($"has the srsName {Quoting.Quote(name)}, which holds no EPSG code");
    }

    /// <summary>
    /// Whether the northing comes first, as EPSG says for this system and as not every writer obeys. Null if nothing tells.
    /// </summary>
    private static bool? TellAxisOrder(Envelope extent, int epsg, Geometry? footprint)
    {
        var allowed = footprint is { Area: > 0 } ? footprint.EnvelopeInternal : new Envelope(-180, 180, -90, 90);
        var fitsEastingFirst = Fits(extent.Centre.X, extent.Centre.Y);
        var fitsNorthingFirst = Fits(extent.Centre.Y, extent.Centre.X);
        return fitsEastingFirst == fitsNorthingFirst ? null : fitsNorthingFirst;

        bool Fits(double x, double y)
        {
            var (lon, lat) = Projection.For(epsg).ToLonLat(x, y);
            return allowed.Covers(lon, lat);
        }
    }

    /// <summary>In whole metres, or whole pixels of the image.</summary>
    private static double PixelSize(double width, double height) =>
        Math.Ceiling(Math.Max(Math.Sqrt(width * height / MostPixels), Math.Max(width, height) / LongestSide));

    private static AirbusGrid Covering(Envelope extent, GeoTransform transform, int? epsg)
    {
        var width = (int)Math.Ceiling(extent.Width / transform.XPerColumn);
        var height = (int)Math.Ceiling(extent.Height / Math.Abs(transform.YPerRow));
        return new(epsg is { } code ? Crs.Grid(code, width, height, transform) : new RasterGrid(width, height), transform);
    }

    /// <summary>SPOT writes "32719 WGS84/UTM 19S", Pléiades "urn:ogc:def:crs:EPSG:6.3:32618", and Neo "GDLIB:32622".</summary>
    [GeneratedRegex("^[0-9]{4,5}(?![0-9])|(?<=[:#/])[0-9]{4,5}$")]
    private static partial Regex Code();
}
