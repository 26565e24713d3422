using Catalog.Domain.Quality;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Upkeep;

/// <summary>
/// Finds work that has lost its job, because an outage outlasted the retries or someone deleted the job. Work and its job commit
/// together, and one statement reads both, so work that merely waits in a long queue is never taken for lost. The sweep needs no
/// recovery, since it is scheduled anew anyway, and downloads have no job to lose.
/// </summary>
internal sealed partial class JobRecovery(CatalogDb db, JobQueue jobs, IOptions<JobOptions> options, ILogger<JobRecovery> log)
{
    private const long RecoveryLock = 0x6F72_7068_616E_73;

    /// <summary>The messages of the jobs that wait, run, or will be tried again.</summary>
    private const string Live = """
        WITH live AS MATERIALIZED (
            SELECT (arguments ->> 0)::jsonb AS message FROM hangfire.job
            WHERE id IN (SELECT jobid FROM hangfire.jobqueue UNION SELECT id FROM hangfire.job WHERE statename = 'Scheduled'))
        """;

    private const string LostSteps = $"""
        {Live} SELECT scene_key, step, EXISTS (
            SELECT FROM scene_files f WHERE f.scene_key = m.scene_key AND role = '{FileRoles.Mask}') AS has_mask
        FROM measurements m WHERE state = '{SceneStatus.Pending}' AND step <> 'fetch'
            AND NOT EXISTS (SELECT FROM live WHERE message ->> 'SceneKey' = m.scene_key::text AND message ->> 'Step' = m.step)
        LIMIT 5000
        """;

    private const string LostImageJobs = $"""
        {Live} SELECT id AS "Value" FROM image_jobs j
        WHERE status = '{SceneStatus.Pending}' AND NOT EXISTS (SELECT FROM live WHERE message ->> 'Id' = j.id::text)
        """;

    private const string LostBatches = $"""
        {Live} SELECT run_id, id, queue FROM reprocess_batches b
        WHERE NOT EXISTS (SELECT FROM live WHERE message ->> 'BatchId' = b.id::text)
        """;

    /// <summary>A run that has ended still needs a job while it has tasks to clear away.</summary>
    private const string LostRuns = $"""
        {Live} SELECT id AS "Value" FROM reprocess_runs r
        WHERE (state = '{nameof(RunState.Running)}'
                OR finished_at IS NOT NULL AND EXISTS (SELECT FROM reprocess_tasks WHERE run_id = r.id))
            AND NOT EXISTS (SELECT FROM live WHERE message ->> 'RunId' = r.id::text)
        """;

    /// <summary>Only its job says that an extent is too wide, so the failed job itself is replaced.</summary>
    private const string LostExtents = $"""
        WITH failed AS (
            DELETE FROM hangfire.job WHERE statename = 'Failed' AND invocationdata::text LIKE '%.{nameof(RefreshExtent)},%'
            RETURNING (arguments ->> 0)::jsonb ->> 'CollectionId' AS id)
        SELECT DISTINCT id AS "Value" FROM failed
        """;

    /// <summary>
    /// Puts the jobs of dead workers back at the head of their queues. Hangfire would take them up only once nothing else waits,
    /// which during a long reprocessing run is never.
    /// </summary>
    public Task ReleaseExpiredAsync(CancellationToken cancellation) => db.Database.ExecuteSqlAsync(
        $"UPDATE hangfire.jobqueue SET fetchedat = NULL WHERE fetchedat < now() - {options.Value.Lease}", cancellation);

    /// <returns>How many jobs were enqueued; none while another worker is at it.</returns>
    public Task<int> RequeueLostAsync(CancellationToken cancellation) => CatalogDb.InTransactionAsync(async () =>
    {
        var turn = db.Database.SqlQuery<bool>($"SELECT pg_try_advisory_xact_lock({RecoveryLock}) AS \"Value\"");
        if (!await turn.SingleAsync(cancellation))
        {
            return 0;
        }

        // A bulk import can leave millions of jobs to look through.
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(2));
        var count = 0;
        await RequeueAsync<LostStep>(LostSteps, lost => jobs.Enqueue(Step.Named(lost.Step), lost.SceneKey, lost.HasMask));
        await RequeueAsync<Guid>(LostImageJobs, id => jobs.Enqueue(new RunImageJob(id), Queues.Image));
        await RequeueAsync<long>(LostRuns, id => jobs.Enqueue(new AdvanceRun(id), Queues.Default));
        await RequeueAsync<LostBatch>(LostBatches, lost => jobs.Enqueue(new MeasureBatch(lost.RunId, lost.Id), lost.Queue));
        await RequeueAsync<string>(LostExtents, id => jobs.Enqueue(new RefreshExtent(id), Queues.Default));
        if (count > 0)
        {
            LogRequeued(count);
        }

        return count;

        async Task RequeueAsync<TRow>(string sql, Action<TRow> enqueue)
        {
            var lost = await db.Database.SqlQueryRaw<TRow>(sql).ToListAsync(cancellation);
            lost.ForEach(enqueue);
            count += lost.Count;
        }
    });

    [LoggerMessage(LogLevel.Warning, "Enqueued {Count} jobs for work that had lost its own")]
    private partial void LogRequeued(int count);

    private sealed record LostStep(long SceneKey, string Step, bool HasMask);

    private sealed record LostBatch(long RunId, long Id, string Queue);
}
