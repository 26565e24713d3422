using Catalog.Domain.Geo;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>Moves rings between a georeferenced grid's pixel coordinates and longitude and latitude.</summary>
internal sealed class GridProjection(RasterGrid grid)
{
    private readonly Projection _projection = Projection.For(grid.Wkt!);
    private readonly GeoTransform _transform = grid.Transform!.Value;

    /// <summary>The values of <c>turns</c> at which a place may lie on the grid.</summary>
    public int[] Turns => _projection.Map.WorldWidth is null ? [0] : [-1, 0, 1];

    /// <summary>To six decimals, which is 10 cm. A point that is off the Earth becomes NaN.</summary>
    public Coordinate[] ToLonLat(IReadOnlyList<Coordinate> pixels)
    {
        var (x, y) = (new double[pixels.Count], new double[pixels.Count]);
        for (var i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = _transform.ToWorld(pixels[i].X, pixels[i].Y);
        }

        _projection.ToLonLat(x, y);
        var points = new Coordinate[x.Length];
        for (var i = 0; i < x.Length; i++)
        {
            // A global grid's outer pixels may overhang the pole by half their size. More than that is no latitude.
            points[i] = Math.Abs(x[i]) <= Footprints.MaxLongitude && Math.Abs(y[i]) <= 91
                ? new Coordinate(Math.Round(x[i], 6), Math.Round(Math.Clamp(y[i], -90, 90), 6))
                : new Coordinate(double.NaN, double.NaN);
        }

        return points;
    }

    /// <summary>Leaves out the points that the grid's projection cannot show.</summary>
    /// <param name="turns">Whole turns round the Earth to add, for a grid that runs past 180°.</param>
    public Coordinate[] ToPixels(IReadOnlyList<Coordinate> lonLat, int turns = 0)
    {
        double[] x = [.. lonLat.Select(point => point.X)], y = [.. lonLat.Select(point => point.Y)];
        _projection.Map.LineFromLonLat(x, y);
        var lap = turns * (_projection.Map.WorldWidth ?? 0);
        return x.Zip(y, (east, north) => _transform.ToPixel(east + lap, north))
            .Select(pixel => new Coordinate(pixel.Column, pixel.Row))
            .Where(pixel => pixel.IsValid)
            .ToArray();
    }

    /// <summary>A closed ring of the points that are on the Earth, or null when too few are.</summary>
    public static LinearRing? Ring(IEnumerable<Coordinate> lonLat)
    {
        var points = new CoordinateList([.. lonLat.Where(point => point.IsValid)], allowRepeated: false);
        points.CloseRing();
        return points.Count < 4 ? null : GeoJson.Factory.CreateLinearRing(points.ToCoordinateArray());
    }
}
