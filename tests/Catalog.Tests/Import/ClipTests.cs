using Catalog.Domain.Rasters;
using Catalog.Testing;
using Catalog.Tests.Support;
using CsCheck;

namespace Catalog.Tests.Import;

/// <summary>One acquisition, clipped to two farms 40 km apart.</summary>
public sealed class ClipTests : ExportedFileTest
{
    private static ushort[] Cloudy => Sky<ushort>(21824, 22280);

    private static ushort[] Clear => Sky<ushort>(21824, 21824);

    [Theory]
    [InlineData($"{Landsat}_QA_PIXEL_north.tif", $"{Landsat}_QA_PIXEL_south.tif")]
    [InlineData($"north/{Landsat}_QA_PIXEL.tif", $"south/{Landsat}_QA_PIXEL.tif")]
    [InlineData($"north/{Landsat}/QA_PIXEL.tif", $"south/{Landsat}/QA_PIXEL.tif")]
    [InlineData("north/20230501_QA_PIXEL.tif", "south/20230501_QA_PIXEL.tif")]
    public async Task Clips_are_separate_scenes_however_often_and_in_whatever_order_they_are_imported(string north, string south)
    {
        Raster(south, Clear, South);
        await ImportAsync(Source);
        Raster(north, Cloudy);

        await ImportAsync(Source, "--wait");
        Assert.Contains("0 scenes imported, 2 already there", await ImportAsync(Source));
        await ImportAsync(Source, "--wait", "--force");

        Assert.Equal([0, 20], (await ScenesAsync()).Values.Select(P).Order());
        Assert.Equal([100], await ClearSharesAsync(500_200, 5_059_800));
    }

    [Fact]
    public async Task Each_clip_has_the_image_of_its_own_ground()
    {
        Raster($"a/{Landsat}_QA_PIXEL.tif", Cloudy);
        Raster($"b/{Landsat}_QA_PIXEL.tif", Clear, South);
        Raster($"images/{Landsat}_SR_B4.tif", Sky<ushort>(8000, 20000), South);

        await ImportAsync(Source, "--wait");

        Assert.Equal(0, P(Assert.Single((await ScenesAsync()).Values, scene => Title(scene, "image") is not null)));
    }

    [Fact]
    public async Task A_different_mask_of_the_same_extent_is_kept_with_a_warning_and_a_copy_is_skipped()
    {
        Raster($"{Landsat}_QA_PIXEL_east.tif", Cloudy);
        Raster($"{Landsat}_QA_PIXEL_east_copy.tif", Cloudy);
        Raster($"{Landsat}_QA_PIXEL_west.tif", Clear);

        var output = await ImportAsync(Source, "--wait");

        Assert.Equal([0, 20], (await ScenesAsync()).Values.Select(P).Order());
        Assert.Matches(@"same product and extent \(1\):\s+\S+_west.tif", output);
        Assert.Matches(@"in this import already \(1\):\s+\S+_copy.tif", output);
    }

    [Theory]
    [InlineData("GTiff", false)]
    [InlineData("GTiff", true)]
    [InlineData("HFA", false)]
    public async Task Uploads_of_one_name_replace_each_other_only_on_the_same_ground(string driver, bool withMetadata)
    {
        const string Id = ProviderSamples.LandsatId;
        (string, string)[] metadata = withMetadata ? [("metadata", $"@{Write("MTL.txt", ProviderSamples.LandsatText)}")] : [];
        async Task<(string?, double?)> UploadAsync(ushort[] pixels, int top, params (string, string)[] more)
        {
            var mask = Raster($"{Id}_QA_PIXEL.tif", pixels, top, driver);
            var scene = await Client.MeasureAsync(Collection, [("mask", $"@{mask}"), .. metadata, .. more]);
            return ((string?)scene["id"], P(scene));
        }

        Assert.Equal((Id, 20), await UploadAsync(Cloudy, North));
        var (southId, _) = await UploadAsync(Clear, South);

        Assert.StartsWith($"{Id}-", southId);
        Assert.Equal((southId, 20), await UploadAsync(Cloudy, South));
        Assert.Equal((Id, 0), await UploadAsync(Clear, North));
        Assert.Equal((Id, 20), await UploadAsync(Cloudy, South, ("id", Id)));
        Assert.Equal(2, (await ScenesAsync()).Count);
    }

    [Fact]
    public async Task Clips_that_only_their_world_files_tell_apart_may_arrive_together()
    {
        var uploads = Enumerable.Range(0, 4)
            .Select(farm => WithWorldFile($"{farm}/T33TWM_20230501T100031_SCL.png", [Sky<byte>(4, 9)], North - (farm * 2000)))
            .Select(files => Client.UploadAsync(
                Collection, ("mask", $"@{files[0]}"), ("mask_companion", $"@{files[1]}"), ("mask_companion", $"@{files[2]}")));

        await Task.WhenAll(uploads.Select(upload => upload.JsonAsync()));

        Assert.Equal(4, (await ScenesAsync()).Count);
    }

    [Theory]
    [InlineData("-of COG")]
    [InlineData("-co BIGTIFF=YES -co ENDIANNESS=BIG")]
    [InlineData("-of HFA")]
    [InlineData("-of JP2OpenJPEG -co CODEC=JP2 -co GMLJP2=NO")]
    [InlineData("-of JP2OpenJPEG -co CODEC=JP2 -co GeoJP2=NO")]
    [InlineData("-of JPEG")]
    [InlineData("-of PNG")]
    public async Task A_header_gives_the_extent_in_every_container_and_damage_to_it_is_no_crash(string options)
    {
        var path = PathOf("converted");
        await Programs.OutputAsync(
            "gdal_translate", [.. options.Split(' '), "-outsize", "50", "25", Raster("a.tif", Sky<byte>(4, 9)), path]);
        var bytes = await File.ReadAllBytesAsync(path);
        var needsAux = options is "-of JPEG" or "-of PNG";
        (SideFileKind, string)[] sideFiles = needsAux ? [(SideFileKind.Aux, await File.ReadAllTextAsync($"{path}.aux.xml"))] : [];

        Assert.Equal(new(500_000, 5_098_000, 502_000, North, 40), RasterExtent.Of(new MemoryStream(bytes), sideFiles));
        Gen.Select(Gen.Int[0, bytes.Length - 1], Gen.Byte).Array[1, 30].Sample(
            changes =>
            {
                var damaged = bytes.ToArray();
                Array.ForEach(changes, change => damaged[change.Item1] = change.Item2);
                return RasterExtent.Of(new MemoryStream(damaged), sideFiles) is not { } extent || extent.Covers(extent);
            },
            seed: "0000000000001", iter: 300, threads: 1);
    }
}
