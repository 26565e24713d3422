using System.Diagnostics;
using Catalog.Cli.Demo;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Tests.Support;

namespace Catalog.Bench.Archive;

/// <summary>An archive of small synthetic scenes, measured again by one worker, and then given new limits.</summary>
internal static class SmallScenes
{
    private const int Side = 256;
    private const int Seeds = 100;

    /// <summary>Copies the rows of the measured seeds, each copy with an id and storage keys of its own.</summary>
    private const string CopyRows = """
        INSERT INTO collections (id, document) SELECT 'archive', replace(document, 'seeds', 'archive') FROM collections;
        CREATE TABLE copies AS SELECT n + {1} AS key, 1 + n % {1} AS seed, 'scene-' || n AS id
        FROM generate_series(1::bigint, {0}) n;
        INSERT INTO scenes (key, collection_id, id, start_time, end_time, footprint, cloud_cover, cloud_percent,
                            cloud_concentration, clear_plot_percent, clear_plot_percent_step, status, suitability,
                            properties, document, source)
        SELECT c.key, 'archive', c.id, start_time, end_time, footprint, cloud_cover, cloud_percent, cloud_concentration,
          clear_plot_percent, clear_plot_percent_step, status, suitability, properties,
          replace(replace(document, s.id, c.id), 'seeds', 'archive'), replace(replace(source, s.id, c.id), 'seeds', 'archive')
        FROM copies c JOIN scenes s ON s.key = c.seed ORDER BY c.key;
        INSERT INTO measurements SELECT copy.* FROM copies c JOIN measurements m ON m.scene_key = c.seed,
          jsonb_populate_record(m, jsonb_build_object('scene_key', c.key)) copy;
        INSERT INTO stored_masks SELECT copy.* FROM copies c JOIN stored_masks m ON m.scene_key = c.seed,
          jsonb_populate_record(m, jsonb_build_object('scene_key', c.key)) copy;
        INSERT INTO scene_files SELECT copy.* FROM copies c JOIN scene_files f ON f.scene_key = c.seed,
          jsonb_populate_record(f, jsonb_build_object('scene_key', c.key, 'storage_key', f.storage_key || '.' || c.key)) copy;
        DROP TABLE copies
        """;

    public static async Task ReprocessAsync(ArchiveService archive, int scenes)
    {
        var clock = Stopwatch.StartNew();
        await SeedAsync(archive);
        await CopyAsync(archive, scenes);
        Console.WriteLine(
            $"{scenes:N0} synthetic scenes of {Side} x {Side} pixels were set up in {clock.Elapsed.TotalSeconds:F0} s.");
        await archive.PrintSizesAsync();

        var (worker, databaseCpu, nextTenth) = (archive.StartWorker(), archive.DatabaseCpu(), 1L);
        Console.WriteLine($"{"processed",10} {"seconds",8} {"worker MB",10}");
        clock.Restart();
        var (_, time) = await archive.ReprocessAsync("all", "archive", Report);

        Console.WriteLine(
            $"{scenes / time.TotalSeconds:F0} scenes a second; the worker's peak was {worker.PeakBytes() / 1_000_000} MB.");
        Console.WriteLine(
            $"CPU a scene: worker {worker.CpuTime().TotalMilliseconds / scenes:F1} ms, "
            + $"database {(archive.DatabaseCpu() - databaseCpu).TotalMilliseconds / scenes:F1} ms.");

        await archive.PutAsync("collections/archive/settings/cloud", new { preferred_p_max = 10, k_max = 40 });
        var (run, newLimits) = await archive.ReprocessAsync("stale", "archive");
        Console.WriteLine(
            $"New limits take {newLimits.TotalSeconds:F0} s, {newLimits / time:F3} of the full run (target 0.1). "
            + $"Of {run["processed"]} scenes, {run["suitability_changed"]} changed class.");

        void Report(long processed)
        {
            if (processed * 10 >= nextTenth * scenes)
            {
                nextTenth = (processed * 10 / scenes) + 1;
                Console.WriteLine($"{processed,10:N0} {clock.Elapsed.TotalSeconds,8:F0} {worker.ResidentBytes() / 1_000_000,10}");
            }
        }
    }

    /// <summary>
    /// Sends masks of every weather through the real upload route, one at a time so that their keys are 1, 2, 3.
    /// </summary>
    private static async Task SeedAsync(ArchiveService archive)
    {
        var (worker, random) = (archive.StartWorker(), new Random(1));
        for (var seed = 0; seed < Seeds; seed++)
        {
            var sky = new Sky(Side, (Weather)(seed % 3), cloudPercent: 1 + (seed * 0.5), new Noise(random), random);
            byte[] pixels = [.. Enumerable.Range(0, Side * Side).Select(i => (byte)sky.ClassAt(i % Side, i / Side))];
            var grid = Crs.Grid(32633, Side, Side, GeoTransform.NorthUp(500_000, 4_000_000 + (seed * 10_000), 30));
            var path = Path.Combine(archive.Folder, "synthetic.fmask.tif");
            RasterWriter.Write(path, grid, [pixels], options: ["COMPRESS=DEFLATE"]);
            await archive.UploadAsync("seeds", $"seed-{seed:000}", path);
        }

        await archive.SettleAsync();
        await archive.StopWorkerAsync(worker);
    }

    private static async Task CopyAsync(ArchiveService archive, int scenes)
    {
        await archive.ScalarAsync(CopyRows.Replace("{0}", $"{scenes}").Replace("{1}", $"{Seeds}"));
        await using (var query = archive.Database.CreateCommand($"SELECT storage_key FROM scene_files WHERE scene_key > {Seeds}"))
        await using (var keys = await query.ExecuteReaderAsync())
        {
            while (await keys.ReadAsync())
            {
                var path = Path.Combine(archive.Files, keys.GetString(0));
                File.Copy(Path.ChangeExtension(path, null), path);
            }
        }

        await archive.ScalarAsync("VACUUM ANALYZE");
        await archive.ScalarAsync("CHECKPOINT");
        await Programs.OutputAsync("sync", "--file-system", archive.Files);
    }
}
