using System.IO.Compression;
using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

public sealed class ExportedFileImportTests : ExportedFileTest
{
    private const string Theia = "SENTINEL2B_20241005-103807-924_L2A_T31TGM_C_V4-0";

    private static ushort[][] Colours => [Sky<ushort>(500, 7000), Sky<ushort>(700, 7000), Sky<ushort>(600, 7000)];

    [Fact]
    public async Task Ground_that_an_export_filled_with_zero_is_not_seen()
    {
        Raster($"{Landsat}_QA_PIXEL.tif", Sky<ushort>(21824, 22280, 0));

        Assert.Equal(20, P(await OnlySceneAsync()));
        Assert.Empty(await ClearSharesAsync(501_400, 5_099_200));
    }

    [Theory]
    [InlineData("YES")]
    [InlineData("NO")]
    public async Task A_mask_band_inside_or_beside_a_mask_marks_its_fill(string isInside)
    {
        var both = Stack("../both.tif", [Sky<byte>(0, 1, 0), Sky<byte>(255, 255, 0)]);
        await Programs.OutputAsync(
            "gdal_translate", "--config", "GDAL_TIFF_INTERNAL_MASK", isInside, "-b", "1", "-mask", "2", both,
            PathOf($"{Landsat}_OCM_v1.tif"));

        Assert.Equal(20, P(await OnlySceneAsync()));
        Assert.Empty(await ClearSharesAsync(501_400, 5_099_200));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_Theia_product_is_dated_by_its_name_and_its_edge_mask_marks_fill(bool isZipped)
    {
        foreach (var grid in new[] { "R1", "R2" })
        {
            Raster($"{Theia}/MASKS/{Theia}_CLM_{grid}.tif", Sky<byte>(0, 3, 0));
            Raster($"{Theia}/MASKS/{Theia}_edg_{grid}.TIF", Sky<byte>(0, 0, 1));
            Raster($"{Theia}/MASKS/{Theia}_MG2_{grid}.tif", Sky<byte>(0, 0));
        }

        Raster($"{Theia}/{Theia}_FRE_B4.tif", Colours[0]);
        ZipFile.CreateFromDirectory(Source, Folder.File("order.zip"));

        var scene = await OnlySceneAsync(isZipped ? Folder.File("order.zip") : Source);

        Assert.Equal((Theia, 20, null), ((string?)scene["id"], P(scene), Property(scene, "quality:warnings")));
        Assert.Equal(("2024-10-05T10:38:07Z", "sentinel-2b"), (Property(scene, "datetime"), Property(scene, "platform")));
        Assert.Equal(($"{Theia}_CLM_R1.tif", $"{Theia}_FRE_B4.tif"), (Title(scene, "mask"), Title(scene, "image")));
    }

    [Fact]
    public async Task Landsats_pixel_qa_is_measured_and_its_bands_are_the_image()
    {
        const string Id = "LC08_L1TP_190027_20180501_20180515_01_T1";
        Raster($"{Id}/{Id}_pixel_qa.tif", Sky<ushort>(322, 480));
        Array.ForEach([2, 3, 4], band => Raster($"{Id}/{Id}_sr_band{band}.tif", Sky<short>(600, 7000), noData: -9999));

        var scene = await OnlySceneAsync();

        Assert.Equal((20, "0.0"), (P(scene), Property(scene, "quality:snow_percent")));
        Assert.Equal($"{Id}_sr_band4.tif", Title(scene, "image"));
    }

    [Theory]
    [InlineData("openEO_2023-05-01Z.tif")]
    [InlineData("S2_SR_20230501.tif")]
    [InlineData("rgb_image_20230501.tif")]
    public async Task A_stack_is_a_mask_by_its_bands_names_and_its_colours_are_the_image(string name)
    {
        Stack(name, [.. Colours, Sky<ushort>(4, 9)], "B02", "B03", "B04", "SCL");
        ZipFile.CreateFromDirectory(Source, Folder.File("job.zip"));

        var scene = await OnlySceneAsync(Folder.File("job.zip"));

        Assert.Equal((20, "4"), (P(scene), Property(scene, "quality:mask_band")));
        var image = await Client.GetByteArrayAsync((string)scene["assets"]!["image"]!["href"]!);
        await File.WriteAllBytesAsync(Folder.File("image.tif"), image);
        Assert.Equal(["B04", "B03", "B02"], Cli.Import.RasterBands.NamesIn(Folder.File("image.tif")));
    }

    [Fact]
    public async Task Coloured_SCL_and_real_probabilities_need_no_hints()
    {
        const string Browser = "2023-05-01-00_00_2023-05-01-23_59_Sentinel-2_L2A";
        Stack($"{Browser}_Scene_classification_map.tiff", [Sky<byte>(0, 255), Sky<byte>(160, 255), Sky<byte>(0, 255)]);
        Stack($"{Browser}_True_color.tiff", Colours);
        Raster("20230501_cloud_probability.tif", Sky(0.05f, 0.95f));

        await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal([20, 20], scenes.Values.Select(P));
        Assert.Equal($"{Browser}_True_color.tiff", Title(scenes[$"{Browser}_Scene_classification_map"], "image"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_world_file_places_a_mask(bool isZipped)
    {
        WithWorldFile("T33TWM_20230501T100031_SCL_20m.tif", [Sky<byte>(4, 9)]);
        ZipFile.CreateFromDirectory(Source, Folder.File("a.zip"));

        await OnlySceneAsync(isZipped ? Folder.File("a.zip") : Source);

        Assert.Equal(50, Assert.Single(await ClearSharesAsync(500_200, 5_099_700)), tolerance: 0.5);
    }

    [Fact]
    public async Task A_world_file_places_an_image_and_an_estimate_is_announced()
    {
        WithWorldFile("20230501_rgb.png", [Sky<byte>(40, 250), Sky<byte>(70, 250), Sky<byte>(30, 250)]);

        Assert.Matches(@"P is estimated.*\s+\S+20230501_rgb.png", await ImportAsync(Source, "--wait"));

        Assert.Single(await ClearSharesAsync(500_200, 5_099_000));
    }

    [Fact]
    public async Task An_export_keeps_the_band_the_companions_and_the_warnings()
    {
        WithWorldFile("a_20230501.tif", [Sky<byte>(7, 7), Sky<byte>(4, 9)]);
        await ImportAsync(Source, "--wait", "--mask-band", "2", "--mask-format", "sentinel2-scl");
        await ImportAsync(Raster("../b_20230501_OCM.tif", Sky<byte>(0, 1)), "--wait");
        var copy = TestCatalog.NewId();

        await CommandAsync(0, "export", "--collection", Collection, "--output", Folder.File("out/c.ndjson"), "--files");
        await CommandAsync(0, "import", Folder.File("out/c.ndjson"), "--collection", copy, "--wait");

        var scenes = await ScenesAsync(copy);
        var stack = scenes["a_20230501"];
        Assert.Equal((20, "2", null), (P(stack), Property(stack, "quality:mask_band"), Property(stack, "quality:warnings")));
        Assert.Contains("fill_unknown", Property(scenes["b_20230501_OCM"], "quality:warnings"));
    }

    [Fact]
    public async Task An_export_keeps_the_footprint_that_a_doubted_mask_was_sent_with()
    {
        Raster("a_OCM.tif", Sky<byte>(0, 1));
        await File.WriteAllTextAsync(PathOf("m.csv"), "id,mask,date,bbox\na,a_OCM.tif,2023-05-01,\"14,45,16,47\"");
        await ImportAsync(PathOf("m.csv"), "--wait");
        var copy = TestCatalog.NewId();

        await CommandAsync(0, "export", "--collection", Collection, "--output", Folder.File("out/c.ndjson"), "--files");
        await CommandAsync(0, "import", Folder.File("out/c.ndjson"), "--collection", copy, "--wait");

        var scene = (await ScenesAsync(copy))["a"];
        Assert.Equal([14, 45, 16, 47], scene["bbox"]!.AsArray().Select(edge => (double)edge!));
        Assert.Contains("fill_unknown", Property(scene, "quality:warnings"));
    }

    [Fact]
    public async Task A_manifest_says_which_band_of_each_stack_is_the_mask()
    {
        Stack("stack.tif", [Sky<byte>(4, 4), Sky<byte>(4, 9)]);
        await File.WriteAllTextAsync(
            PathOf("m.csv"),
            "id,mask,date,format,Mask Band\na,stack.tif,2023-05-01,sentinel2-scl,1\nb,stack.tif,2023-05-01,sentinel2-scl,2");

        await ImportAsync(PathOf("m.csv"), "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal((0, 20), (P(scenes["a"]), P(scenes["b"])));
    }

    [Fact]
    public async Task Export_tools_names_date_their_scenes_alike_by_import_and_by_upload()
    {
        string[] files =
        [
            Raster("2023-05-01-00_00_2023-05-01-23_59_Sentinel-2_L2A_SCL_(Raw).tiff", Sky<byte>(4, 9)),
            Raster("20230501T100031_20230501T100601_T33TWM.SCL.tif", Sky<byte>(4, 9)),
            Raster("LC08_190027_20230501.QA_PIXEL.tif", Sky<ushort>(21824, 22280)),
            Raster("HLSS30.020_Fmask_doy2023121_aid0001_33N.tif", Sky<byte>(64, 66), noData: 255),
            Raster("20230501_SCL.tif", Sky<byte>(4, 9)),
            Raster("20230501_QA_PIXEL.tif", Sky<ushort>(21824, 22280)),
        ];

        await ImportAsync(Source, "--wait");
        foreach (var file in files)
        {
            await Client.MeasureAsync(Collection, ("mask", $"@{file}"));
        }

        var scenes = (await ScenesAsync()).Values;
        Assert.Equal(files.Length, scenes.Count);
        Assert.All(scenes, scene => Assert.Equal(("2023-05-01", 20), (Property(scene, "datetime")![..10], P(scene))));
    }

    [Fact]
    public async Task A_folder_dates_a_file_with_a_warning_and_a_doubtful_date_fails()
    {
        string[] names =
        [
            "2023-05-01/north_SCL.tif", "2023-05-06/north_SCL.tif", "tiles/2023/5/11/0/SCL.tif",
            "drive-download-20240203T101010Z-001/north_SCL.tif", "north_02-05-2023_SCL.tif",
        ];
        Array.ForEach(names, name => Raster(name, Sky<byte>(4, 9)));

        var output = await FailedImportAsync(Source);

        Assert.Equal(["2023-05-01_north_SCL", "2023-05-06_north_SCL", "2023-5-11_0"], (await ScenesAsync()).Keys.Order());
        Assert.Matches(@"dated by the name of a folder.*\(3\)", output);
        Assert.Matches("Z-001/north_SCL.tif: Neither", output);
        Assert.Contains("could mean 2023-05-02 or 2023-02-05", output);
        await ImportAsync(PathOf(names[^1]), "--date-order", "dmy");
    }

    [Fact]
    public async Task Two_processings_of_one_acquisition_are_two_scenes()
    {
        string[] ids =
        [
            "S2A_MSIL2A_20210501T100031_N0300_R122_T33TWM_20210501T130000",
            "S2A_MSIL2A_20210501T100031_N0500_R122_T33TWM_20230310T010000",
        ];
        Array.ForEach(ids, id => Raster($"{id}.SAFE/T33TWM_20210501T100031_SCL_20m.tif", Sky<byte>(4, 9)));

        await ImportAsync(Source);

        Assert.Equal(ids, (await ScenesAsync()).Keys.Order());
    }

    [Fact]
    public async Task The_report_shows_warnings_and_scenes_with_no_place()
    {
        Raster("a_20230501_OCM.tif", Sky<byte>(0, 1));
        RasterWriter.Write(PathOf("b_20230501_SCL.tif"), new RasterGrid(100, 100), [Sky<byte>(4, 9)]);
        var nowhere = TestItems.Make("nowhere");
        nowhere["geometry"] = null;
        Write("items.ndjson", $"{nowhere.ToJsonString()}\n{TestItems.Make("somewhere").ToJsonString()}");

        var unwaited = await ImportAsync(Source);
        var waited = await ImportAsync(Source, "--wait", "--report", Folder.File("report"));

        Assert.Matches(@"not_georeferenced.*\(1\):\s+\S+b_20230501_SCL.tif", unwaited);
        Assert.Matches(@"no place.*\(1\):\s+\S+items.ndjson, line 1", unwaited);
        Assert.Contains("with --wait", unwaited);
        Assert.Matches(@"Warning, fill_unknown: .*\s+Scene a_20230501_OCM", waited);
        Assert.Equal(
            [
                "warning Scene a_20230501_OCM fill_unknown", "warning Scene b_20230501_SCL no place",
                "warning Scene b_20230501_SCL not_georeferenced", "warning Scene nowhere no place",
            ],
            File.ReadLines(Folder.File("report")).Select(line => JsonNode.Parse(line)!)
                .Select(note => $"{note["outcome"]} {note["source"]} {note["reason"]!.ToString().Split(':')[0]}").Order());
    }
}
