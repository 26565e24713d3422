using System.Net.Http.Json;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>Runs the shell blocks of docs/operations.md word for word.</summary>
public sealed class BackupTests : IAsyncDisposable
{
    private static readonly string[] Searches =
    [
        "search?limit=100",
        "search?p_max=15&k_max=45&sortby=-quality:cloud_percent&limit=2&count=true",
        "search?bbox=15.001,46.03,15.01,46.05&datetime=2024-01-01T00:00:00Z/..&aoi_covered_min=1",
        "search?filter=CASEI(title)=CASEI('поле')",
        "aggregate?aggregations=total_count,suitability_frequency",
        "collections/c/items",
    ];

    private readonly TempFolder _folder = new();
    private readonly List<IDisposable> _started = [];

    private Settings Original => Settings.Empty.With(Settings.Data, _folder.File("the original"));

    private Settings Private => Settings.Empty.With(Settings.Data, _folder.File("private copy"));

    public async ValueTask DisposeAsync()
    {
        _started.ForEach(started => started.Dispose());
        await new PrivatePostgres(Original).DisposeAsync();
        await new PrivatePostgres(Private).DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_backup_restored_either_way_gives_the_same_search_results_and_carries_on()
    {
        var original = await ServeAsync(Original);
        await Task.WhenAll(((int[])[3, 8, 13, 22, 60]).Select(p => original.MeasureAsync("c", _folder.Scene($"p{p}", p))));
        await original.PatchAsJsonAsync("collections/c/items/p3", new { properties = new { title = "ПОЛЕ" } }).JsonAsync();
        Assert.Equal(["p3"], (await original.GetJsonAsync(Searches[3])).Ids());
        await original.PutAsJsonAsync("searches/all", new { limit = 100 }).JsonAsync();
        var cursor = (string)(await original.GetJsonAsync("searches/all/new"))["cursor"]!;

        await FollowAsync("Back up", Original);

        var empty = Settings.Empty.With(Settings.Database, await TestDatabases.CreateAsync(migrated: false));
        var ownServer = empty.With(Settings.Database, empty.DatabaseUrl()).With(Settings.Data, _folder.File("own copy"));
        await FollowAsync("Restore to your own server", ownServer);
        await AssertCarriesOnAsync(original, await ServeAsync(ownServer), cursor);

        await FollowAsync("Restore to a private database", Private);
        Assert.False(new PrivatePostgres(Private).IsRunning);
        await AssertCarriesOnAsync(original, await ServeAsync(Private), cursor);
        var restored = Private.With(Settings.Database, new PrivatePostgres(Private).ConnectionString());
        Assert.Equal("поле", await restored.SqlAsync("SELECT lower('ПОЛЕ')"));

        // The recipe also serves for one's own server, and over an earlier backup.
        await FollowAsync("Back up", ownServer);
    }

    [Theory]
    [InlineData("Restore to your own server")]
    [InlineData("Restore to a private database")]
    public async Task A_restore_leaves_a_data_folder_that_exists_untouched(string recipe)
    {
        Directory.CreateDirectory(_folder.File("backup/files"));
        var existing = Directory.CreateDirectory(new DataFolder(Private).Root);

        await Assert.ThrowsAsync<InvalidOperationException>(() => FollowAsync(recipe, Private));

        Assert.Empty(existing.GetFileSystemInfos());
    }

    private async Task AssertCarriesOnAsync(HttpClient original, HttpClient restored, string cursor)
    {
        foreach (var search in Searches)
        {
            var expected = (await original.GetStringAsync(search)).Replace($"{original.BaseAddress}", $"{restored.BaseAddress}");
            Assert.Equal(expected, await restored.GetStringAsync(search));
        }

        Assert.Equal(original.DefaultRequestHeaders.Authorization, restored.DefaultRequestHeaders.Authorization);
        await restored.AssertMeasuredAsync("p8", 8);
        Assert.Equal(5, (int)(await restored.EndOfRunAsync(await restored.StartRunAsync("all", new { })))["processed"]!);

        // A poller is told to start again, and then misses nothing.
        Assert.Contains("cursor", await restored.GetAsync($"searches/all/new?cursor={cursor}").ProblemAsync());
        var round = await restored.GetJsonAsync("searches/all/new");
        Assert.Equal(5, round.Ids().Count);
        await restored.MeasureAsync("c", _folder.Scene("later", 1));
        Assert.Contains("later", (await restored.GetJsonAsync($"searches/all/new?cursor={round["cursor"]}")).Ids());
    }

    /// <summary>Runs a recipe in a plain shell that has <c>catalog</c> on its path.</summary>
    private async Task FollowAsync(string heading, Settings settings)
    {
        var tool = _folder.File("catalog");
        await File.WriteAllTextAsync(tool, $"#!/bin/sh\nexec '{CatalogProcess.Dotnet}' '{CatalogProcess.Tool}' \"$@\"\n");
        await Programs.OutputAsync("chmod", "+x", tool);
        await Programs.Command("sh", "-c", OperationsManual.Recipe(heading))
            .WithSettings(settings.With("PATH", $"{_folder.Path}:{Environment.GetEnvironmentVariable("PATH")}"))
            .WithWorkingDirectory(_folder.Path)
            .StandardOutputAsync();
    }

    private async Task<HttpClient> ServeAsync(Settings settings)
    {
        var serve = ChildProcess.Catalog(settings, "serve", "--port", "0");
        _started.Add(serve);
        await serve.WaitForAsync("Ctrl-C");
        var client = await Served.ClientAsync(serve, DataFolder.Secret(new DataFolder(settings).ApiKeyFile));
        _started.Add(client);
        return client;
    }
}
