using System.Text.Json;
using Catalog.Domain;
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
internal sealed class RunPlanner(CatalogDb db, SearchDatabase searches, RunStore runs, TimeProvider time)
{
    private const int KeysAtATime = 50_000;
    private const int TimeoutSeconds = 600;
    private const string HasMask = $"EXISTS (SELECT FROM scene_files f WHERE f.scene_key = s.key AND role = '{FileRoles.Mask}')";

    private static readonly string Repeatable =
        string.Join(", ", Step.All.Where(step => step.IsRepeatable).Select(step => $"'{step.Name}'"));

    /// <summary>All the steps of a scene are done in one go, so it waits in the backlog of the slowest.</summary>
    private static readonly string SlowestQueue =
        $"(ARRAY[{string.Join(", ", Lane.All.Select(lane => $"'{lane.Backlog}'"))}])"
        + $"[max(CASE m.step {string.Join(' ', Step.All.Select(LaneNumber))} END)]";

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
        catch (Exception error) when (WhyRefused(error) is { } cause)
        {
            await runs.ChangeAsync(runId, run => Task.FromResult(Fail(run, cause)), cancellation);
        }

        await db.Database.ExecuteSqlAsync($"ANALYZE (SKIP_LOCKED) reprocess_tasks", cancellation);
    }

    /// <summary>One arm of a CASE, which gives the place of a step's lane among all lanes, from 1.</summary>
    private static string LaneNumber(Step step)
    {
        var withMask = Array.IndexOf(Lane.All, step.LaneFor(true)) + 1;
        var without = Array.IndexOf(Lane.All, step.LaneFor(false)) + 1;
        return $"WHEN '{step.Name}' THEN CASE WHEN {HasMask} THEN {withMask} ELSE {without} END";
    }

    private static string? WhyRefused(Exception error) => error switch
    {
        InputException => error.Message,
        SearchTimeoutException => $"Selecting the scenes took longer than {TimeoutSeconds} s. Narrow the search.",
        PostgresException refusal when !refusal.IsOutage() => $"The database refused the search, with code {refusal.SqlState}.",
        _ => null,
    };

    private ReprocessRun Fail(ReprocessRun run, string cause)
    {
        run.Finish(RunState.Failed, time, cause);
        return run;
    }

    /// <summary>A pending step has a job of its own, and a mask that was fetched once is not fetched again.</summary>
    private static string Due(RunScope scope, string currentStamps) => scope switch
    {
        RunScope.Failed => $"m.state = '{SceneStatus.Failed}'",
        RunScope.All => $"(m.step IN ({Repeatable}) OR m.state = '{SceneStatus.Failed}')",
        _ => $"""
            m.step IN ({Repeatable}) AND m.state <> '{SceneStatus.Pending}'
            AND (s.collection_id, m.step, m.method_version, m.settings_hash)
              NOT IN (SELECT * FROM unnest({currentStamps}))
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

        await using var session = await searches.OpenAsync(TimeoutSeconds, cancellation);
        var matches = new SceneSql(SceneSearch.FromJson(JsonElement.Parse(run.Search)), session).Where(withAoi: false);
        var last = Math.Min(after + KeysAtATime, lastKey);
        var inRange = $"BETWEEN {session.Bind(after + 1)} AND {session.Bind(last)}";
        var currentStamps = string.Join(
            ", ",
            session.Bind(stamps.Select(stamp => stamp.CollectionId).ToArray()),
            session.Bind(stamps.Select(stamp => stamp.Step).ToArray()),
            session.Bind(stamps.Select(stamp => stamp.MethodVersion).ToArray()),
            session.Bind(stamps.Select(stamp => stamp.SettingsHash).ToArray()));
        var insert = $"""
            WITH added AS (
              INSERT INTO reprocess_tasks (run_id, scene_key, steps, queue)
              SELECT {session.Bind(run.Id)}, s.key, array_agg(m.step ORDER BY m.step), {SlowestQueue}
              FROM scenes s JOIN measurements m ON m.scene_key = s.key
              WHERE s.key {inRange} AND m.scene_key {inRange} AND {matches} AND {Due(run.Scope, currentStamps)}
              GROUP BY s.key ORDER BY s.key
              RETURNING 1)
            SELECT count(*) FROM added
            """;
        await session.ReadAsync(insert, row => run.Total += row.GetInt32(0));
        run.SelectedUpTo = last < lastKey ? last : null;
        return last < lastKey;
    }
}
