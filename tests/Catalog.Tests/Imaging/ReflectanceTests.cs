using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Imaging;
using Catalog.Tests.Assess;
using Catalog.Tests.Import;
using Catalog.Tests.Support;

namespace Catalog.Tests.Imaging;

/// <summary>The top fifth of every image is cloud. Its grey ground is cloud too if an offset of 1,000 is overlooked.</summary>
public class ReflectanceTests : ImportTest
{
    private const string Red = """{"assets": {"red": {"href": "https://example.com/red.tif?key=1", """;

    [Fact]
    public async Task Products_before_and_after_baseline_4_get_one_estimate_from_import_and_assess()
    {
        foreach (var (baseline, offset) in new[] { ("N0300", 0), ("N0509", 1000) })
        {
            var product = $"S2A_MSIL2A_20230818T100031_{baseline}_R122_T33TWM_20230818T160000.SAFE";
            var bands = new[] { (Band: 4, Ground: 600), (Band: 3, Ground: 700), (Band: 2, Ground: 500) }.Select(
                band => Sky($"{product}/T33TWM_20230818T100031_B0{band.Band}_10m.tif", band.Ground + offset, 7000 + offset));

            var json = AssessRun.Json("--image", string.Join(',', bands));

            Assert.Equal((20, null), ((double)json["quality:cloud_percent"]!, json["quality:warnings"]));
        }

        await ImportAsync(Source, "--wait");

        var scenes = (await ScenesAsync()).Values;
        Assert.Equal([20, 20], scenes.Select(P));
        Assert.All(scenes, scene => Assert.Null(scene["properties"]!["quality:warnings"]));
    }

    [Theory]
    [InlineData("T33TWM_20230818T100031_B04.tif", "{}", 1600, 1000)]
    [InlineData("B04.tif", """{"id": "S2A_MSIL2A_20190818T100031_N0500_R122_T33TWM_20230818T160000"}""", 1600, 1000)]
    [InlineData("B04.tif", """{"properties": {"s2:processing_baseline": "04.00"}}""", 1600, 1000)]
    [InlineData("B04.tif", """{"properties": {"s2:processing_baseline": "03.01"}}""", 1200, 0)]
    [InlineData("B04.tif", "{}", 600, 0)]
    [InlineData("red.tif", Red + """ "raster:bands": [{"scale": 0.0001, "offset": -0.1}]}}}""", 1600, 1000)]
    [InlineData("red.tif", Red + """ "bands": [{"raster:scale": 0.0001}]}}}""", 1200, 0)]
    [InlineData(
        "red.tif",
        Red + """ "raster:bands": [{"scale": 0.0001, "offset": -0.1}]}}, """
            + """ "properties": {"earthsearch:boa_offset_applied": true}}""",
        1200, 0)]
    [InlineData("20230501T100031_20230501T100601_T33TWM.B4.tif", "{}", 1200, 0)]
    [InlineData("LC08_L1TP_190027_20180501_20180515_01_T1_sr_band4.tif", "{}", 1200, 0)]
    [InlineData("SENTINEL2B_20241005-103807-924_L2A_T31TGM_C_V4-0_FRE_B4.tif", "{}", 1200, 0)]
    [InlineData("HLS.S30.T33TWM.2023121T100031.v2.0.B04.tif", "{}", 1200, 0)]
    [InlineData("LC08_190027_20230501.SR_B4.tif", "{}", 9000, 7273)]
    [InlineData("red.tif", """{"properties": {"landsat:correction": "L2SP", "landsat:collection_number": "02"}}""", 9000, 7273)]
    [InlineData("red.tif", """{"properties": {"landsat:correction": "L1TP", "platform": "landsat-9"}}""", 9000, 5000)]
    public void The_name_or_the_metadata_tells_the_sample_of_no_reflectance(string name, string item, int ground, int zero)
    {
        using var image = Open(Sky(name, ground, 30_000), item);

        Assert.Equal(zero, image.Range.Min);
        Assert.True(image.IsRangeCertain);
    }

    [Theory]
    [InlineData("own.tif", 600, 0)]
    [InlineData("B04.tif", 1600, 0)]
    [InlineData("2023-05-01-00_00_2023-05-01-23_59_Sentinel-2_L2A_B04_(Raw).tiff", 600, 0)]
    [InlineData("S2A_MSIL2A_20230818T100031_N0509_R122_T33TWM_20230818T160000_B04.tif", 600, 0)]
    [InlineData("LC08_L2SP_190027_20230501_20230503_02_T1_SR_B4.tif", 600, 7273)]
    public void A_scale_that_nothing_tells_or_that_the_pixels_contradict_is_warned_of(string name, int ground, int zero)
    {
        var path = Sky(name, ground, 30_000);
        using var image = Open(path);

        Assert.Equal(zero, image.Range.Min);
        Assert.Equal("""["scale_uncertain"]""", AssessRun.Json("--image", path)["quality:warnings"]!.ToJsonString());
        Assert.Null(AssessRun.Json("--image", path, "--range", "0,4000")["quality:warnings"]);
    }

    [Theory]
    [InlineData("own.tif", "-a_scale 0.0001 -a_offset -0.1")]
    [InlineData("T33TWM_20230818T100031_B04_real.tif", "-ot Float32")]
    [InlineData("T33TWM_20230818T100031_B04_scaled.tif", "-ot Float32 -scale 1000 11000 0 1")]
    public async Task Tags_and_casts_leave_the_estimate_unchanged(string name, string options)
    {
        await Programs.OutputAsync("gdal_translate", [.. options.Split(' '), Sky("in.tif", 1600, 8000), PathOf(name)]);

        var json = AssessRun.Json("--image", PathOf(name));

        Assert.Equal((20, null), ((double)json["quality:cloud_percent"]!, json["quality:warnings"]));
    }

    [Theory]
    [InlineData("-b 1 -a_nodata 9000")]
    [InlineData("-b 1 -mask 2 --config GDAL_TIFF_INTERNAL_MASK YES")]
    [InlineData("-colorinterp_2 alpha")]
    [InlineData("-colorinterp_2 alpha -a_nodata 1")]
    [InlineData("-colorinterp_2 alpha -ot Float32")]
    [InlineData("-b 1 -b 1 -b 1 -b 1 -b 2 -colorinterp_5 alpha")]
    public async Task An_estimate_leaves_out_what_the_file_marks_as_fill(string options)
    {
        var source = Folder.Image<ushort>(
            "in.tif", (100, 100), null, (x, y) => x >= 50 ? 9000 : y < 20 ? 7000 : 600, (x, _) => x >= 50 ? 0 : 255);
        await Programs.OutputAsync("gdal_translate", [.. options.Split(' '), source, PathOf("B04.tif")]);

        AssertHalfIsFill(PathOf("B04.tif"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-9999)]
    [InlineData(65535)]
    public void An_estimate_leaves_out_untagged_padding(int padding) => AssertHalfIsFill(
        Folder.Image<int>("B04.tif", (100, 100), null, (x, y) => x >= 50 ? padding : y < 20 ? 7000 : 600));

    [Fact]
    public async Task An_edit_that_changes_the_scale_redoes_the_estimate()
    {
        var before = await Client.MeasureAsync(
            Collection, ("id", "a"), ("datetime", "2021-05-01T10:00:00Z"), ("image", "@" + Sky("B04.tif", 1600, 8000)));
        Assert.Equal("""["scale_uncertain"]""", before["properties"]!["quality:warnings"]!.ToJsonString());

        var url = $"collections/{Collection}/items/a";
        var patch = JsonNode.Parse("""{"properties": {"s2:processing_baseline": "05.00"}}""");
        (await Client.PatchAsJsonAsync(url, patch)).EnsureSuccessStatusCode();

        var after = await Client.SettledAsync(url);
        Assert.Equal((100, 20, null), (P(before), P(after), after["properties"]!["quality:warnings"]));
    }

    private static StagedImage Open(string path, string item = "{}") =>
        StagedImage.Open([ImageFile.OfScene(path, JsonNode.Parse(item))], ImagingSettings.Default);

    private static void AssertHalfIsFill(string path)
    {
        using var image = Open(path);
        var mask = CloudEstimate.Tuned.MaskOf(image);
        Assert.Equal((5000, 1000), (mask.ValidPixels, mask.Count(PixelClass.Cloud)));
    }

    private string Sky(string name, int ground, int cloud) => Folder.Image<ushort>(
        Path.GetRelativePath(Folder.Path, PathOf(name)), (100, 100), null, (_, y) => y < 20 ? cloud : ground);
}
