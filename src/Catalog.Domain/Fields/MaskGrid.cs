using Catalog.Domain.Rasters;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Fields;

/// <summary>Converts points in place between two coordinate systems. A point with no image becomes NaN.</summary>
internal delegate void PointConverter(Span<double> x, Span<double> y);

/// <summary>A coordinate reference system, as the conversions to and from WGS 84.</summary>
/// <param name="WorldWidth">After how much x repeats, as it does in degrees and in Mercator. Null where it does not.</param>
internal sealed record MapProjection(PointConverter FromLonLat, PointConverter ToLonLat, double? WorldWidth)
{
    /// <summary>
    /// Converts a line in place. Where it leaves the map on one side, it runs on and does not jump to the other.
    /// </summary>
    public void LineFromLonLat(Span<double> x, Span<double> y)
    {
        FromLonLat(x, y);
        for (var i = 1; i < x.Length; i++)
        {
            x[i] += LapBetween(x[i], x[i - 1]);
        }
    }

    /// <summary>The whole widths of the world that bring one x nearest to another.</summary>
    public double LapBetween(double from, double to) =>
        WorldWidth is { } width && double.IsFinite(to) ? width * Math.Round((to - from) / width) : 0;
}

/// <summary>Where a mask's pixels lie. Scenes of one tile have equal grids, and so share the work of placing a field.</summary>
internal sealed record MaskGrid(int Width, int Height, GeoTransform Transform, MapProjection Projection)
{
    /// <summary>What to add to an x to bring it to the raster's side of 180°.</summary>
    internal double LapTo(double x) => Projection.LapBetween(x, Transform.ToWorld(Width / 2.0, Height / 2.0).X);

    /// <summary>The pixels that a box in the grid's CRS touches, and one more all round.</summary>
    internal PixelWindow WindowAround(Envelope box)
    {
        var lap = LapTo((box.MinX + box.MaxX) / 2);
        var (left, top, right, bottom) = (double.MaxValue, double.MaxValue, double.MinValue, double.MinValue);
        for (var corner = 0; corner < 4; corner++)
        {
            var (x, y) = Transform.ToPixel((corner < 2 ? box.MinX : box.MaxX) + lap, corner % 2 == 0 ? box.MinY : box.MaxY);
            (left, top, right, bottom) = (Math.Min(left, x), Math.Min(top, y), Math.Max(right, x), Math.Max(bottom, y));
        }

        return new PixelWindow((int)Math.Floor(left - 1), (int)Math.Floor(top - 1), (int)(right + 2), (int)(bottom + 2));
    }

    /// <summary>Converts pixel coordinates of another grid into this grid's, in place.</summary>
    internal void TakeFrom(MaskGrid other, Span<double> x, Span<double> y)
    {
        for (var i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = other.Transform.ToWorld(x[i], y[i]);
        }

        if (other.Projection != Projection)
        {
            other.Projection.ToLonLat(x, y);
            Projection.FromLonLat(x, y);
        }

        WorldToPixels(x, y);
    }

    /// <summary>Converts longitudes and latitudes into pixel coordinates, in place.</summary>
    internal void ToPixels(Span<double> x, Span<double> y)
    {
        Projection.FromLonLat(x, y);
        WorldToPixels(x, y);
    }

    /// <summary>Whether pixel coordinates lie on the raster. NaN does not.</summary>
    internal bool Holds(double x, double y) => x >= 0 && x < Width && y >= 0 && y < Height;

    private void WorldToPixels(Span<double> x, Span<double> y)
    {
        for (var i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = Transform.ToPixel(x[i] + LapTo(x[i]), y[i]);
        }
    }
}
