namespace Catalog.Domain.Rasters;

/// <summary>
/// The affine map from pixel coordinates to a raster's CRS, with its members in GDAL's order. Pixel coordinates start at the
/// top left corner of the top left pixel, so that pixel's centre is (0.5, 0.5).
/// </summary>
public readonly record struct GeoTransform(
    double OriginX, double XPerColumn, double XPerRow, double OriginY, double YPerColumn, double YPerRow)
{
    /// <summary>False when the pixels have no area, or a member is not a finite number.</summary>
    public bool IsInvertible => double.IsNormal(Determinant) && double.IsFinite(OriginX + OriginY);

    /// <summary>The length of a pixel along a row, in the units of the CRS.</summary>
    public double PixelWidth => double.Hypot(XPerColumn, YPerColumn);

    private double Determinant => (XPerColumn * YPerRow) - (XPerRow * YPerColumn);

    public static GeoTransform NorthUp(double left, double top, double pixelSize) => new(left, pixelSize, 0, top, 0, -pixelSize);

    public (double X, double Y) ToWorld(double column, double row) =>
        (OriginX + (column * XPerColumn) + (row * XPerRow), OriginY + (column * YPerColumn) + (row * YPerRow));

    public (double Column, double Row) ToPixel(double x, double y)
    {
        var (dx, dy) = (x - OriginX, y - OriginY);
        return (((dx * YPerRow) - (dy * XPerRow)) / Determinant, ((dy * XPerColumn) - (dx * YPerColumn)) / Determinant);
    }
}
