using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Support;
using static Catalog.Testing.ProviderSamples;

namespace Catalog.Tests.Import;

public class FolderImportTests : ImportTest
{
    private const string OtherLandsatId = "LC09_L2SP_181025_20230622_20230624_02_T1";

    [Fact]
    public async Task Products_in_one_flat_folder_become_one_scene_each_and_disagreement_can_be_searched()
    {
        Mask($"{LandsatId}_fmask.tif", 90);
        Write($"{LandsatId.ToLowerInvariant()}_mtl.txt", LandsatText);
        Mask($"{OtherLandsatId}_fmask.tif", 10);
        Write($"{OtherLandsatId}_SR_B6.TIF", "unread");
        Write("notes.md", "unread");

        var output = await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal((2, 90, 10), (scenes.Count, P(scenes[LandsatId]), P(scenes[OtherLandsatId])));
        Assert.Equal(59.5, (double)scenes[LandsatId]["properties"]!["view:sun_elevation"]!);
        Assert.Equal("2023-06-22T00:00:00Z", (string?)scenes[OtherLandsatId]["properties"]!["datetime"]);
        Assert.Matches(@"not measured \(1\):\s+\S+_SR_B6.TIF", output);
        Assert.Contains("2 scenes imported, 0 already there, 2 files skipped, 0 failed.", output);
        var disagreeing = await Client.GetJsonAsync($"search?collections={Collection}&filter=quality:cloud_cover_difference>20");
        Assert.Equal([LandsatId], disagreeing.Ids());
    }

    [Fact]
    public async Task A_SAFE_product_gives_its_best_mask_and_its_true_colour_image()
    {
        var granule = $"{Sentinel2Id}.SAFE/GRANULE/L2A_T36UUA_A032751_20230614T085601";
        Write($"{Sentinel2Id}.SAFE/MTD_MSIL2A.xml", Sentinel2Product("36UUA"));
        Write($"{granule}/MTD_TL.xml", Sentinel2Tile("36UUA"));
        foreach (var name in new[] { "R20m/@_SCL_20m", "R60m/@_SCL_60m", "R10m/@_TCI_10m", "R10m/@_B04_10m", "R60m/@_TCI_60m" })
        {
            Mask($"{granule}/IMG_DATA/{name.Replace("@", "T36UUA_20230614T084559")}.tif", 25);
        }

        Write($"{granule}/QI_DATA/MSK_CLASSI_B00.jp2", "unread");

        await ImportAsync(Source);

        var (id, scene) = Assert.Single(await ScenesAsync());
        Assert.Equal(Sentinel2Id, id);
        Assert.Equal("T36UUA_20230614T084559_SCL_20m.tif", Title(scene, "mask"));
        Assert.Equal("T36UUA_20230614T084559_TCI_10m.tif", Title(scene, "image"));
    }

    [Fact]
    public async Task An_old_product_of_many_tiles_gives_a_scene_for_each()
    {
        Write("old.SAFE/S2B_OPER_MTD_SAFL2A_PDMC_20230614T110000.xml", Sentinel2Product("36UUA", "36UVA"));
        foreach (var (tile, percent) in new[] { ("36UUA", 20), ("36UVA", 30) })
        {
            Write($"old.SAFE/GRANULE/{TileId(tile)}/MTD_TL.xml", Sentinel2Tile(tile));
            Mask($"old.SAFE/GRANULE/{TileId(tile)}/IMG_DATA/SCL.tif", percent);
        }

        await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal((2, 20, 30), (scenes.Count, P(scenes[TileId("36UUA")]), P(scenes[TileId("36UVA")])));
    }

    [Fact]
    public async Task A_SPOT_scene_is_its_DIMAP_document_and_its_imagery()
    {
        Write("SCENE01/METADATA.DIM", Dimap1);
        Mask("SCENE01/IMAGERY.TIF", 10);
        Mask("SCENE01/PREVIEW.TIF", 10);

        await ImportAsync(Source);

        Assert.Equal("IMAGERY.TIF", Title(Assert.Single(await ScenesAsync()).Value, "image"));
    }

    [Fact]
    public async Task An_item_takes_the_files_it_lists_but_none_from_outside_the_source()
    {
        Write("items/a.json", WithAsset(TestItems.Make("a"), "fmask", "../data/17.tif"));
        Mask("data/17.tif", 40);
        Write("items/b.json", WithAsset(TestItems.Make("b"), "fmask", "../../outside.tif"));
        Mask("../outside.tif", 50);

        var output = await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal((40, null), (P(scenes["a"]), P(scenes["b"])));
        Assert.Contains("0 files skipped", output);
    }

    [Fact]
    public async Task Files_with_names_of_the_users_own_pair_up_by_the_start_of_their_names()
    {
        Mask("north_fmask.tif", 15);
        Write("north.xml", Dimap1);
        Mask("south_fmask.tif", 35);
        Write("south.json", TestItems.Make("south"));

        await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal((2, 15, 35), (scenes.Count, P(scenes["41002470906140901021I"]), P(scenes["south"])));
    }

    [Fact]
    public async Task Each_failure_is_named_with_its_cause_and_the_rest_is_imported()
    {
        Mask($"{OtherLandsatId}_fmask.tif", 10);
        Mask("undated_fmask.tif", 10);
        Write($"{LandsatId}_MTL.txt", LandsatText[..400]);
        Write("LC08_L1TP_001001_20200101_20200102_02_T1_QA_PIXEL.TIF", "<html>Log in</html>\0");
        var cut = Mask("LC08_L1TP_002002_20200101_20200102_02_T1_fmask.tif", 10);
        await File.WriteAllBytesAsync(cut, (await File.ReadAllBytesAsync(cut))[..60]);

        var output = await FailedImportAsync(Source, "--wait", "--report", Folder.File("report.ndjson"));

        Assert.Matches("undated_fmask.tif: .* when it was acquired", output);
        Assert.Contains("MTL.txt is cut short", output);
        Assert.Matches("LC08_L1TP_001001.*: ", output);
        Assert.Contains("Scene LC08_L1TP_002002_20200101_20200102_02_T1: ", output);
        Assert.Equal(4, File.ReadLines(Folder.File("report.ndjson")).Count(line => line.Contains("\"failed\"")));
        Assert.Equal(10, P((await ScenesAsync())[OtherLandsatId]));
    }

    [Fact]
    public async Task A_second_run_sends_only_what_changed_or_is_gone_from_the_service()
    {
        const string Third = "LC08_L1TP_003003_20200101_20200102_02_T1";
        Array.ForEach([LandsatId, OtherLandsatId, Third], id => Mask($"{id}_fmask.tif", 10));
        await ImportAsync(Source, "--wait");
        Assert.Contains("0 scenes imported, 3 already there", await ImportAsync(Source));

        Mask($"{LandsatId}_fmask.tif", 70);
        await Client.DeleteAsync($"collections/{Collection}/items/{Third}").JsonAsync();

        Assert.Contains("2 scenes imported, 1 already there", await ImportAsync(Source, "--wait"));
        var scenes = await ScenesAsync();
        Assert.Equal((3, 70, 10), (scenes.Count, P(scenes[LandsatId]), P(scenes[Third])));
        Assert.Contains("3 scenes imported", await ImportAsync(Source, "--force"));
    }

    [Fact]
    public async Task A_dry_run_shows_the_plan_and_stores_nothing()
    {
        Mask($"{LandsatId}_fmask.tif", 10);

        Assert.Contains($"{LandsatId}: {LandsatId}_fmask.tif", await ImportAsync(Source, "--dry-run"));
        Assert.Empty(await ScenesAsync());
    }

    [Fact]
    public async Task A_source_with_no_scene_is_a_failure_even_when_its_links_form_a_loop()
    {
        Directory.CreateSymbolicLink(PathOf("loop"), Source);

        Assert.Contains("holds no scene", await FailedImportAsync(Source));
        Assert.Contains("is not a folder", await FailedImportAsync(Folder.File("absent")));
    }

    [Fact]
    public async Task Real_products_need_no_hints_and_give_the_providers_cloud_figure()
    {
        var data = SharedData.PathOf("data");
        var stated = File.ReadLines($"{data}/expected.tsv")
            .Skip(1)
            .Select(line => line.Split('\t'))
            .Where(cells => cells[8] != "")
            .Select(cells => (Product: cells[0].Split('/')[1], Cover: double.Parse(cells[8], CultureInfo.InvariantCulture)))
            .Distinct()
            .ToList();
        stated.ForEach(row => Directory.CreateSymbolicLink(PathOf(row.Product), $"{data}/masks/{row.Product}"));

        await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.True(stated.Count >= 10);
        Assert.All(stated, row => Assert.Equal(row.Cover, P(scenes[row.Product])!.Value, tolerance: 0.3));
    }

    [Theory]
    [InlineData("data/masks", 50)]
    [InlineData("data/metadata", 60)]
    public async Task Every_real_file_is_read(string folder, int atLeast)
    {
        await ImportAsync(SharedData.PathOf(folder), "--dry-run", "--report", Folder.File("report.ndjson"));

        Assert.True(File.ReadLines(Folder.File("report.ndjson")).Count(line => line.Contains("\"planned\"")) >= atLeast);
    }

    private static JsonObject WithAsset(JsonObject item, string key, string href)
    {
        item["assets"] = new JsonObject { [key] = new JsonObject { ["href"] = href } };
        return item;
    }
}
