using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Measuring;

/// <summary>
/// Works off the pending downloads. Each source has a line of its own, served by as many tasks as it allows connections, so a
/// slow or strict provider holds up no other.
/// </summary>
internal sealed class DownloadLines(
    CatalogDb db, StepRunner runner, ProcessLocks locks, NetworkTasks tasks, IOptions<FetchSettings> options)
{
    /// <summary>Enough to find one that no other task of the line has taken.</summary>
    private const int Candidates = 200;

    private const string Pending = $"state = '{SceneStatus.Pending}' AND step = 'fetch'";

    /// <summary>Hops through the index from source to source, so a backlog of millions takes no longer.</summary>
    private const string WaitingLines = $"""
        WITH RECURSIVE lines (name) AS (
            SELECT min(source_name) FROM measurements WHERE {Pending}
            UNION ALL
            SELECT (SELECT min(source_name) FROM measurements WHERE {Pending} AND source_name > name)
            FROM lines WHERE name IS NOT NULL)
        SELECT l.name, s.max_connections,
            (SELECT count(*)::int
             FROM (SELECT FROM measurements WHERE {Pending} AND source_name = l.name LIMIT 64) few) AS waiting
        FROM lines l LEFT JOIN sources s ON s.name = l.name WHERE l.name IS NOT NULL
        """;

    public async Task StartAsync(CancellationToken cancellation)
    {
        foreach (var line in await db.Database.SqlQueryRaw<Line>(WaitingLines).ToListAsync(cancellation))
        {
            var wanted = Math.Min(line.Waiting, line.MaxConnections ?? options.Value.Connections);
            string[] places = [.. Enumerable.Range(1, wanted).Select(place => $"{place}")];
            while (await tasks.TryStartAsync<DownloadLines>(
                $"line/{line.Name}/", places, (lines, _, stop) => lines.ServeAsync(line.Name, stop)) is { } started)
            {
                places = Array.FindAll(places, place => place != started);
            }
        }
    }

    private async Task ServeAsync(string source, CancellationToken cancellation)
    {
        var waiting = db.Measurements
            .Where(row => row.State == SceneStatus.Pending && row.Step == "fetch" && row.SourceName == source)
            .OrderBy(row => row.SceneKey)
            .Select(row => row.SceneKey.ToString())
            .Take(Candidates);
        while (await locks.TryTakeAnyAsync(Step.DownloadLock, await waiting.ToListAsync(cancellation), cancellation) is { } scene)
        {
            await using (scene)
            {
                await runner.RunAsync(long.Parse(scene.Name, provider: null), Step.Fetch.Name, DueWhen.Pending, cancellation);
            }
        }
    }

    private sealed record Line(string Name, int? MaxConnections, int Waiting);
}
