using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Storage;
using Catalog.Tests.Support;

namespace Catalog.Tests.Uploads;

public sealed class UploadTests : ServiceTest
{
    private static readonly (string, string) June =
        ("datetime", "2024-06-01T10:00:00Z"), Fmask = ("mask_format", "fmask"), Id = ("id", "scene");

    [Fact]
    public async Task A_mask_becomes_an_item_with_measures_a_footprint_and_assets()
    {
        var item = await Client.MeasureAsync(Collection, Mask(25), June, Fmask, Id);

        var properties = item["properties"]!;
        Assert.Equal(("done", "fmask"), ((string?)properties["quality:status"], (string?)properties["quality:mask_format"]));
        Assert.Equal((25, 25), ((double)properties["quality:cloud_percent"]!, (double)properties["eo:cloud_cover"]!));
        Assert.Equal(15, (double)item["bbox"]![0]!, 0.001);
        Assert.Equal("[30.0,0.0,500000.0,0.0,-30.0,5100000.0]", item["assets"]!["mask"]!["proj:transform"]!.ToJsonString());
        Assert.Equal(32633, (int)properties["proj:epsg"]!);
        Assert.Equal(await File.ReadAllBytesAsync(Folder.File("25.tif")), await AssetAsync(item, "mask"));
        Assert.Equal("PNG"u8.ToArray(), (await AssetAsync(item, "mask_preview"))[1..4]);
        Assert.Equal("PNG"u8.ToArray(), (await AssetAsync(item, "triangulation"))[1..4]);
        Assert.Equal("FeatureCollection", (string?)JsonNode.Parse(await AssetAsync(item, "zones"))!["type"]);
    }

    [Fact]
    public async Task A_providers_file_name_gives_the_id_the_time_and_the_format()
    {
        var mask = TestMasks.Write(Folder.File("hls.l30.t33twm.2024120t101159.v2.0.fmask.TIF"), (x, _) => x < 20 ? 66 : 64);

        var item = await Client.MeasureAsync(Collection, ("mask", mask));

        Assert.Equal("HLS.L30.T33TWM.2024120T101159.v2.0", (string?)item["id"], ignoreCase: true);
        Assert.Equal("2024-04-29T10:11:59Z", (string?)item["properties"]!["datetime"]);
        Assert.Equal(10, (double)item["properties"]!["quality:cloud_percent"]!);
    }

    [Fact]
    public async Task The_providers_figure_and_assets_stand_and_the_disagreement_is_recorded()
    {
        var stac = TestItems.Make("from-metadata").With("eo:cloud_cover", 0).With("quality:cloud_percent", 0);
        stac["assets"] = new JsonObject { ["mask"] = new JsonObject { ["href"] = "https://example.org/theirs.tif" } };
        await File.WriteAllTextAsync(Folder.File("item.json"), stac.ToJsonString());

        var item = await Client.MeasureAsync(Collection, Mask(99), Fmask, ("metadata", $"@{Folder.File("item.json")}"));

        var properties = item["properties"]!;
        Assert.Equal("from-metadata", (string?)item["id"]);
        Assert.Equal((0, 99), ((double)properties["eo:cloud_cover"]!, (double)properties["quality:cloud_percent"]!));
        Assert.Equal(99, (double)properties["quality:cloud_cover_difference"]!);
        Assert.Equal("https://example.org/theirs.tif", (string?)item["assets"]!["mask"]!["href"]);
        Assert.NotEmpty(await AssetAsync(item, "catalog_mask"));
    }

    [Fact]
    public async Task A_truncated_mask_fails_and_leaves_the_earlier_results_and_mask()
    {
        await Client.MeasureAsync(Collection, Mask(10), June, Fmask, Id);
        var whole = await File.ReadAllBytesAsync(Mask(50).Path[1..]);
        await File.WriteAllBytesAsync(Folder.File("cut.tif"), whole[..(whole.Length / 2)]);

        var failed = await Client.MeasureAsync(Collection, ("mask", $"@{Folder.File("cut.tif")}"), Fmask, Id);

        Assert.Equal("failed", (string?)failed["properties"]!["quality:status"]);
        Assert.Contains("truncated", (string?)failed["properties"]!["quality:error"]);
        Assert.Equal(10, (double)failed["properties"]!["quality:cloud_percent"]!);
        Assert.Equal(await File.ReadAllBytesAsync(Folder.File("10.tif")), await AssetAsync(failed, "previous_mask"));

        var mended = await Client.MeasureAsync(Collection, Mask(50), Fmask, Id);

        Assert.Equal(
            (50, 50),
            ((double)mended["properties"]!["quality:cloud_percent"]!, (double)mended["properties"]!["eo:cloud_cover"]!));
        Assert.Null(mended["properties"]!["quality:error"]);
        Assert.Null(mended["assets"]!["previous_mask"]);
    }

    [Fact]
    public async Task A_mask_whose_format_is_unsure_fails_with_the_choices_and_can_be_sent_again()
    {
        var failed = await Client.MeasureAsync(Collection, Mask(10), June, Id);
        Assert.Contains("landsat-qa-pixel", (string?)failed["properties"]!["quality:error"]);
        Assert.Null(failed["properties"]!["quality:cloud_percent"]);

        var item = await Client.MeasureAsync(Collection, Mask(10), Id, ("mask_format", "cloud=2,fill=0"));

        Assert.Equal(10, (double)item["properties"]!["quality:cloud_percent"]!);
    }

    [Fact]
    public async Task Putting_back_what_was_read_changes_nothing()
    {
        var item = await Client.MeasureAsync(Collection, Mask(10), June, Fmask, Id);

        var again = await Client.PutAsJsonAsync(item.Link("self"), item).JsonAsync();
        var remeasured = await Client.MeasureAsync(Collection, Mask(50), Fmask, Id);

        Assert.True(JsonNode.DeepEquals(item["properties"], again["properties"]), again.ToJsonString());
        Assert.True(JsonNode.DeepEquals(item["assets"], again["assets"]), again.ToJsonString());
        Assert.Equal(50, (double)remeasured["properties"]!["eo:cloud_cover"]!);
    }

    [Fact]
    public async Task Masks_of_one_name_and_no_id_do_not_overwrite_each_other()
    {
        var first = await Client.MeasureAsync(
            Collection, ("mask", TestMasks.Write(Folder.File("a.tif"), (_, _) => 1)), June, Fmask);
        var second = await Client.MeasureAsync(
            Collection, ("mask", TestMasks.Write(Folder.File("a.tif"), (_, _) => 2)), June, Fmask);

        Assert.NotEqual((string?)first["id"], (string?)second["id"]);
    }

    [Fact]
    public async Task A_collections_limits_decide_suitability()
    {
        var strict = await Client.NewCollectionAsync();
        await Client.PutAsJsonAsync($"collections/{strict}/settings/cloud", new { preferred_p_max = 5 }).JsonAsync();

        var item = await Client.MeasureAsync(strict, Mask(10), June, Fmask, Id);

        Assert.Equal("partial", (string?)item["properties"]!["quality:suitability"]);
        Assert.Contains(
            "kmax", await Client.PutAsJsonAsync($"collections/{strict}/settings/cloud", new { kmax = 5 }).ProblemAsync());
    }

    [Fact]
    public async Task A_refused_upload_names_its_cause_and_stores_nothing()
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_MAX_UPLOAD_MB", "1"), worker: false);
        await File.WriteAllBytesAsync(Folder.File("empty.tif"), []);
        await File.WriteAllTextAsync(Folder.File("page.tif"), "<html>Please log in</html>");
        await File.WriteAllBytesAsync(Folder.File("huge.tif"), [.. "II*\0"u8, .. new byte[2 << 20]]);
        Task<HttpResponseMessage> Upload(params (string, string)[] parts) => catalog.Client.UploadAsync(Collection, parts);

        Assert.Contains("empty", await Upload(("mask", $"@{Folder.File("empty.tif")}"), June).ProblemAsync());
        Assert.Contains("not a raster", await Upload(("mask", $"@{Folder.File("page.tif")}"), June).ProblemAsync());
        Assert.Contains(
            "1 MB",
            await Upload(("mask", $"@{Folder.File("huge.tif")}"), June).ProblemAsync(HttpStatusCode.RequestEntityTooLarge));
        Assert.Contains("put @", await Upload(("mask", "file.tif"), June).ProblemAsync());
        Assert.Contains("datetime", await Upload(Mask(10), Fmask).ProblemAsync());
        Assert.Contains("sentinel2-scl", await Upload(Mask(10), June, ("mask_format", "scl2")).ProblemAsync());
        Assert.Contains("maskformat", await Upload(Mask(10), June, ("maskformat", "fmask")).ProblemAsync());
        Assert.Contains("slash", await Upload(Mask(10), June, ("id", "a/b")).ProblemAsync());
        Assert.Contains("no file", await Upload(June).ProblemAsync());
        Assert.Contains(
            "multipart", await catalog.Client.PostAsJsonAsync($"collections/{Collection}/scenes", new { }).ProblemAsync());
        Assert.Contains(
            "Bearer", await catalog.Anonymous.UploadAsync(Collection, Mask(10), June).ProblemAsync(HttpStatusCode.Unauthorized));

        Assert.Empty(StoredFiles(catalog));
        await catalog.Client.GetAsync($"collections/{Collection}").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task Only_the_last_of_several_queued_masks_counts_and_deleting_frees_every_file()
    {
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        await catalog.Client.UploadAsync(Collection, Mask(10), June, Fmask, Id).JsonAsync();
        var pending = await catalog.Client.UploadAsync(Collection, Mask(50), Fmask, Id).JsonAsync(HttpStatusCode.Accepted);
        Assert.Equal("pending", (string?)pending["properties"]!["quality:status"]);

        await catalog.StartWorkerAsync();
        var item = await catalog.Client.SettledAsync(pending.Link("self")!);
        await catalog.Client.DeleteAsync(item.Link("self")).JsonAsync(HttpStatusCode.NoContent);

        Assert.Equal(50, (double)item["properties"]!["quality:cloud_percent"]!);
        await Eventually.Async(() => Task.FromResult(StoredFiles(catalog).Count()), count => count == 0);
    }

    private static IEnumerable<string> StoredFiles(TestCatalog catalog) =>
        Directory.GetFiles(new DataFolder(catalog.Settings).Files, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetFileName(path) != FileStore.Marker);

    private (string Name, string Path) Mask(int cloudPercent) =>
        ("mask", TestMasks.Write(Folder.File($"{cloudPercent}.tif"), (x, _) => x < 2 * cloudPercent ? 2 : 1));

    private Task<byte[]> AssetAsync(JsonNode item, string name) =>
        Client.GetByteArrayAsync((string)item["assets"]![name]!["href"]!);
}
