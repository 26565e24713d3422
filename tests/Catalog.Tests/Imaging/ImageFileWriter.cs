using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;

namespace Catalog.Tests.Imaging;

internal static class ImageFileWriter
{
    /// <summary>Writes a synthetic 8-bit GeoTIFF of 30 m pixels near 15°E, 46°N, and returns its path.</summary>
    public static string Image(this TempFolder folder, string name, params Func<int, int, int>[] bands) =>
        folder.Image<byte>(name, (TestImages.Side, TestImages.Side), null, bands);

    public static string Image<T>(
        this TempFolder folder, string name, (int Width, int Height) size, double? nodata, params Func<int, int, int>[] bands)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        var grid = Crs.Grid(32633, size.Width, size.Height, GeoTransform.NorthUp(500_000, 5_100_000, 30));
        var pixels = Array.ConvertAll(
            bands, band => TestImages.Pixels(size.Width, size.Height, (x, y) => T.CreateChecked(band(x, y))));
        RasterWriter.Write(
            folder.File(name), grid, pixels, name.EndsWith(".png", StringComparison.Ordinal) ? "PNG" : "GTiff", null, nodata);
        return folder.File(name);
    }
}
