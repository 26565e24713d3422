using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;
using Catalog.Tests.Imaging;
using Catalog.Tests.Support;

namespace Catalog.Tests.Stac;

/// <summary>What loaders and viewers need to know of our assets.</summary>
public sealed class AssetDescriptionTests : ServiceTest
{
    private const string Extensions = "https://stac-extensions.github.io";

    private static readonly RasterGrid Grid = Crs.Grid(32633, 40, 40, GeoTransform.NorthUp(500_000, 5_100_000, 30));

    [Theory]
    [InlineData("a_QA_PIXEL.TIF", null, 1, 21824, 22280, null, """[{"data_type":"uint16","nodata":1}]""", "bitfields")]
    [InlineData("a_QA_PIXEL.TIF", null, 0, 21824, 22280, 0, """[{"data_type":"uint16","nodata":0}]""", "bitfields")]
    [InlineData("a_QA_PIXEL.TIF", null, 0, 21824, 22280, null, """[{"data_type":"uint16","nodata":0}]""", "bitfields")]
    [InlineData("HLS_Fmask.tif", null, 0, 64, 66, null, """[{"data_type":"uint16","nodata":0}]""", "bitfields")]
    [InlineData("SCL.tif", null, 255, 4, 9, null, """[{"data_type":"uint16","nodata":255}]""", "classes")]
    [InlineData("SCL.tif", null, 0, 4, 9, -9999, """[{"data_type":"uint16","nodata":0}]""", "classes")]
    [InlineData("SCL.tif", null, 0, 4, 9, null, """[{"data_type":"uint16","nodata":0}]""", "classes")]
    [InlineData("SCL.tif", null, 0, 4, 9, 4, """[{"data_type":"uint16","nodata":0}]""", "classes")]
    [InlineData("a_cfmask.tif", null, 255, 1, 4, null, """[{"data_type":"uint16","nodata":255}]""", "classes")]
    [InlineData("a.tif", "cloud=7,fill=9", 9, 3, 7, null, """[{"data_type":"uint16","nodata":9}]""", "classes")]
    public async Task Any_providers_mask_says_how_it_is_stored_and_gives_the_same_cloud_classes(
        string name, string? format, int fill, int clear, int cloud, int? tag, string bands, string legend)
    {
        var pixels = TestImages.Pixels(40, 40, (x, _) => (ushort)(x < 4 ? fill : x < 14 ? cloud : clear));
        RasterWriter.Write(Folder.File(name), Grid, [pixels], noData: tag);

        var assets = (await MeasureAsync(("mask", $"@{Folder.File(name)}"), ("mask_format", format ?? "")))["assets"]!;

        Assert.Equal(bands, assets["mask"]!["raster:bands"]!.ToJsonString());
        Assert.NotEmpty(assets["mask"]![$"classification:{legend}"]!.AsArray());
        var classes = assets["cloud_classes"]!;
        Assert.Equal("""[{"data_type":"uint8","nodata":0}]""", classes["raster:bands"]!.ToJsonString());
        Assert.Equal(["fill", "clear", "cloud", "shadow", "snow"], Members(classes["classification:classes"], "name"));
        using var raster = await DownloadAsync(classes);
        var row = new byte[40];
        raster.Read(1, 0, 20, 40, 1, row.AsSpan());
        Assert.Equal(Enumerable.Range(0, 40).Select(x => (byte)(x < 4 ? 0 : x < 14 ? 2 : 1)), row);
    }

    [Fact]
    public async Task A_tag_on_clear_sky_is_not_passed_on_as_nodata()
    {
        var pixels = TestImages.Pixels(40, 40, (x, _) => (ushort)(x / 30 * 1024));
        RasterWriter.Write(Folder.File("QA60.tif"), Grid, [pixels], noData: 0);

        var scene = await MeasureAsync(("mask", $"@{Folder.File("QA60.tif")}"));

        Assert.Equal("""[{"data_type":"uint16"}]""", scene["assets"]!["mask"]!["raster:bands"]!.ToJsonString());
    }

    [Fact]
    public async Task Negative_padding_with_no_tag_is_nodata_with_its_sign()
    {
        RasterWriter.Write(Folder.File("SCL.tif"), Grid, [TestImages.Pixels(40, 40, (x, _) => (short)(x < 4 ? -9999 : 4))]);

        var scene = await MeasureAsync(("mask", $"@{Folder.File("SCL.tif")}"));

        Assert.Equal("""[{"data_type":"int16","nodata":-9999}]""", scene["assets"]!["mask"]!["raster:bands"]!.ToJsonString());
    }

    [Fact]
    public async Task A_nodata_that_the_type_cannot_hold_is_left_out()
    {
        var pixels = TestImages.Pixels(40, 40, (x, y) => (byte)(1 + ((x + y) % 2)));
        RasterWriter.Write(Folder.File("grey.tif"), Grid, [pixels], noData: double.NaN);
        RasterWriter.Write(Folder.File("own.tif"), Grid, [pixels]);

        var scene = await MeasureAsync(
            ("image", $"@{Folder.File("grey.tif")}"), ("mask", $"@{Folder.File("own.tif")}"), ("mask_format", "cloud=2,fill=-1"));

        Assert.Equal("""[{"data_type":"uint8"}]""", scene["assets"]!["image"]!["raster:bands"]!.ToJsonString());
        Assert.Equal("""[{"data_type":"uint8"}]""", scene["assets"]!["mask"]!["raster:bands"]!.ToJsonString());
    }

    [Theory]
    [InlineData(4, "blue green red nir")]
    [InlineData(8, "band_1 blue band_3 green band_5 red band_7 nir")]
    public async Task Planets_bands_are_named_in_its_order_though_its_files_mark_the_first_as_red(int count, string names)
    {
        var path = Folder.File("20240601_100000_101c_3B_AnalyticMS.tif");
        var bands = Enumerable.Range(1, count).Select(band => TestImages.Pixels(40, 40, (x, y) => (ushort)(900 + x + y + band)));
        RasterWriter.Write(path, Grid, [.. bands], options: ["PHOTOMETRIC=RGB"]);

        var image = (await MeasureAsync(Mask(), ("image", $"@{path}")))["assets"]!["image"]!;

        Assert.Equal(names.Split(' '), Members(image["eo:bands"], "name"));
    }

    [Fact]
    public async Task In_a_stack_the_legend_is_on_the_masks_band()
    {
        var scl = TestImages.Pixels(40, 40, (x, _) => x < 10 ? 9f : 4f);
        RasterWriter.Write(Folder.File("stack.tif"), Grid, [new float[1600], scl], noData: double.NaN, names: ["B04", "SCL"]);

        var mask = (await MeasureAsync(("mask", $"@{Folder.File("stack.tif")}")))["assets"]!["mask"]!;

        Assert.Equal(["B04", "SCL"], Members(mask["eo:bands"], "name"));
        Assert.Equal("""{"data_type":"float32","nodata":"nan"}""", mask["raster:bands"]![0]!.ToJsonString());
        Assert.Equal("cirrus", (string?)mask["raster:bands"]![1]!["classification:classes"]![10]!["name"]);
    }

    [Fact]
    public async Task An_image_lists_every_band_and_its_estimate_has_cloud_classes()
    {
        var scene = await MeasureAsync(("image", $"@{Picture()}"));

        var assets = scene["assets"]!.AsObject();
        Assert.Equal(["uint8", "uint8", "uint8"], Members(assets["image"]!["raster:bands"], "data_type"));
        Assert.Equal(["red", "green", "blue"], Members(assets["image"]!["eo:bands"], "name"));
        Assert.Equal(assets["image"]!["proj:shape"]!.ToJsonString(), scene["properties"]!["proj:shape"]!.ToJsonString());
        using var classes = await DownloadAsync(assets["cloud_classes"]!);
        Assert.Equal(32633, classes.Grid.Epsg);
        Assert.Equal($"[{classes.Height},{classes.Width}]", assets["cloud_classes"]!["proj:shape"]!.ToJsonString());
    }

    [Fact]
    public async Task Each_band_file_has_its_own_grid_and_common_name()
    {
        (string, string) Band(string name, int side) =>
            ("image", $"@{Folder.Image<ushort>($"T33TWM_20240601T100000_{name}.tif", (side, side), 0, (x, y) => 1500 + x + y)}");

        var assets = (await MeasureAsync(Band("B02", 64), Band("B03", 64), Band("B04", 64), Band("B11", 32), Mask()))["assets"]!;

        Assert.Equal("""[{"name":"red","common_name":"red"}]""", assets["image_3"]!["eo:bands"]!.ToJsonString());
        Assert.Equal("""[{"data_type":"uint16","nodata":0}]""", assets["image_4"]!["raster:bands"]!.ToJsonString());
        Assert.Equal("[32,32]", assets["image_4"]!["proj:shape"]!.ToJsonString());
    }

    [Fact]
    public async Task Charts_and_overlays_are_no_overviews_where_loaders_can_tell_them_by_their_lack_of_a_grid()
    {
        var item = TestItems.Make("scene");
        item["assets"] = JsonNode.Parse("""{"notes": {"href": "https://example.com/notes.txt"}}""");
        await Client.LoadAsync(Collection, item);

        var assets = (await MeasureAsync(Mask(), ("image", $"@{Picture()}")))["assets"]!.AsObject();

        Assert.Equal(["mask_preview"], WithRole(assets, "overview"));
        Assert.Equal(["data_loss", "sharpness_map", "triangulation", "zones"], WithRole(assets, "overlay"));
        Assert.Equal(["mask", "cloud_classes", "image"], assets.Where(each => each.Value!["proj:shape"] is not null).Select(Key));
    }

    [Fact]
    public async Task Under_the_items_own_grid_only_rasters_are_left_to_load_and_the_mask_is_the_first_overview()
    {
        var assets = (await MeasureAsync(Mask(), ("image", $"@{Picture()}")))["assets"]!.AsObject();

        var pictures = assets.Where(asset => ((string)asset.Value!["type"]!).StartsWith("image/", StringComparison.Ordinal));
        var loaded = pictures.Select(Key).Except(WithRole(assets, "overview")).Except(WithRole(assets, "thumbnail"));
        Assert.Equal(["mask", "cloud_classes", "image"], loaded);
        Assert.Equal("mask_preview", WithRole(assets, "overview")[0]);
    }

    [Fact]
    public async Task An_item_with_the_second_version_of_the_extensions_gets_their_form()
    {
        var item = TestItems.Make("scene");
        item["stac_version"] = "1.1.0";
        item["stac_extensions"] = new JsonArray($"{Extensions}/raster/v2.0.0/schema.json", $"{Extensions}/eo/v2.0.0/schema.json");
        await Client.LoadAsync(Collection, item);

        var scene = await MeasureAsync(Mask(), ("image", $"@{Picture()}"));

        Assert.Equal("""{"data_type":"uint8","name":"green"}""", scene["assets"]!["image"]!["bands"]![1]!.ToJsonString());
        Assert.DoesNotContain(":bands", scene.ToJsonString());
    }

    [Fact]
    public async Task An_extension_that_the_sender_uses_without_declaring_it_stays_undeclared()
    {
        var item = TestItems.Make("scene");
        item["assets"] = JsonNode.Parse("""{"preview": {"href": "s3://bucket/a.tif", "raster:bands": [[{"nodata": null}]]}}""");
        await Client.LoadAsync(Collection, item);

        var declared = (await MeasureAsync(Mask()))["stac_extensions"]!.ToJsonString();

        Assert.DoesNotContain("/raster/", declared);
        Assert.Contains("/classification/", declared);
    }

    [Fact]
    public async Task A_mask_placed_by_a_side_file_opens_in_place_over_http()
    {
        RasterWriter.Write(Folder.File("fmask.tif"), new RasterGrid(40, 40), [TestImages.Pixels(40, 40, (_, _) => (byte)1)]);
        await File.WriteAllTextAsync(
            Folder.File("fmask.tif.aux.xml"),
            $"<PAMDataset><SRS>{Grid.Wkt}</SRS><GeoTransform>500000, 30, 0, 5100000, 0, -30</GeoTransform></PAMDataset>");

        var scene = await MeasureAsync(
            ("mask", $"@{Folder.File("fmask.tif")}"), ("mask_companion", $"@{Folder.File("fmask.tif.aux.xml")}"));

        foreach (var name in new[] { "mask", "cloud_classes" })
        {
            var info = await Programs.OutputAsync("gdalinfo", $"/vsicurl/{scene["assets"]![name]!["href"]}");
            Assert.Contains("UTM zone 33N", info);
            Assert.Contains("Lower Right (  501200.000, 5098800.000)", info);
        }
    }

    [Fact]
    public async Task Cloud_classes_in_a_CRS_that_GeoTIFF_cannot_spell_open_in_place_over_http()
    {
        RasterWriter.Write(Folder.File("fmask.tif"), new RasterGrid(40, 40), [TestImages.Pixels(40, 40, (_, _) => (byte)1)]);
        var wkt = await Programs.OutputAsync("gdalsrsinfo", "-o", "wkt2", "+proj=eqearth +lon_0=12 +datum=WGS84");
        await File.WriteAllTextAsync(
            Folder.File("fmask.tif.aux.xml"),
            $"<PAMDataset><SRS>{wkt.Trim()}</SRS><GeoTransform>500000, 30, 0, 5100000, 0, -30</GeoTransform></PAMDataset>");

        var scene = await MeasureAsync(
            ("mask", $"@{Folder.File("fmask.tif")}"), ("mask_companion", $"@{Folder.File("fmask.tif.aux.xml")}"));

        var href = scene["assets"]!["cloud_classes"]!["href"];
        Assert.Contains("METHOD[\"Equal Earth\"", await Programs.OutputAsync("gdalinfo", $"/vsicurl/{href}"));
    }

    [Fact]
    public async Task A_mask_with_no_place_has_no_cloud_classes_and_no_tiles()
    {
        RasterWriter.Write(Folder.File("fmask.tif"), new RasterGrid(40, 40), [TestImages.Pixels(40, 40, (_, _) => (byte)1)]);

        var scene = await MeasureAsync(("mask", $"@{Folder.File("fmask.tif")}"));

        Assert.Null(scene["assets"]!["cloud_classes"]);
        Assert.Null(scene.Link("xyz"));
        await Client.GetAsync($"{scene.Link("self")}/assets/cloud_classes").ProblemAsync(HttpStatusCode.NotFound);
        await Client.GetAsync($"{scene.Link("self")}/assets/mask.aux.xml").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_replacement_that_failed_is_not_described_as_the_file_before_it()
    {
        await MeasureAsync(Mask());
        RasterWriter.Write(Folder.File("SCL.tif"), Grid, [TestImages.Pixels(40, 40, (_, _) => (ushort)9000)]);

        var assets = (await MeasureAsync(("mask", $"@{Folder.File("SCL.tif")}")))["assets"]!;

        Assert.Null(assets["mask"]!["raster:bands"]);
        Assert.Equal(["uint8"], Members(assets["previous_mask"]!["raster:bands"], "data_type"));
    }

    [Fact]
    public async Task The_tile_link_draws_and_an_item_that_is_sent_back_gains_no_copies()
    {
        var scene = await MeasureAsync(Mask());

        var again = await Client.PutAsJsonAsync(scene.Link("self"), scene).JsonAsync();

        Assert.Equal(scene["assets"]!.ToJsonString(), again["assets"]!.ToJsonString());
        Assert.Equal(scene["links"]!.ToJsonString(), again["links"]!.ToJsonString());
        using var tile = await Client.GetAsync(scene.Link("xyz")!.Replace("{z}/{x}/{y}", "8/138/91"));
        Assert.Equal("image/png", tile.Content.Headers.ContentType?.MediaType);
    }

    [Fact]
    public async Task Our_tile_link_replaces_that_of_the_catalog_which_exported_the_item_and_no_other()
    {
        const string Tiles = "collections/c/items/scene/tiles/{z}/{x}/{y}.png";
        var item = TestItems.Make("scene");
        item["links"] = JsonNode.Parse(
            $$"""
            [
                {"rel": "xyz", "title": "The mask as map tiles", "href": "https://old.example.com/{{Tiles}}"},
                {"rel": "xyz", "title": "True colour", "href": "https://tiler.example.com/{{Tiles}}"}
            ]
            """);
        await Client.LoadAsync(Collection, item);

        var scene = await MeasureAsync(Mask());

        Assert.Equal(
            [$"https://tiler.example.com/{Tiles}", scene.Link("self") + "/tiles/{z}/{x}/{y}.png"],
            scene["links"]!.AsArray().Where(link => (string?)link!["rel"] == "xyz").Select(link => (string?)link!["href"]));
    }

    private static string Key(KeyValuePair<string, JsonNode?> asset) => asset.Key;

    private static List<string> WithRole(JsonObject assets, string role) =>
        [.. assets.Where(asset => asset.Value!["roles"]?.AsArray().GetValues<string>().Contains(role) == true).Select(Key)];

    private static IEnumerable<string?> Members(JsonNode? list, string name) =>
        list!.AsArray().Select(each => (string?)each![name]);

    private (string, string) Mask() => ("mask", TestMasks.Write(Folder.File("fmask.tif"), (x, _) => x < 50 ? 2 : 1));

    private string Picture()
    {
        var bands = Enumerable.Range(1, 3)
            .Select(band => TestImages.Pixels(256, 256, (x, y) => (byte)(40 + ((x ^ y) % 20 * band))));
        RasterWriter.Write(
            Folder.File("rgb.tif"), Grid with { Width = 256, Height = 256 }, [.. bands], options: ["PHOTOMETRIC=RGB"]);
        return Folder.File("rgb.tif");
    }

    /// <summary>Also checks the size that each raster states.</summary>
    private async Task<JsonNode> MeasureAsync(params (string, string)[] parts)
    {
        var scene = await Client.MeasureAsync(Collection, [("id", "scene"), ("datetime", "2024-06-01"), .. parts]);
        foreach (var (_, asset) in scene["assets"]!.AsObject().Where(asset => asset.Value!["raster:bands"]?[0] is JsonObject))
        {
            Assert.Equal((int)asset!["file:size"]!, (await Client.GetByteArrayAsync((string)asset["href"]!)).Length);
        }

        return scene;
    }

    private async Task<Raster> DownloadAsync(JsonNode asset)
    {
        await File.WriteAllBytesAsync(Folder.File("download"), await Client.GetByteArrayAsync((string)asset["href"]!));
        return Raster.Open(Folder.File("download"), "mask");
    }
}
