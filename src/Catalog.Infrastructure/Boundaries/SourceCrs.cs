using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>The CRS of a boundary layer. It converts to WGS 84, and says why when coordinates cannot be in it.</summary>
internal sealed partial class SourceCrs(Projection? projection, bool isGeographic)
{
    public const string LonLat = "EPSG:4326";

    /// <summary>It names no code, since a wrong one would put the fields in another country without an error.</summary>
    private const string Remedy = "Ask the file's source which CRS it is in, and give that EPSG code as 'crs' (--crs).";
    private const int MaxWktLength = 20_000;

    /// <summary>How far, in the CRS's units, a point may land from itself after a trip to WGS 84 and back.</summary>
    private const double RoundTripTolerance = 1000;

    public static SourceCrs Of(SourceLayer layer, BoundaryOptions options)
    {
        if (options.Crs is { } given)
        {
            return OfCode(EpsgCode(given) ?? throw new InputException("crs", "'crs' must be an EPSG code, such as EPSG:32633."));
        }

        var named = layer.Crs?.Trim() ?? "";
        if (named.Length == 0 && layer.MayBeLonLat)
        {
            return OfCode(4326);
        }

        if (named.Length == 0)
        {
            throw new InputException("crs", $"{layer.Name} {layer.MissingCrs}, so its coordinates cannot be placed. {Remedy}");
        }

        return EpsgCode(named) is { } code ? OfCode(code) : OfWkt(named, layer.Name);
    }

    /// <summary>The code in any usual spelling: 4258, EPSG:4258, its URN or its URL. These are read, never fetched.</summary>
    public static int? EpsgCode(string name) =>
        name.EndsWith("CRS84", StringComparison.OrdinalIgnoreCase) ? 4326
        : EpsgName().Match(name.Trim()) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, provider: null)
        : null;

    public Geometry ToLonLat(Geometry source, string place, bool swapAxes)
    {
        var geometry = source.Copy();
        var points = geometry.Coordinates.Distinct<Coordinate>(ReferenceEqualityComparer.Instance).ToArray();
        if (swapAxes)
        {
            Array.ForEach(points, point => (point.X, point.Y) = (point.Y, point.X));
        }

        var x = Array.ConvertAll(points, point => point.X);
        var y = Array.ConvertAll(points, point => point.Y);
        if (!isGeographic && source.Area < 1e-2 && Array.TrueForAll(points, point => IsDegrees(point.X, point.Y)))
        {
            throw new InputException("crs", $"{place} has coordinates in degrees, but its CRS is projected. {Remedy}");
        }

        projection?.ToLonLat(x, y);
        for (var i = 0; i < points.Length; i++)
        {
            if (!IsDegrees(x[i], y[i]) || (isGeographic && !IsDegrees(points[i].X, points[i].Y))
                || (i == 0 && !isGeographic && !ReturnsTo(points[0], x[0], y[0])))
            {
                throw Impossible(points[i], place, swapAxes);
            }

            (points[i].X, points[i].Y) = (x[i], y[i]);
        }

        geometry.GeometryChanged();
        return GeoJson.Factory.CreateGeometry(geometry);
    }

    private static bool IsDegrees(double x, double y) => Math.Abs(x) <= 360 && Math.Abs(y) <= 90;

    private static SourceCrs OfCode(int code) => code == 4326 ? new(null, isGeographic: true) : OfTrustedWkt(Crs.WktOf(code));

    private static SourceCrs OfTrustedWkt(string wkt) => new(Projection.For(wkt), Crs.IsGeographic(wkt));

    /// <summary>Well-known text can carry PROJ strings and grid files, which PROJ would open. Those never reach it.</summary>
    private static SourceCrs OfWkt(string text, string layer)
    {
        var wkt = text.Length <= MaxWktLength ? Extension().Replace(text, "") : "";
        if (WebMercator().IsMatch(wkt))
        {
            return OfCode(3857);
        }

        try
        {
            if (NamesAFile().IsMatch(wkt))
            {
                throw new InputException("crs", "It refers to other files.");
            }

            return wkt.Contains('[')
                ? OfTrustedWkt(wkt)
                : throw new InputException("crs", "It is no EPSG code or well-known text.");
        }
        catch (InputException error)
        {
            throw new InputException(
                "crs", $"{layer} has the unusable CRS {Quoting.Quote(text)}. {error.Message} {Remedy}", error);
        }
    }

    private bool ReturnsTo(Coordinate source, double longitude, double latitude)
    {
        var (x, y) = projection!.FromLonLat(longitude, latitude);
        return double.Hypot(x - source.X, y - source.Y) < RoundTripTolerance || Math.Abs(longitude) > 170;
    }

    private InputException Impossible(Coordinate point, string place, bool wereSwapped)
    {
        var start = $"{place} has the impossible coordinates ({point.X}, {point.Y})";
        if (!isGeographic)
        {
            return new InputException("crs", $"{start}, which lie outside its CRS. {Remedy}");
        }

        if (!IsDegrees(point.Y, point.X))
        {
            return new InputException(
                "crs",
                $"{start}, which are not degrees: they are probably metres, and the file's CRS is missing or wrong. {Remedy}");
        }

        var advice = wereSwapped
            ? "Leave out 'swap_axes' (--swap-axes)."
            : "If the file has latitude first, import it with swap_axes=true (--swap-axes), or save it with longitude first.";
        return new InputException(
            "swap_axes", $"{start}, whose latitude is beyond the pole: longitude and latitude may be swapped. {advice}");
    }

    [GeneratedRegex(
        @"^(?:[\w:/.-]*EPSG[\w:/.]*[:/#]|EPSG ?)?([0-9]{4,6})$", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex EpsgName();

    [GeneratedRegex(""",\s*EXTENSION\s*\[\s*"[^"]*"\s*,\s*"[^"]*"\s*\]""", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();

    /// <summary>Older text defines Web Mercator only in its extension.</summary>
    [GeneratedRegex("""^PROJCS\["[^"]*(Pseudo.Mercator|Google.Maps)""", RegexOptions.IgnoreCase)]
    private static partial Regex WebMercator();

    [GeneratedRegex(
        """(proj|init|grids?|file|model)\s*=|EXTENSION\s*[\[(]|PARAMETERFILE|GEOIDMODEL|["“]PROJ[ -]""", RegexOptions.IgnoreCase)]
    private static partial Regex NamesAFile();
}
