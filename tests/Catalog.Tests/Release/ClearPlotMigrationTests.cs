using System.Net.Http.Json;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Npgsql;

namespace Catalog.Tests.Release;

/// <summary>The column for clear plots, added to the database of release 1.0.0.</summary>
public sealed class ClearPlotMigrationTests : IDisposable
{
    /// <summary>More than two batches of scenes, with all that a restore could leave in the property.</summary>
    private const string AddRestoredScenes = """
        INSERT INTO scenes (collection_id, id, start_time, end_time, status, properties, document)
        SELECT collection_id, name, start_time, end_time, status, properties || plots,
            replace(replace(document, 'plain', name), '"properties":{', '"properties":' || replace(plots::text, '}', ','))
        FROM scenes, (
            SELECT 'bulk-' || n, to_jsonb(n % 2 * 10) FROM generate_series(1, 4500) n
            UNION ALL VALUES ('whole', '100'::jsonb), ('tiny', '1e-400'), ('null', 'null'), ('text', '"90"'), ('over', '250')
        ) restored(name, value), jsonb_build_object('quality:clear_plot_percent', value) plots
        WHERE id = 'plain'
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Stored_scenes_are_found_by_their_clear_plots_without_being_measured_again()
    {
        var settings = await RestoreAsync();
        const string Versions = "SELECT md5(string_agg(changed_xid || document, '' ORDER BY key)) FROM scenes";
        var before = await settings.SqlAsync(Versions);

        await Schema.MigrateAsync(settings);

        Assert.Equal(before, await settings.SqlAsync(Versions));
        await using var catalog = await TestCatalog.StartAsync(_ => settings, worker: false);
        var client = catalog.Client;
        var best = await client.GetJsonAsync("search?clear_plots_min=72.7273&sortby=-quality:clear_plot_percent");
        Assert.Equal(["whole", "measured"], best.Ids());
        Assert.Equal(2251, (int)(await client.GetJsonAsync("search?clear_plots_max=0&count=true"))["numberMatched"]!);
        Assert.Equal(2252, (int)(await client.GetJsonAsync("search?clear_plots_min=10&count=true"))["numberMatched"]!);
        await client.PatchAsJsonAsync("collections/farm/items/text", new { properties = new { title = "New" } }).JsonAsync();
    }

    [Fact]
    public async Task The_table_stays_in_use_during_the_migration_and_an_interrupted_one_is_finished_by_the_next_starts()
    {
        var settings = await RestoreAsync();
        await using var source = DataSources.Create(settings);
        using var interrupt = new CancellationTokenSource();

        // An open snapshot holds the migration at its first index, after the scenes have been filled.
        await using (var reader = await source.OpenConnectionAsync())
        {
            await using var hold = new NpgsqlCommand("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1", reader);
            await hold.ExecuteNonQueryAsync();
            var migration = Schema.MigrateAsync(settings, interrupt.Token);
            await Eventually.Async(() => InvalidIndexesAsync(settings), count => count == "1");

            await settings.SqlAsync("SET lock_timeout = '5s'; DELETE FROM scenes WHERE id = 'whole'");
            await interrupt.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => migration);
        }

        await Task.WhenAll(Schema.MigrateAsync(settings), Schema.MigrateAsync(settings)).WaitAsync(TimeSpan.FromMinutes(1));

        const string Indexes = "SELECT string_agg(indexdef, E'\n' ORDER BY indexname) FROM pg_indexes WHERE tablename = 'scenes'";
        var fresh = Settings.Empty.With(Settings.Database, await TestDatabases.CreateAsync());
        Assert.Equal("0", await InvalidIndexesAsync(settings));
        Assert.Equal(await fresh.SqlAsync(Indexes), await settings.SqlAsync(Indexes));
        Assert.Equal("4502", await settings.SqlAsync("SELECT count(clear_plot_percent) FROM scenes"));
    }

    private static Task<string?> InvalidIndexesAsync(Settings settings) =>
        settings.SqlAsync("SELECT count(*) FROM pg_index WHERE NOT indisvalid");

    private async Task<Settings> RestoreAsync()
    {
        var settings = await UpgradeTests.RestoreAsync("1.0.0.zip", _folder);
        await settings.SqlAsync(AddRestoredScenes);
        return settings;
    }
}
