using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Tests.Support;

internal static class TestMasks
{
    /// <summary>
    /// Writes a synthetic Fmask GeoTIFF (0 fill, 1 clear, 2 cloud, 3 shadow, 4 snow) of 30 m pixels near 15°E, 46°N.
    /// </summary>
    /// <returns>The path with @ in front, ready to upload.</returns>
    public static string Write(string path, Func<int, int, int> classAt, int size = 200)
    {
        var pixels = Enumerable.Range(0, size * size).Select(index => (byte)classAt(index % size, index / size)).ToArray();
        RasterWriter.Write<byte>(path, Crs.Grid(32633, size, size, GeoTransform.NorthUp(500_000, 5_100_000, 30)), [pixels]);
        return $"@{path}";
    }
}
