using Catalog.Domain.Fields;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;

namespace Catalog.Infrastructure.SavedSearches;

/// <param name="Cursor">What to send next time.</param>
/// <param name="More">Whether to ask again at once.</param>
internal sealed record PollResult(IReadOnlyList<FoundScene> Scenes, string Cursor, bool More);

/// <summary>
/// Hands out the scenes that match a search and were written since a cursor. A scene written again comes again.
/// </summary>
internal sealed class ScenePoller(SearchDatabase database, SceneFinder finder, FieldSearch fieldSearch, TimeProvider time)
{
    /// <summary>The cursor that skips everything written so far.</summary>
    public const string Now = "now";

    private static readonly TimeSpan MaxMeasuringTime = TimeSpan.FromSeconds(3);

    /// <summary>A cursor whose first round holds all that is written by now, however much later it is used.</summary>
    public async Task<string> BeginAsync(CancellationToken cancellation) => (await ResumeAsync(null, cancellation)).ToString();

    /// <summary>Examines up to the search's limit of scenes.</summary>
    public async Task<PollResult> PollAsync(SceneSearch search, string? cursorText, CancellationToken cancellation)
    {
        var cursor = await ResumeAsync(cursorText, cancellation);
        var written = await database.QueryAsync(search, (session, sql) => ReadWrittenAsync(session, sql, cursor), cancellation);
        var scenes = written.Take(search.Limit).Select(row => row.Scene).ToList();
        var examined = scenes.Count;
        if (search.UsesAoi)
        {
            (scenes, examined) = await MeasureAsync(search, [.. scenes.Select(scene => scene.Key)], cancellation);
        }

        var more = examined < written.Count;
        var next = more
            ? cursor with { Xid = written[examined - 1].Xid, Key = written[examined - 1].Scene.Key }
            : new(cursor.Database, Seen: cursor.UpTo);
        return new PollResult(scenes, next.ToString(), more);
    }

    /// <summary>The cursor within a round: the one it is in, or a new one that ends now.</summary>
    private async Task<PollCursor> ResumeAsync(string? text, CancellationToken cancellation)
    {
        var identity = "";
        var now = "";
        await using var session = await database.OpenAsync(cancellation);
        await session.ReadAsync($"SELECT {DatabaseIdentity.Sql}, pg_current_snapshot()::text", row =>
        {
            identity = row.GetString(0);
            now = row.GetString(1);
        });
        var cursor = text switch
        {
            null => new PollCursor(identity),
            Now => new PollCursor(identity, Seen: now),
            _ => PollCursor.Parse(text),
        };

        // A restore starts transaction ids over, and a rewind to an earlier time repeats them.
        if (cursor.Database != identity || cursor.IsAheadOf(now))
        {
            throw PollCursor.Refusal();
        }

        return cursor.UpTo.Length == 0 ? cursor with { UpTo = now } : cursor;
    }

    /// <summary>Those of the scenes that pass the aoi: conditions, and how many there was time to examine.</summary>
    private async Task<(List<FoundScene>, int)> MeasureAsync(SceneSearch search, long[] keys, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        var measured = new List<AoiValues>();
        var field = new FieldShape(search.Area!);
        var examined = await fieldSearch.MeasureAsync(
            field, keys, measured, () => time.GetElapsedTime(started) > MaxMeasuringTime, cancellation);

        // Large Items can end a page before its limit.
        var scenes = new List<FoundScene>();
        string? token = null;
        do
        {
            var page = await finder.PageAsync(search with { Count = false, Token = token }, measured, cancellation);
            scenes.AddRange(page.Scenes);
            token = page.Next;
        }
        while (token is not null);
        return (scenes, examined);
    }

    private static async Task<List<(ulong Xid, FoundScene Scene)>> ReadWrittenAsync(
        SearchSession session, SceneSql sql, PollCursor cursor)
    {
        var statement = $"""
            SELECT s.changed_xid, s.key, s.collection_id, s.id, {(sql.Search.UsesAoi ? "''" : "s.document")} FROM scenes s
            WHERE {sql.Where(withAoi: false)} AND ({IsInRound(session, cursor)})
              AND (s.changed_xid, s.key) > ({session.Bind($"{cursor.Xid}")}::xid8, {session.Bind(cursor.Key)})
            ORDER BY s.changed_xid, s.key LIMIT {sql.Search.Limit + 1}
            """;
        var written = new List<(ulong, FoundScene)>();
        await session.ReadAsync(statement, row =>
        {
            var scene = new FoundScene(row.GetInt64(1), row.GetString(2), row.GetString(3), row.GetFieldValue<byte[]>(4));
            written.Add((row.GetFieldValue<ulong>(0), scene));
        });
        return written;
    }

    private static string IsInRound(SearchSession session, PollCursor cursor)
    {
        var upTo = $"{session.Bind(cursor.UpTo)}::pg_snapshot";
        if (cursor.Seen.Length == 0)
        {
            // Rows restored from another server may carry transaction ids that this one has yet to reach.
            return $"pg_visible_in_snapshot(s.changed_xid, {upTo}) OR s.changed_xid >= pg_snapshot_xmax(pg_current_snapshot())";
        }

        // The bounds say nothing more than the two tests do, but they let the index find the rows.
        var seen = $"{session.Bind(cursor.Seen)}::pg_snapshot";
        return $"""
            s.changed_xid >= pg_snapshot_xmin({seen}) AND s.changed_xid < pg_snapshot_xmax({upTo})
            AND NOT pg_visible_in_snapshot(s.changed_xid, {seen}) AND pg_visible_in_snapshot(s.changed_xid, {upTo})
            """;
    }
}
