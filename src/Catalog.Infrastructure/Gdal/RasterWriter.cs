using System.Runtime.InteropServices;
using Catalog.Domain.Rasters;
using static Catalog.Infrastructure.Gdal.GdalNative;

namespace Catalog.Infrastructure.Gdal;

/// <summary>Writes rasters that fit in memory, and copies of any size.</summary>
internal static unsafe partial class RasterWriter
{
    /// <param name="bands">Each band's pixels, row by row.</param>
    /// <param name="driver">GTiff, COG, JP2OpenJPEG, HFA, PNG or JPEG.</param>
    /// <param name="options">The driver's creation options, such as COMPRESS=DEFLATE.</param>
    public static void Write<T>(
        string path,
        RasterGrid grid,
        IReadOnlyList<T[]> bands,
        string driver = "GTiff",
        IReadOnlyList<string>? options = null,
        double? noData = null,
        IReadOnlyList<string>? names = null)
        where T : unmanaged
    {
        GdalLibrary.EnsureLoaded();
        CPLErrorReset();
        var (width, height, type) = (grid.Width, grid.Height, SampleTypeOf<T>());
        using var memory = GDALCreate(DriverNamed("MEM"), "", width, height, bands.Count, type, null);
        Check(!memory.IsInvalid);
        Check(grid.Transform is not { } transform || GDALSetGeoTransform(memory, &transform) == 0);
        Check(grid.Wkt is null || GDALSetProjection(memory, grid.Wkt) == 0);
        for (var i = 0; i < bands.Count; i++)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(bands[i].Length, (long)width * height);
            var band = GDALGetRasterBand(memory, i + 1);
            GDALSetDescription(band, names?[i] ?? "");
            Check(noData is null || GDALSetRasterNoDataValue(band, noData.Value) == 0);
            fixed (T* pixels = bands[i])
            {
                Check(GDALRasterIO(band, GdalNative.Write, 0, 0, width, height, pixels, width, height, type, 0, 0) == 0);
            }
        }

        using var file = GDALCreateCopy(DriverNamed(driver), Path.GetFullPath(path), memory, 0, [.. options ?? [], null], 0, 0);
        Check(!file.IsInvalid);
    }

    /// <summary>Copies a raster to a GeoTIFF that holds its grid, wherever that was read from.</summary>
    /// <param name="bands">Their numbers, in the order wanted; none for all.</param>
    public static void Copy(Raster raster, IReadOnlyList<int> bands, string path)
    {
        var chosen = bands.SelectMany(band => new[] { "-b", $"{band}" });
        var options = GDALTranslateOptionsNew(
            ["-of", "GTiff", "-co", "COMPRESS=DEFLATE", "-co", "BIGTIFF=IF_SAFER", .. chosen, null], 0);
        CPLErrorReset();
        using var copy = GDALTranslate(Path.GetFullPath(path), raster.Dataset, options, 0);
        GDALTranslateOptionsFree(options);
        Check(!copy.IsInvalid);
        if (raster.Grid is { Transform: { } transform, Wkt: { } wkt })
        {
            Check(GDALSetGeoTransform(copy, &transform) == 0 && GDALSetProjection(copy, wkt) == 0);
        }
    }

    /// <summary>Whether a raster holds its own transform and CRS, so that it needs no side files.</summary>
    public static bool PlacesItself(Raster raster)
    {
        GeoTransform transform;
        return GDALGetGeoTransform(raster.Dataset, &transform) == 0 && GDALGetSpatialRef(raster.Dataset) != 0;
    }

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GDALTranslateOptionsNew(string?[] arguments, nint forProgram);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void GDALTranslateOptionsFree(nint options);

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial DatasetHandle GDALTranslate(string path, DatasetHandle source, nint options, nint isUsageError);

    private static nint DriverNamed(string name) =>
        GDALGetDriverByName(name) is var driver and not 0
            ? driver
            : throw new NotSupportedException($"GDAL has no {name} driver.");

    private static void Check(bool succeeded)
    {
        if (!succeeded)
        {
            throw new IOException("The raster could not be written.", new IOException(GdalLibrary.LastError));
        }
    }
}
