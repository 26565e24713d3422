using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;

namespace Catalog.Tests.Masks;

public sealed class MaskFileTests : IDisposable
{
    private const int Width = 1100;
    private const int Height = 1030;
    private const string Lossless = "REVERSIBLE=YES QUALITY=100";

    private static readonly RasterGrid Grid = Crs.Grid(32633, Width, Height, GeoTransform.NorthUp(500_000, 5_100_000, 30));

    // Fmask numbers its classes as PixelClass does.
    private static readonly byte[] Pattern =
        [.. Enumerable.Range(0, Width * Height).Select(i => (byte)(i % Width / 37 * (i / Width / 11) % 5))];

    private readonly TempFolder _folder = new();

    private string Stored => _folder.File("0f3a");

    [Theory]
    [InlineData("GTiff", "")]
    [InlineData("GTiff", "COMPRESS=LZW TILED=YES BLOCKXSIZE=48 BLOCKYSIZE=16 BIGTIFF=YES")]
    [InlineData("GTiff", "COMPRESS=DEFLATE PREDICTOR=2 BLOCKYSIZE=1030 ENDIANNESS=BIG")]
    [InlineData("GTiff", "COMPRESS=PACKBITS NBITS=3")]
    [InlineData("GTiff", "COMPRESS=ZSTD TILED=YES SPARSE_OK=YES")]
    [InlineData("COG", "COMPRESS=LERC")]
    [InlineData("JP2OpenJPEG", Lossless + " CODEC=JP2 BLOCKXSIZE=512 BLOCKYSIZE=512")]
    [InlineData("HFA", "COMPRESSED=YES")]
    [InlineData("PNG", "")]
    public void Every_container_gives_the_same_mask_whatever_its_stored_name(string driver, string options)
    {
        RasterWriter.Write(Stored, Grid, [Pattern], driver, options.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        var decoded = MaskReader.Read(Stored, "scene.FMASK.tif");

        Assert.True(FileSignature.IsMask(File.ReadAllBytes(Stored)));
        Assert.Equal(Pattern, Pixels(decoded.Mask));
        Assert.Equal(driver == "PNG" ? (null, null) : (32633, 30), (decoded.Grid.Epsg, decoded.Grid.PixelMetres));
    }

    [Fact]
    public void The_result_is_the_same_on_any_number_of_threads()
    {
        RasterWriter.Write(Stored, Grid, [Pattern], options: ["COMPRESS=DEFLATE"]);
        using var raster = Raster.Open(Stored, "mask");

        foreach (var threads in new[] { 1, 2, 5 })
        {
            var table = new ClassTable(MaskFormats.Parse("fmask"), null);
            Assert.Equal(Pattern, Pixels(MaskDecoder.Decode(raster, Stored, table, MaskSource.FirstBand, threads).Mask));
        }
    }

    [Fact]
    public void Signed_and_floating_point_masks_read_like_bytes_with_NaN_and_nodata_as_fill()
    {
        byte[] expected = [0, 1, 2, 0];

        Assert.Equal(expected, Pixels(Row<short>("binary", [[-9999, 0, 1, -9999]], noData: -9999)));
        Assert.Equal(expected, Pixels(Row<int>("cloud=7,fill=-1", [[-1, 0, 7, int.MinValue]], noData: int.MinValue)));
        Assert.Equal(expected, Pixels(Row<float>("fmask", [[float.NaN, 1, 2, float.MinValue]], noData: float.MinValue)));
        Assert.Contains("0.37", Assert.Throws<InputException>(() => Row<float>("fmask", [[0, 0.37f]])).Message);
    }

    [Fact]
    public void UDM2_takes_its_classes_from_their_bands_and_fill_from_the_last()
    {
        byte[][] bands =
        [
            [0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1],
            [0, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 99, 80, 70, 60, 50], [1, 0, 2, 0, 0, 0],
        ];

        Assert.Equal([0, 1, 2, 3, 4, 1], Pixels(Row("planet-udm2", bands)));
        Assert.Contains("8 bands", Assert.Throws<InputException>(() => Row("planet-udm", bands)).Message);
    }

    [Fact]
    public void MSK_CLASSI_counts_cirrus_as_cloud_and_is_not_mistaken_for_a_photograph()
    {
        Assert.Equal([1, 2, 2, 4], Pixels(Row<byte>("sentinel2-classi", [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 1, 1]], noData: 0)));
        Assert.Throws<InputException>(() => Row<byte>("sentinel2-classi", [[90], [120], [70]]));
    }

    [Theory]
    [InlineData("GTiff", "COMPRESS=DEFLATE")]
    [InlineData("GTiff", "TILED=YES")]
    [InlineData("GTiff", "INTERLEAVE=BAND")]
    [InlineData("JP2OpenJPEG", Lossless)]
    [InlineData("HFA", "COMPRESSED=NO")]
    [InlineData("PNG", "ZLEVEL=1")]
    [InlineData("JPEG", "QUALITY=90")]
    public void A_truncated_file_is_refused_without_showing_where_it_is_stored(string driver, string options)
    {
        RasterWriter.Write(Stored, Grid, [Pattern], driver, options.Split(' '));
        var whole = File.ReadAllBytes(Stored);
        foreach (var length in new[] { 20, whole.Length / 2, whole.Length * 7 / 10 })
        {
            File.WriteAllBytes(Stored, whole[..length]);

            var message = Assert.Throws<InputException>(() => MaskReader.Read(Stored, "x", "cloud=2")).Message;

            Assert.Contains("truncated", message);
            Assert.DoesNotContain("0f3a", message);
            Assert.DoesNotContain("GDAL", message);
        }
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("<html>Sign in to download</html>", "not a readable GeoTIFF")]
    [InlineData("""<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand/></VRTDataset>""", "not a readable")]
    public void What_is_not_one_of_our_rasters_is_refused(string content, string cause)
    {
        File.WriteAllText(Stored, content);

        Assert.False(FileSignature.IsMask(File.ReadAllBytes(Stored)));
        Assert.Contains(cause, Assert.Throws<InputException>(() => MaskReader.Read(Stored, "SCL.tif")).Message);
    }

    [Fact]
    public void GDALs_virtual_paths_are_not_followed()
    {
        RasterWriter.Write<byte>(_folder.File("inner.tif"), new RasterGrid(1, 1), [[1]]);

        var error = Assert.Throws<InputException>(() => Raster.Open($"/vsisubfile/0,{_folder.File("inner.tif")}", "mask"));

        Assert.Contains("does not exist", error.Message);
    }

    [Fact]
    public void Side_files_are_hidden_from_GDAL()
    {
        RasterWriter.Write<byte>(_folder.File("a.tif"), new RasterGrid(1, 1), [[1]]);
        File.WriteAllLines(_folder.File("a.tfw"), ["30", "0", "0", "-30", "500000", "5100000"]);

        using var raster = Raster.Open(_folder.File("a.tif"), "mask");

        Assert.Null(raster.Grid.Transform);
    }

    [Fact]
    public void A_declared_size_past_the_limit_is_refused_before_decoding()
    {
        RasterWriter.Write<byte>(Stored, new RasterGrid(Raster.MaxSide + 1, 1), [new byte[Raster.MaxSide + 1]]);

        Assert.Contains("100,000 a side", Assert.Throws<InputException>(() => MaskReader.Read(Stored, "SCL.tif")).Message);
    }

    [Fact]
    public void A_large_checkerboard_is_refused_with_the_limit()
    {
        const int Side = 5101;
        var pixels = new byte[Side * Side];
        for (var i = 0; i < pixels.Length; i += 2)
        {
            pixels[i] = 1;
        }

        RasterWriter.Write(Stored, new RasterGrid(Side, Side), [pixels]);

        Assert.Contains("25,000,000", Assert.Throws<InputException>(() => MaskReader.Read(Stored, "x", "binary")).Message);
    }

    public void Dispose() => _folder.Dispose();

    private static byte[] Pixels(RunMask mask)
    {
        var pixels = new byte[mask.Width * mask.Height];
        for (var y = 0; y < mask.Height; y++)
        {
            foreach (var run in mask.Row(y))
            {
                pixels.AsSpan((y * mask.Width) + run.Start, run.Length).Fill((byte)run.Class);
            }
        }

        return pixels;
    }

    private RunMask Row<T>(string format, T[][] bands, double? noData = null)
        where T : unmanaged
    {
        RasterWriter.Write(Stored, new RasterGrid(bands[0].Length, 1), bands, noData: noData);
        return MaskReader.Read(Stored, "x", format).Mask;
    }
}
