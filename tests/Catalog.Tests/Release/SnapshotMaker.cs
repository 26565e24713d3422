using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Imaging;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;
using Catalog.Worker;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Release;

/// <summary>
/// Makes the snapshot that <see cref="UpgradeTests"/> opens: a data folder with synthetic content in every table, and jobs still
/// in the queue. Its database is kept as a dump, since a cluster belongs to one version of PostgreSQL.
/// </summary>
public sealed class SnapshotMaker
{
    private static readonly string[] Questions =
    [
        "collections/farm",
        "collections/farm/settings/cloud",
        "collections/farm/settings/imaging",
        "collections/farm/items/measured",
        "collections/farm/items/failed",
        "collections/farm/items/plain",
        "search?p_max=30&k_max=45&bbox=15.001,46.03,15.03,46.05&aoi_covered_min=50&datetime=2024-06-01",
        "fields/north",
        "fields/north/timeline?datetime=2024-06-01",
        "searches/clear",
        "keys",
        "collections/farm/settings/storage",
        "fields",
        "searches/none/webhook",
        "indexes/gsd",
        "sources",
        "follows",
    ];

    /// <summary>
    /// Run this once for each release that changes what is stored. Never replace an earlier release's snapshot.
    /// </summary>
    [Fact(Explicit = true)]
    public async Task Snapshot_this_release()
    {
        using var scratch = new TempFolder();
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        using (var worker = WorkerHost.Create(catalog.Settings))
        {
            await worker.StartAsync();
            await FillAsync(catalog.Client, scratch);
            await worker.StopAsync();
        }

        await using var tidy = catalog.Services.GetRequiredService<NpgsqlDataSource>()
            .CreateCommand("TRUNCATE hangfire.job, hangfire.server CASCADE");
        await tidy.ExecuteNonQueryAsync();
        var expected = await QueueAsync(catalog.Client, scratch);
        await FollowAsync(catalog.Client);
        foreach (var question in Questions)
        {
            var answer = await catalog.Client.GetStringAsync(question);
            expected["answers"]![question] = JsonNode.Parse(answer.Replace($"{catalog.Url}", "/"));
        }

        var folder = new DataFolder(catalog.Settings).Root;
        await File.WriteAllTextAsync(Path.Combine(folder, "expected.json"), expected.ToString());
        await Programs.OutputAsync("pg_dump", "--format=custom", $"--file={folder}/catalog.dump", catalog.Settings.DatabaseUrl());
        var version = typeof(Settings).Assembly.GetName().Version!.ToString(3);
        await ZipFile.CreateFromDirectoryAsync(folder, Path.Combine(UpgradeTests.Snapshots, $"{version}.zip"));
    }

    private static async Task FillAsync(HttpClient client, TempFolder scratch)
    {
        await client.PostAsJsonAsync("collections", new { id = "farm", title = "Ферма" }).JsonAsync();
        await client.PutAsJsonAsync("collections/farm/settings/cloud", new { preferred_p_max = 20 }).JsonAsync();
        await client.PutAsJsonAsync("collections/farm/settings/imaging", new { metrics = new[] { "interpixel" } }).JsonAsync();
        await client.LoadAsync("farm", TestItems.Make("plain", "2023-01-01T00:00:00Z").With("eo:cloud_cover", 7));
        var image = ("image", $"@{scratch.Image("image.tif", (x, y) => 40 + ((x + y) % 64))}");
        await client.MeasureAsync("farm", [.. Scene(scratch, "measured", "2024-06-01T10:00:00Z"), image]);
        await client.MeasureAsync("farm", [.. Scene(scratch, "failed", "2024-05-01T10:00:00Z"), ("mask_format", "landsat-bqa")]);
        await client.PostAsJsonAsync("fields/north", TestItems.Box(15.005, 46.03, 15.025, 46.04)).JsonAsync();
        await client.PutAsJsonAsync("searches/clear", new { field_set = "north", aoi_clear_min = 10 }).JsonAsync();
        await client.PutAsJsonAsync("collections/farm/settings/storage", new { keep_fetched_masks = false }).JsonAsync();
        await client.PostAsJsonAsync("fields/own?private=true", TestItems.Box(15.01, 46.03, 15.02, 46.04)).JsonAsync();

        // Nothing ever matches, so nothing is posted.
        await client.PutAsJsonAsync("searches/none", new { ids = (string[])["none"] }).JsonAsync();
        await client.PutAsJsonAsync("searches/none/webhook", new { url = "https://hooks.invalid/none" }).JsonAsync();
        await Eventually.Async(() => client.GetJsonAsync("searches/none/webhook"), hook => (string?)hook["status"] == "active");
        await client.PostAsJsonAsync("indexes", new { property = "gsd" }).JsonAsync();
        await Eventually.Async(() => client.GetJsonAsync("indexes/gsd"), index => (string?)index["state"] == "ready");
    }

    private static async Task FollowAsync(HttpClient client)
    {
        await using var provider = await MockProvider.StartAsync("earth-search", seasons: false);
        await client.PutAsJsonAsync("sources/mock", provider.Source).JsonAsync();
        var follow = new { source = "mock", source_collection = provider.Collection, field_set = "own", since = MockPass.Since };
        await client.PostAsJsonAsync("follows", follow).JsonAsync();
    }

    private static async Task<JsonObject> QueueAsync(HttpClient client, TempFolder scratch)
    {
        var measured = new { collection = "farm", id = "measured" };
        await client.UploadAsync("queued", Scene(scratch, "queued", "2025-01-01T10:00:00Z")).JsonAsync();
        var comparison = await client.PostAsJsonAsync("imaging/comparisons", new { reference = measured, test = measured })
            .JsonAsync();
        var run = await client.PostAsJsonAsync("reprocess", new { scope = "all", search = new { ids = new[] { "measured" } } })
            .JsonAsync();
        var key = await client.PostAsJsonAsync("keys", new { name = "reader", scope = "read" }).JsonAsync();
        return new()
        {
            ["answers"] = new JsonObject(),
            ["comparison"] = $"imaging/jobs/{comparison["id"]}",
            ["run"] = $"reprocess/{run["id"]}",
            ["key"] = (string?)key["key"],
        };
    }

    private static (string, string)[] Scene(TempFolder scratch, string id, string datetime) =>
        [("mask", TestMasks.Write(scratch.File("fmask.tif"), (x, _) => x < 36 ? 2 : 1)), ("id", id), ("datetime", datetime)];
}
