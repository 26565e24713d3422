using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using static Catalog.Infrastructure.Gdal.GdalNative;

namespace Catalog.Infrastructure.Imaging;

/// <summary>An encoder that can also write a whole image of any size to a file.</summary>
internal abstract class ImageEncoder : IEncoder
{
    public static IReadOnlyList<ImageEncoder> All { get; } = [new JpegCodec(), new Jpeg2000Codec()];

    public abstract Codec Codec { get; }

    public abstract int CellSize(int width, int height);

    public abstract Picture RoundTrip(Picture part, int setting, int cellSize);

    /// <summary>The kind of file that <see cref="Write"/> makes at a setting.</summary>
    public abstract (string Extension, string MediaType) FormatAt(int setting);

    /// <summary>Nodata is written as black.</summary>
    public abstract void Write(ByteImage image, RasterGrid grid, int setting, string path);

    /// <summary>
    /// GDAL's JPEG 2000 and PNG drivers can only copy a dataset, so the image goes through a plain GeoTIFF first.
    /// </summary>
    protected static unsafe void WriteWithGdal(ByteImage image, RasterGrid grid, string driver, string[] options, string path)
    {
        GdalLibrary.EnsureLoaded();
        using var scratch = new ScratchFolder();
        var plainPath = scratch.File("plain.tif");
        var (width, bands) = (image.Width, image.Bands);
        using var plain = GDALCreate(
            GDALGetDriverByName("GTiff"), plainPath, width, image.Height, bands, SampleType.Byte, ["INTERLEAVE=BAND", null]);
        Check(!plain.IsInvalid);
        Check(grid.Transform is not { } transform || GDALSetGeoTransform(plain, &transform) == 0);
        Check(grid.Wkt is null || GDALSetProjection(plain, grid.Wkt) == 0);
        foreach (var (pixels, _, top, _) in image.Strips())
        {
            for (var i = 0; i < bands; i++)
            {
                fixed (byte* first = pixels.Row(0, i))
                {
                    var (band, rows) = (GDALGetRasterBand(plain, i + 1), pixels.Height);
                    var status = GDALRasterIO(
                        band, GdalNative.Write, 0, top, width, rows, first, width, rows, SampleType.Byte, 1,
                        pixels.Planes * width);
                    Check(status == 0);
                }
            }
        }

        using var file = GDALCreateCopy(GDALGetDriverByName(driver), path, plain, 0, [.. options, null], 0, 0);
        Check(!file.IsInvalid);
    }

    private static void Check(bool succeeded)
    {
        if (!succeeded)
        {
            throw new IOException(
                "The compressed image could not be written. Check the room in TMPDIR, and that GDAL has the format's driver.",
                new InvalidOperationException(GdalLibrary.LastError));
        }
    }
}
