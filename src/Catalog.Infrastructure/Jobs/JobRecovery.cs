using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Jobs;

/// <summary>
/// Finds work that has lost its job, because an outage outlasted the retries or someone deleted the job. Work and its job commit
/// together, and one statement reads both, so work that merely waits in a long queue is never taken for lost.
/// </summary>
internal sealed class JobRecovery(CatalogDb db, JobQueue jobs, Settings settings)
{
    private const long RecoveryLock = 0x6F72_7068_616E_73;

    private const string FindOrphans = $"""
        WITH live AS MATERIALIZED (
          SELECT (arguments ->> 0)::jsonb AS message FROM hangfire.job
          WHERE id IN (SELECT jobid FROM hangfire.jobqueue UNION SELECT id FROM hangfire.job WHERE statename = 'Scheduled')
            AND arguments ->> 0 ~ '"(SceneKey|RunId)":')
        SELECT scene_key, step, NULL::bigint AS run_id, NULL::bigint AS batch_id, NULL AS queue FROM measurements m
        WHERE state = '{SceneStatus.Pending}'
          AND NOT EXISTS (SELECT FROM live WHERE message ->> 'SceneKey' = m.scene_key::text AND message ->> 'Step' = m.step)
        UNION ALL
        SELECT NULL, NULL, run_id, id, queue FROM reprocess_batches b
        WHERE NOT EXISTS (SELECT FROM live WHERE message ->> 'BatchId' = b.id::text)
        UNION ALL
        SELECT NULL, NULL, id, NULL, NULL FROM reprocess_runs r
        WHERE state = '{nameof(RunState.Running)}' AND NOT EXISTS (SELECT FROM live WHERE message ->> 'RunId' = r.id::text)
        LIMIT 5000
        """;

    /// <summary>
    /// Puts the jobs of dead workers back at the head of their queues. Hangfire would take them up only once nothing else waits,
    /// which during a long reprocessing run is never.
    /// </summary>
    public Task ReleaseExpiredAsync(CancellationToken cancellation) => db.Database.ExecuteSqlAsync(
        $"UPDATE hangfire.jobqueue SET fetchedat = NULL WHERE fetchedat < now() - {JobServices.Lease(settings)}", cancellation);

    /// <returns>How many jobs were enqueued; none while another worker is at it.</returns>
    public Task<int> RequeueOrphansAsync(CancellationToken cancellation) => CatalogDb.InTransactionAsync(async () =>
    {
        var turn = db.Database.SqlQuery<bool>($"SELECT pg_try_advisory_xact_lock({RecoveryLock}) AS \"Value\"");
        var orphans = await turn.SingleAsync(cancellation)
            ? await db.Database.SqlQueryRaw<Orphan>(FindOrphans).ToListAsync(cancellation)
            : [];
        orphans.ForEach(orphan => Requeue(orphan));
        return orphans.Count;
    });

    private string Requeue(Orphan orphan) => orphan switch
    {
        { SceneKey: { } key, Step: { } step } => jobs.Enqueue(new MeasureScene(key, step), Steps.QueueOf(step)),
        { RunId: { } run, BatchId: { } batch, Queue: { } queue } => jobs.Enqueue(new MeasureBatch(run, batch), queue),
        _ => jobs.Enqueue(new AdvanceRun(orphan.RunId!.Value), Queues.Default),
    };

    private sealed record Orphan(long? SceneKey, string? Step, long? RunId, long? BatchId, string? Queue);
}
