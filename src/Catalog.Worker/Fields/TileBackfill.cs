using Catalog.Domain;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Catalog.Worker.Measuring;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Worker.Fields;

/// <summary>Gives tiles to scenes that were measured without them, a batch a job. Their results stay as they are.</summary>
internal sealed partial class TileBackfill(
    CatalogDb db, NpgsqlDataSource source, SceneStore scenes, SceneMasks masks, JobQueue jobs, ILogger<TileBackfill> log)
    : IJobHandler<TileScenes>
{
    private const int BatchSize = 50;

    public static IQueryable<long> ScenesWithoutTiles(CatalogDb db) => db.Measurements
        .Where(step => step.Step == Steps.Cloud && step.State == SceneStatus.Done)
        .Where(step => !db.Set<StoredMask>().Any(mask => mask.SceneKey == step.SceneKey))
        .Select(step => step.SceneKey);

    public async Task RunAsync(TileScenes job, CancellationToken cancellation)
    {
        var keys = await TileBatchAsync(job.AfterKey, cancellation);
        if (keys.Count == BatchSize)
        {
            jobs.Enqueue(new TileScenes(keys[^1]), Queues.CloudBacklog);
        }
    }

    /// <summary>Every worker that starts begins a chain of jobs. A chain that meets another at work ends there.</summary>
    private async Task<List<long>> TileBatchAsync(long afterKey, CancellationToken cancellation)
    {
        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var turn = await connection.BeginTransactionAsync(cancellation);
        await using var claim = new NpgsqlCommand("SELECT pg_try_advisory_xact_lock(hashtext('tile backfill'))", connection);
        if (await claim.ExecuteScalarAsync(cancellation) is not true)
        {
            return [];
        }

        var keys = await ScenesWithoutTiles(db)
            .Where(key => key > afterKey)
            .OrderBy(key => key)
            .Take(BatchSize)
            .ToListAsync(cancellation);
        foreach (var key in keys)
        {
            try
            {
                await TileAsync(key, cancellation);
            }
            catch (Exception error) when (error is InputException or FileNotFoundException)
            {
                LogSkipped(key, error.Message);
            }
        }

        return keys;
    }

    private async Task TileAsync(long key, CancellationToken cancellation)
    {
        var scene = await scenes.FindAsync(key, cancellation);
        if (scene is null || MeasuredAt(scene) is not { } measured)
        {
            return;
        }

        var decoded = await masks.ReadAsync(scene, cancellation);
        var tiles = StoredMask.From(decoded.Mask, decoded.Grid);
        await scenes.WriteAsync(async () =>
        {
            var isUnchanged = MeasuredAt(await scenes.LockAsync(key, cancellation)) == measured;
            await (isUnchanged ? tiles.SaveAsync(db, key, cancellation) : Task.CompletedTask);
            return isUnchanged;
        });
    }

    private static DateTime? MeasuredAt(Scene? scene) =>
        scene?.Measurements.Find(step => step is { Step: Steps.Cloud, State: SceneStatus.Done })?.UpdatedAt;

    [LoggerMessage(LogLevel.Warning, "The scene with key {Key} gets no tiles, so field searches will not see it: {Cause}")]
    private partial void LogSkipped(long key, string cause);
}
