using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Infrastructure.Reprocessing;

/// <summary>
/// Deals a run's scenes out to workers. One batch is on offer in each queue, and whoever starts it offers the next. So a run
/// spreads over every free thread, while the queue stays a few jobs long however large the archive is.
/// </summary>
internal sealed class RunBatches(CatalogDb db, RunStore runs, JobQueue jobs, TimeProvider time)
{
    private const int MaxScenes = 200;

    /// <summary>In an outage every batch fails and waits to be retried. This keeps the whole run from piling up there.</summary>
    private const int MaxOpenBatches = 512;

    /// <summary>Tells whether a scene's measures changed. A new method that gives the same values has changed nothing.</summary>
    private const string Hash = "md5((s.properties - 'quality:method_version')::text)";

    private const string NoteScenes = $"""
        UPDATE reprocess_tasks t
        SET failed_before = s.status = '{SceneStatus.Failed}', suitability_before = s.suitability, hash_before = {Hash}
        FROM scenes s WHERE t.batch_id = @batch AND t.hash_before IS NULL AND s.key = t.scene_key
        """;

    private const string RemoveTasks = $"""
        WITH t AS (DELETE FROM reprocess_tasks WHERE batch_id = @batch AND scene_key = ANY(@scenes) RETURNING *)
        SELECT s.key IS NULL AS deleted, t.hash_before IS DISTINCT FROM {Hash} AS changed,
          t.failed_before IS TRUE AS failed_before, (s.status = '{SceneStatus.Failed}') IS TRUE AS failed_after,
          t.suitability_before, s.suitability AS suitability_after
        FROM t LEFT JOIN scenes s ON s.key = t.scene_key
        """;

    private static readonly string[] Backlogs = [.. Lane.All.Select(lane => lane.Backlog)];

    private DbSet<ReprocessTask> Tasks => db.Set<ReprocessTask>();

    private DbSet<ReprocessBatch> Batches => db.Set<ReprocessBatch>();

    /// <summary>Sets a selected run going, or clears away what a cancelled one has left.</summary>
    public async Task AdvanceAsync(long runId, CancellationToken cancellation)
    {
        var run = await runs.ChangeAsync(runId, run => OfferAsync(run, Backlogs, cancellation), cancellation);
        if (run.FinishedAt is not null)
        {
            db.Database.SetCommandTimeout(TimeSpan.FromHours(1));
            await Tasks.Where(task => task.RunId == runId && task.BatchId == null).ExecuteDeleteAsync(cancellation);
        }
    }

    /// <summary>The batch's scenes: the same ones each time that its job runs, and none while the run is not running.</summary>
    public Task<(RunScope Scope, List<ReprocessTask> Tasks)> BeginAsync(MeasureBatch job, CancellationToken cancellation) =>
        runs.ChangeAsync(job.RunId, async run => (run.Scope, await TakeAsync(run, job.BatchId, cancellation)), cancellation);

    /// <summary>Counts the scenes that the batch got through, and releases the others.</summary>
    public Task EndAsync(MeasureBatch job, long[] sceneKeys, CancellationToken cancellation) =>
        runs.ChangeAsync(job.RunId, run => CountAsync(run, job.BatchId, sceneKeys, cancellation), cancellation);

    private async Task<List<ReprocessTask>> TakeAsync(ReprocessRun run, long batchId, CancellationToken cancellation)
    {
        if (run.State != RunState.Running || await Batches.FindAsync([batchId], cancellation) is not { } batch)
        {
            return [];
        }

        if (!batch.Started)
        {
            // Batches shrink towards the end, so that all threads finish together.
            var size = (int)Math.Clamp((run.Total - run.Processed) / 4, 1, MaxScenes);
            var keys = await Free(run, batch.Queue).Take(size).ToListAsync(cancellation);
            await Tasks.Where(task => task.RunId == run.Id && task.Queue == batch.Queue && keys.Contains(task.SceneKey))
                .ExecuteUpdateAsync(row => row.SetProperty(task => task.BatchId, batchId), cancellation);
            await db.Database.ExecuteSqlRawAsync(NoteScenes, [new NpgsqlParameter("batch", batchId)], cancellation);
            batch.Started = true;
            await db.SaveChangesAsync(cancellation);
            await OfferAsync(run, [batch.Queue], cancellation);
        }

        return await Tasks.AsNoTracking().Where(task => task.BatchId == batchId).OrderBy(task => task.SceneKey)
            .ToListAsync(cancellation);
    }

    private async Task<ReprocessRun> CountAsync(ReprocessRun run, long batchId, long[] sceneKeys, CancellationToken cancellation)
    {
        if (await Batches.FindAsync([batchId], cancellation) is not { } batch)
        {
            return run;
        }

        var outcomes = db.Database.SqlQueryRaw<TaskOutcome>(
            RemoveTasks, new NpgsqlParameter("batch", batchId), new NpgsqlParameter("scenes", sceneKeys));
        run.Count(await outcomes.ToListAsync(cancellation));
        db.Remove(batch);
        await db.SaveChangesAsync(cancellation);
        if (run.State == RunState.Cancelled)
        {
            runs.Advance(run);
        }

        return await OfferAsync(run, [batch.Queue], cancellation);
    }

    private async Task<ReprocessRun> OfferAsync(ReprocessRun run, string[] queues, CancellationToken cancellation)
    {
        if (run is { FinishedAt: null, SelectedUpTo: null } && run.Processed == run.Total)
        {
            run.Finish(RunState.Done, time);
        }

        foreach (var queue in run is { State: RunState.Running, SelectedUpTo: null } ? queues : [])
        {
            var open = await Batches.Where(batch => batch.RunId == run.Id && batch.Queue == queue)
                .Select(batch => batch.Started)
                .ToListAsync(cancellation);
            if (open.Count < MaxOpenBatches && !open.Contains(false)
                && await Free(run, queue).FirstOrDefaultAsync(cancellation) > 0)
            {
                var batch = Batches.Add(new() { RunId = run.Id, Queue = queue }).Entity;
                await db.SaveChangesAsync(cancellation);
                jobs.Enqueue(new MeasureBatch(run.Id, batch.Id), queue);
            }
        }

        return run;
    }

    private IQueryable<long> Free(ReprocessRun run, string queue) => Tasks
        .Where(task => task.RunId == run.Id && task.Queue == queue && task.BatchId == null)
        .OrderBy(task => task.SceneKey)
        .Select(task => task.SceneKey);
}
