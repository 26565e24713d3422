using System.Diagnostics;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Bench.Archive;

/// <summary>Migrates a synthetic database of release 1.0.0, while a writer adds a scene every 20 ms.</summary>
internal static class UpgradedArchive
{
    private const int Batch = 100_000;

    /// <summary>Rows of the search workload's size. Each has clear plots and is rewritten: the worst case.</summary>
    private const string AddScenes = """
        INSERT INTO scenes (collection_id, id, start_time, end_time, footprint, cloud_cover, cloud_percent, cloud_concentration,
                            status, suitability, properties, document)
        SELECT 'c', 'scene-' || n, t, t, ST_MakeEnvelope(n % 40, n % 25, n % 40 + 1, n % 25 + 1, 4326), p, p, 100 - p,
            'done', 'partial', jsonb_build_object('quality:clear_plot_percent', p, 'rest', repeat(md5(n::text), 14)),
            repeat(md5(n::text), 30)
        FROM generate_series($1::bigint, $2) n, to_timestamp(1e9 + n * 400) t, round(n * 7919 % 10000 / 100.0, 2) p
        """;

    public static async Task RunAsync(int items)
    {
        var folder = Directory.CreateTempSubdirectory("catalog-bench-");
        try
        {
            await using var postgres = new PrivatePostgres(Settings.Empty.With(Settings.Data, folder.FullName));
            await postgres.StartAsync();
            await RunAsync(Settings.Empty.With(Settings.Database, $"{postgres.ConnectionString()};Command Timeout=0"), items);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task RunAsync(Settings settings, int items)
    {
        await using var source = DataSources.Create(settings);
        await using var db = CatalogDb.Open(source);
        await db.Database.MigrateAsync("Initial");
        await db.Database.ExecuteSqlAsync($"INSERT INTO collections (id, document) VALUES ('c', {"{}"})");
        var clock = Stopwatch.StartNew();
        for (var first = 0; first < items; first += Batch)
        {
            await AddAsync(source, first, Math.Min(first + Batch, items) - 1);
        }

        var load = clock.Elapsed;
        await db.Database.ExecuteSqlAsync($"VACUUM ANALYZE scenes");
        await db.Database.ExecuteSqlAsync($"CHECKPOINT");
        var before = await MegabytesAsync(db);

        clock.Restart();
        var migration = Schema.MigrateAsync(settings);
        List<TimeSpan> writes = [];
        for (var scene = items; !migration.IsCompleted; scene++)
        {
            var start = Stopwatch.GetTimestamp();
            await AddAsync(source, scene, scene);
            writes.Add(Stopwatch.GetElapsedTime(start));
            await Task.Delay(20);
        }

        await migration;
        Console.WriteLine(
            $"{items:N0} measured scenes migrate in {clock.Elapsed.TotalSeconds:F0} s, {clock.Elapsed / load:F2}x the "
            + $"{load.TotalSeconds:F0} s of inserting them. They grew from {before:N0} to {await MegabytesAsync(db):N0} MB.");
        writes.Sort();
        Console.WriteLine(
            $"Of {writes.Count:N0} writes meanwhile, the median took {writes[writes.Count / 2].TotalMilliseconds:F0} ms "
            + $"and the slowest {writes[^1].TotalMilliseconds:F0} ms.");
    }

    private static Task<long> MegabytesAsync(CatalogDb db) =>
        db.Database.SqlQuery<long>($"SELECT pg_total_relation_size('scenes') / 1000000 AS \"Value\"").SingleAsync();

    private static async Task AddAsync(NpgsqlDataSource source, long first, long last)
    {
        await using var insert = source.CreateCommand(AddScenes);
        insert.Parameters.AddWithValue(first);
        insert.Parameters.AddWithValue(last);
        await insert.ExecuteNonQueryAsync();
    }
}
