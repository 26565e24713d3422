using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Release;

/// <summary>The Items that release 1.0.0 stored are composed anew by a worker, with nothing measured.</summary>
public sealed class ItemUpgradeTests
{
    private const string Measured = "collections/farm/items/measured";

    /// <summary>With no job and no reprocessing left, nothing but the upgrade can change a scene.</summary>
    private const string DropJobs = "TRUNCATE hangfire.job, reprocess_runs CASCADE";

    private const string CopyPlainScene = """
        INSERT INTO scenes (collection_id, id, start_time, end_time, footprint, cloud_cover, status, properties, document)
        SELECT collection_id, 'copy' || n, start_time, end_time, footprint, cloud_cover, status, properties,
            replace(document, '"plain"', '"copy' || n || '"')
        FROM scenes, generate_series(1, 250) n WHERE id = 'plain'
        """;

    private const string Untouched = """
        SELECT string_agg(concat_ws(' ', id, changed_xid, step, state, updated_at, method_version), ',' ORDER BY id, step)
        FROM scenes LEFT JOIN measurements ON scene_key = key WHERE collection_id = 'farm'
        """;

    [Fact]
    public async Task Stored_items_get_the_corrections_and_nothing_is_measured_or_announced_again()
    {
        using var folder = new TempFolder();
        await using var catalog = await OpenAsync(folder);
        await catalog.Settings.SqlAsync(CopyPlainScene);
        await catalog.Settings.SqlAsync(
            """UPDATE scenes SET document = replace(document, '2023-01', '2023-13') WHERE id = 'copy7'""");
        var before = await catalog.Settings.SqlAsync(Untouched);

        await UpgradeAsync(catalog);

        var text = await catalog.Client.GetStringAsync(Measured);
        var scene = JsonNode.Parse(text)!;
        var assets = scene["assets"]!;
        Assert.Contains("\"quality:cloud_concentration\":0.0,", text);
        Assert.Equal("""[{"data_type":"uint8","nodata":0}]""", assets["mask"]!["raster:bands"]!.ToJsonString());
        Assert.Equal("cloud", (string?)assets["mask"]!["classification:classes"]![2]!["name"]);
        Assert.Equal("""[{"data_type":"uint8"}]""", assets["image"]!["raster:bands"]!.ToJsonString());
        Assert.Equal("overlay", (string?)assets["triangulation"]!["roles"]![0]);
        Assert.NotNull(scene.Link("xyz"));
        var classes = await catalog.Client.GetByteArrayAsync((string)assets["cloud_classes"]!["href"]!);
        Assert.Equal((int)assets["cloud_classes"]!["file:size"]!, classes.Length);
        await File.WriteAllBytesAsync(folder.File("classes.tif"), classes);
        Assert.Contains("Mean=1.180", await Programs.OutputAsync("gdalinfo", "-stats", folder.File("classes.tif")));

        // The one that today's release would refuse stays as it was, and holds up no other.
        Assert.Equal(
            "copy7", await catalog.Settings.SqlAsync("""SELECT string_agg(id, ',') FROM scenes WHERE document ~ 'cover":7,'"""));
        Assert.Equal(before, await catalog.Settings.SqlAsync(Untouched));
        await catalog.Client.PatchAsJsonAsync(Measured, new { properties = new { title = "Edited" } }).JsonAsync();
        Assert.Equal("done", (string?)(await catalog.Client.GetJsonAsync(Measured))["properties"]!["quality:status"]);
    }

    [Fact]
    public async Task An_item_that_kept_fields_from_before_STAC_1_gets_todays()
    {
        using var folder = new TempFolder();
        await using var catalog = await OpenAsync(folder);
        await catalog.Settings.SqlAsync(
            """
            UPDATE scenes SET document = replace(document, '"eo:cloud_cover"', '"eo:instrument":"OLI_TIRS","eo:cloud_cover"')
            WHERE id = 'plain'
            """);
        await catalog.Client.PutAsJsonAsync("searches/all", new { collections = (string[])["farm"] }).JsonAsync();
        var cursor = (await catalog.Client.GetJsonAsync("searches/all/new?cursor=now"))["cursor"];

        await UpgradeAsync(catalog);

        var page = await catalog.Client.GetJsonAsync("search?filter=instruments IS NOT NULL");
        Assert.Equal(["plain"], page.Ids());
        Assert.Null(page["features"]![0]!["properties"]!["eo:instrument"]);
        Assert.Equal(["plain"], (await catalog.Client.GetJsonAsync($"searches/all/new?cursor={cursor}")).Ids());
    }

    [Fact]
    public async Task A_scene_whose_files_are_gone_still_gets_its_cloud_classes()
    {
        using var folder = new TempFolder();
        await using var catalog = await OpenAsync(folder);
        await catalog.Settings.SqlAsync("UPDATE scene_files SET storage_key = storage_key || '0'");

        await UpgradeAsync(catalog);

        var assets = (await catalog.Client.GetJsonAsync(Measured))["assets"]!;
        Assert.Null(assets["mask"]!["raster:bands"]);
        Assert.NotEmpty(await catalog.Client.GetByteArrayAsync((string)assets["cloud_classes"]!["href"]!));
    }

    [Fact]
    public async Task A_scene_whose_stored_mask_is_damaged_gets_the_rest_and_does_not_stop_the_upgrade()
    {
        using var folder = new TempFolder();
        await using var catalog = await OpenAsync(folder);
        await catalog.Settings.SqlAsync("UPDATE stored_masks SET tiles = ''");

        await UpgradeAsync(catalog);

        var assets = (await catalog.Client.GetJsonAsync(Measured))["assets"]!;
        Assert.Null(assets["cloud_classes"]);
        Assert.Equal("""[{"data_type":"uint8","nodata":0}]""", assets["mask"]!["raster:bands"]!.ToJsonString());
    }

    private static async Task<TestCatalog> OpenAsync(TempFolder folder)
    {
        var settings = await UpgradeTests.RestoreAsync("1.0.0.zip", folder);
        await Schema.MigrateAsync(settings);
        var catalog = await TestCatalog.StartAsync(_ => settings, worker: false);
        await catalog.Settings.SqlAsync(DropJobs);
        return catalog;
    }

    private static async Task UpgradeAsync(TestCatalog catalog)
    {
        Assert.Equal("1.1.0", await catalog.Settings.SqlAsync("SELECT version FROM item_upgrades"));
        await catalog.StartWorkerAsync();
        await Eventually.Async(() => catalog.Settings.SqlAsync("SELECT version FROM item_upgrades"), version => version is null);
    }
}
