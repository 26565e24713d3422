using System.Globalization;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Rasters;

/// <summary>
/// How large a grid's pixels are on the ground. In degrees and in Web Mercator that changes with latitude. Other projections
/// are taken at their word, and their pixels as square.
/// </summary>
internal sealed partial class GroundScale
{
    private const int WebMercator = 3857;

    // WGS 84. The Earth's other ellipsoids differ by far less than a pixel in a plot.
    private const double EquatorRadius = 6_378_137;
    private const double EccentricitySquared = 0.00669437999014;

    private readonly RasterGrid _grid;

    /// <summary>The radians in one unit of a geographic CRS; null for a projected one.</summary>
    private readonly double? _unitRadians;

    private GroundScale(RasterGrid grid, double? unitRadians)
    {
        _grid = grid;
        _unitRadians = unitRadians;
    }

    /// <summary>Null when the grid does not tell.</summary>
    public static GroundScale? Of(RasterGrid grid)
    {
        if (grid.PixelMetres is { } metres)
        {
            return metres > 0 ? new(grid, unitRadians: null) : null;
        }

        return grid is { IsGeoreferenced: true, Transform.IsInvertible: true }
            && double.TryParse(AngleUnit().Match(grid.Wkt).Groups[1].Value, CultureInfo.InvariantCulture, out var radians)
            && radians > 0
                ? new(grid, radians)
                : null;
    }

    /// <summary>The width and height in metres of the pixel in the middle of a row. Null for a row that is past a pole.</summary>
    public (double Width, double Height)? PixelAt(double row)
    {
        if (_grid.Transform is not { } transform || (_unitRadians is null && _grid.Epsg != WebMercator))
        {
            return (_grid.PixelMetres!.Value, _grid.PixelMetres.Value);
        }

        var y = transform.ToWorld(_grid.Width / 2.0, row).Y;
        var latitude = (y * _unitRadians) ?? Math.Atan(Math.Sinh(y / EquatorRadius));
        if (Math.Abs(latitude) >= Math.PI / 2)
        {
            return null;
        }

        // The metres in a radian of longitude and of latitude, and from those the metres in a unit of x and of y.
        var (sin, cos) = Math.SinCos(latitude);
        var bulge = 1 - (EccentricitySquared * sin * sin);
        var perLongitude = EquatorRadius * cos / Math.Sqrt(bulge);
        var perLatitude = EquatorRadius * (1 - EccentricitySquared) / (bulge * Math.Sqrt(bulge));
        var east = perLongitude * (_unitRadians ?? 1 / EquatorRadius);
        var north = perLatitude * (_unitRadians ?? cos / EquatorRadius);
        return (
            double.Hypot(transform.XPerColumn * east, transform.YPerColumn * north),
            double.Hypot(transform.XPerRow * east, transform.YPerRow * north));
    }

    /// <summary>The unit of a geographic CRS's axes, in either version of WKT. It is nearly always the degree.</summary>
    [GeneratedRegex("""(?:\bCS\[ellipsoidal.*?ANGLEUNIT|^GEOGCS.*?UNIT)\["[^"]*",\s*([^,\]]+)""", RegexOptions.Singleline)]
    private static partial Regex AngleUnit();
}
