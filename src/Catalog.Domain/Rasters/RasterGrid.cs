using System.Diagnostics.CodeAnalysis;

namespace Catalog.Domain.Rasters;

/// <summary>The size of a raster and, when it is georeferenced, where its pixels lie.</summary>
/// <param name="Wkt">The CRS as well-known text.</param>
/// <param name="Epsg">The CRS's EPSG code, when it has one.</param>
/// <param name="PixelMetres">The width of a pixel, when the CRS is projected.</param>
public sealed record RasterGrid(
    int Width, int Height, GeoTransform? Transform = null, string? Wkt = null, int? Epsg = null, double? PixelMetres = null)
{
    [MemberNotNullWhen(true, nameof(Transform), nameof(Wkt))]
    public bool IsGeoreferenced => Transform is not null && Wkt is not null;

    /// <summary>The same extent, in another number of pixels.</summary>
    internal RasterGrid Resized(int width, int height)
    {
        double across = (double)Width / width, down = (double)Height / height;
        GeoTransform? transform = Transform is { } t
            ? new(t.OriginX, t.XPerColumn * across, t.XPerRow * down, t.OriginY, t.YPerColumn * across, t.YPerRow * down)
            : null;
        return new(width, height, transform, Wkt, Epsg, PixelMetres * across);
    }
}
