using System.Diagnostics;
using Catalog.Domain.Fields;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;
using Npgsql;
using NpgsqlTypes;

namespace Catalog.Infrastructure.SavedSearches;

/// <param name="Cursor">What to send next time.</param>
/// <param name="More">Whether to ask again at once.</param>
internal sealed record PollResult(IReadOnlyList<FoundScene> Scenes, string Cursor, bool More);

/// <summary>
/// Hands out the scenes that match a search and were written since a cursor. A scene written again comes again.
/// </summary>
internal sealed class ScenePoller(NpgsqlDataSource source, SceneFinder finder, FieldSearch fieldSearch)
{
    /// <summary>The cursor that skips everything written so far.</summary>
    public const string Now = "now";

    /// <summary>Rows restored from another server may carry transaction ids that this one has yet to reach.</summary>
    private const string InFirstRound = """
        pg_visible_in_snapshot(s.changed_xid, @up_to::pg_snapshot) OR s.changed_xid >= pg_snapshot_xmax(pg_current_snapshot())
        """;

    /// <summary>The bounds say nothing more than the two tests do, but they let the index find the rows.</summary>
    private const string InLaterRound = """
        s.changed_xid >= pg_snapshot_xmin(@seen::pg_snapshot) AND s.changed_xid < pg_snapshot_xmax(@up_to::pg_snapshot)
        AND NOT pg_visible_in_snapshot(s.changed_xid, @seen::pg_snapshot)
        AND pg_visible_in_snapshot(s.changed_xid, @up_to::pg_snapshot)
        """;

    private static readonly TimeSpan MaxMeasuringTime = TimeSpan.FromSeconds(3);

    /// <summary>Examines up to the search's limit of scenes.</summary>
    public async Task<PollResult> PollAsync(SceneSearch search, string? cursorText, CancellationToken cancellation)
    {
        var cursor = await ResumeAsync(cursorText, cancellation);
        var written = await ReadWrittenAsync(search, cursor, cancellation);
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
        await using var command = source.CreateCommand($"SELECT {DatabaseIdentity.Sql}, pg_current_snapshot()::text");
        await using var row = await command.ExecuteReaderAsync(cancellation);
        await row.ReadAsync(cancellation);
        var (database, now) = (row.GetString(0), row.GetString(1));
        var cursor = text switch
        {
            null => new PollCursor(database),
            Now => new PollCursor(database, Seen: now),
            _ => PollCursor.Parse(text),
        };

        // A restore starts transaction ids over, and a rewind to an earlier time repeats them.
        return cursor.Database != database || cursor.IsAheadOf(now) ? throw PollCursor.Refusal()
            : cursor.UpTo.Length == 0 ? cursor with { UpTo = now }
            : cursor;
    }

    /// <summary>Those of the scenes that pass the aoi: conditions, and how many there was time to examine.</summary>
    private async Task<(List<FoundScene>, int)> MeasureAsync(SceneSearch search, long[] keys, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var measured = new List<AoiValues>();
        var field = new FieldShape(search.Area!);
        var examined = await fieldSearch.MeasureAsync(
            field, keys, measured, () => clock.Elapsed > MaxMeasuringTime, cancellation);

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

    private async Task<List<(ulong Xid, FoundScene Scene)>> ReadWrittenAsync(
        SceneSearch search, PollCursor cursor, CancellationToken cancellation)
    {
        await using var command = source.CreateCommand();
        var inRound = cursor.Seen.Length == 0 ? InFirstRound : InLaterRound;
        command.CommandText = $"""
            SELECT s.changed_xid, s.key, s.collection_id, s.id, {(search.UsesAoi ? "''" : "s.document")} FROM scenes s
            WHERE ({SceneSql.Where(search, command.Parameters)}) AND (s.changed_xid, s.key) > (@xid, @key) AND ({inRound})
            ORDER BY s.changed_xid, s.key LIMIT {search.Limit + 1}
            """;
        command.Parameters.AddWithValue("seen", cursor.Seen);
        command.Parameters.AddWithValue("up_to", cursor.UpTo);
        command.Parameters.AddWithValue("xid", NpgsqlDbType.Xid8, cursor.Xid);
        command.Parameters.AddWithValue("key", cursor.Key);
        try
        {
            var written = new List<(ulong, FoundScene)>();
            await using var rows = await command.ExecuteReaderAsync(cancellation);
            while (await rows.ReadAsync(cancellation))
            {
                var scene = new FoundScene(rows.GetInt64(1), rows.GetString(2), rows.GetString(3), rows.GetFieldValue<byte[]>(4));
                written.Add((rows.GetFieldValue<ulong>(0), scene));
            }

            return written;
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.InvalidTextRepresentation)
        {
            throw PollCursor.Refusal(error);
        }
    }
}
