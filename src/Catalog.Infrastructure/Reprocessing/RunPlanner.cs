using System.Text.Json;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Search;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Infrastructure.Reprocessing;

/// <summary>What a fresh result of one step in one collection is stamped with.</summary>
internal sealed record CurrentStamp(string CollectionId, string Step, string MethodVersion, string SettingsHash);

/// <summary>
/// Selects a run's scenes, a range of keys at a time and all inside the database, so no list is ever in memory.
/// </summary>
internal sealed class RunPlanner(CatalogDb db, NpgsqlDataSource source, RunStore runs)
{
    private const int KeysAtATime = 50_000;
    private const int TimeoutSeconds = 600;

    /// <summary>Goes on from wherever an earlier try stopped.</summary>
    public async Task SelectAsync(long runId, IReadOnlyList<CurrentStamp> stamps, CancellationToken cancellation)
    {
        var lastKey = await db.Scenes.MaxAsync(scene => (long?)scene.Key, cancellation) ?? 0;
        try
        {
            for (var more = true; more;)
            {
                more = await runs.ChangeAsync(runId, run => SelectNextAsync(run, lastKey, stamps, cancellation), cancellation);
            }
        }
        catch (PostgresException refusal) when (!refusal.IsOutage())
        {
            await runs.ChangeAsync(runId, run => Task.FromResult(Fail(run, refusal)), cancellation);
        }

        await db.Database.ExecuteSqlAsync($"ANALYZE (SKIP_LOCKED) reprocess_tasks", cancellation);
    }

    private static ReprocessRun Fail(ReprocessRun run, PostgresException refusal)
    {
        run.Finish(RunState.Failed, $"The search cannot be evaluated: {refusal.MessageText}.");
        return run;
    }

    /// <summary>A pending step has a job of its own, and a mask that was fetched once is not fetched again.</summary>
    private static string Due(RunScope scope) => scope switch
    {
        RunScope.Failed => $"m.state = '{SceneStatus.Failed}'",
        RunScope.All => $"(m.step <> '{Steps.Fetch}' OR m.state = '{SceneStatus.Failed}')",
        _ => $"""
            m.step <> '{Steps.Fetch}' AND m.state <> '{SceneStatus.Pending}'
            AND (s.collection_id, m.step, m.method_version, m.settings_hash)
              NOT IN (SELECT * FROM unnest(@collections, @steps, @methods, @settings))
            """,
    };

    /// <returns>Whether there are more scenes to look at.</returns>
    private async Task<bool> SelectNextAsync(
        ReprocessRun run, long lastKey, IReadOnlyList<CurrentStamp> stamps, CancellationToken cancellation)
    {
        if (run is not { FinishedAt: null, SelectedUpTo: { } after })
        {
            return false;
        }

        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var insert = new NpgsqlCommand(null, connection) { CommandTimeout = TimeoutSeconds };
        var matches = SceneSql.Where(SceneSearch.FromJson(JsonElement.Parse(run.Search)), insert.Parameters);
        insert.CommandText = $"""
            INSERT INTO reprocess_tasks (run_id, scene_key, steps, queue)
            SELECT @run, s.key, array_agg(m.step ORDER BY m.step),
              CASE WHEN bool_or(m.step = '{Steps.Fetch}') THEN '{Queues.Fetch}'
                   WHEN bool_or(m.step = '{Steps.Image}') THEN '{Queues.ImageBacklog}'
                   ELSE '{Queues.CloudBacklog}' END
            FROM scenes s JOIN measurements m ON m.scene_key = s.key
            WHERE s.key BETWEEN @first AND @last AND m.scene_key BETWEEN @first AND @last AND {matches} AND {Due(run.Scope)}
            GROUP BY s.key ORDER BY s.key
            """;
        var last = Math.Min(after + KeysAtATime, lastKey);
        insert.Parameters.AddWithValue("run", run.Id);
        insert.Parameters.AddWithValue("first", after + 1);
        insert.Parameters.AddWithValue("last", last);
        insert.Parameters.AddWithValue("collections", stamps.Select(stamp => stamp.CollectionId).ToArray());
        insert.Parameters.AddWithValue("steps", stamps.Select(stamp => stamp.Step).ToArray());
        insert.Parameters.AddWithValue("methods", stamps.Select(stamp => stamp.MethodVersion).ToArray());
        insert.Parameters.AddWithValue("settings", stamps.Select(stamp => stamp.SettingsHash).ToArray());
        run.Total += await insert.ExecuteNonQueryAsync(cancellation);
        run.SelectedUpTo = last < lastKey ? last : null;
        return last < lastKey;
    }
}
