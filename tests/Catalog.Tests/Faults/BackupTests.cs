using System.Net.Http.Json;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

public sealed class BackupTests
{
    private static readonly string[] Searches =
    [
        "search?limit=100",
        "search?p_max=15&k_max=45&sortby=-quality:cloud_percent&limit=2&count=true",
        "search?bbox=15.001,46.03,15.01,46.05&datetime=2024-01-01T00:00:00Z/..&aoi_covered_min=1",
        "aggregate?aggregations=total_count,suitability_frequency",
        "collections",
    ];

    /// <summary>The steps of docs/operations.md, into a new cluster whose transaction ids start over.</summary>
    [Fact]
    public async Task A_restored_backup_gives_the_same_search_results_and_carries_on()
    {
        using var folder = new TempFolder();
        await using var original = await TestCatalog.StartAsync();
        await Task.WhenAll(((int[])[3, 8, 13, 22, 60]).Select(p => original.Client.MeasureAsync("c", folder.Scene($"p{p}", p))));
        await original.Client.PutAsJsonAsync("searches/all", new { limit = 100 }).JsonAsync();
        var cursor = (string)(await original.Client.GetJsonAsync("searches/all/new"))["cursor"]!;

        var dump = folder.File("catalog.dump");
        await Programs.OutputAsync("pg_dump", "--format=custom", $"--file={dump}", original.Settings.DatabaseUrl());
        await Programs.OutputAsync("cp", "-a", new DataFolder(original.Settings).Files, folder.File("files"));

        var place = Settings.Empty.With(Settings.Data, folder.Path);
        await using var cluster = new PrivatePostgres(place);
        await cluster.StartAsync();
        var settings = place.With(Settings.Database, cluster.ConnectionString()).With(Settings.ApiKey, TestCatalog.Key);
        await Programs.OutputAsync("pg_restore", "--no-owner", "--exit-on-error", $"--dbname={settings.DatabaseUrl()}", dump);
        await Schema.MigrateAsync(settings);
        await using var restored = await TestCatalog.StartAsync(_ => settings);

        foreach (var search in Searches)
        {
            var expected = (await original.Client.GetStringAsync(search)).Replace($"{original.Url}", $"{restored.Url}");
            Assert.Equal(expected, await restored.Client.GetStringAsync(search));
        }

        await restored.Client.AssertMeasuredAsync("p8", 8);
        Assert.Equal(
            5, (int)(await restored.Client.EndOfRunAsync(await restored.Client.StartRunAsync("all", new { })))["processed"]!);

        // A poller is told to start again, and then misses nothing.
        Assert.Contains("cursor", await restored.Client.GetAsync($"searches/all/new?cursor={cursor}").ProblemAsync());
        var round = await restored.Client.GetJsonAsync("searches/all/new");
        Assert.Equal(5, round.Ids().Count);
        await restored.Client.MeasureAsync("c", folder.Scene("later", 1));
        Assert.Contains("later", (await restored.Client.GetJsonAsync($"searches/all/new?cursor={round["cursor"]}")).Ids());
    }
}
