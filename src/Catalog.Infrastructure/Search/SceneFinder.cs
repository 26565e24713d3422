using Catalog.Domain;
using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>Runs searches for scenes.</summary>
internal sealed class SceneFinder(SearchDatabase database)
{
    /// <summary>One page of a search that uses no <c>aoi:</c> values.</summary>
    public Task<ScenePage> PageAsync(SceneSearch search, CancellationToken cancellation) =>
        database.QueryAsync(WithoutAoi(search), (session, sql) => ReadPageAsync(session, sql, measured: null), cancellation);

    /// <summary>One page of a search among just the measured scenes, each with its <c>aoi:</c> values added.</summary>
    public async Task<ScenePage> PageAsync(SceneSearch search, IReadOnlyList<AoiValues> measured, CancellationToken cancellation)
    {
        var page = await database.QueryAsync(search, (session, sql) => ReadPageAsync(session, sql, measured), cancellation);
        var byKey = measured.ToDictionary(values => values.Key);
        return page with
        {
            Scenes = [.. page.Scenes.Select(scene => scene with { Document = byKey[scene.Key].AddTo(scene.Document) })],
            Matched = search.Count || search.CountIfQuick ? page.Matched : null,
        };
    }

    /// <summary>The next scenes that meet all of a search's conditions but those on <c>aoi:</c> values, in its order.</summary>
    public Task<IReadOnlyList<Candidate>> CandidatesAsync(
        SceneSearch search, string? after, int count, CancellationToken cancellation)
    {
        var batch = search with { Sort = search.SortsByAoi ? [] : search.Sort, Token = after, Limit = count };
        return database.QueryAsync(batch, (_, sql) => ReadCandidatesAsync(sql), cancellation);
    }

    /// <summary>Which of the measured scenes meet all of a search's conditions.</summary>
    public Task<IReadOnlyList<long>> MatchingKeysAsync(
        SceneSearch search, IReadOnlyList<AoiValues> measured, CancellationToken cancellation) =>
        database.QueryAsync(search, (session, sql) => ReadKeysAsync(session, sql, measured), cancellation);

    private static async Task<ScenePage> ReadPageAsync(SearchSession session, SceneSql sql, IReadOnlyList<AoiValues>? measured)
    {
        const string Columns = "s.key, s.collection_id, s.id, s.document";
        var (search, from, where) = (sql.Search, sql.From(measured), sql.Where(withAoi: true));
        long bytes = 0;
        var (scenes, next) = await sql.Order().PageAsync(
            Columns,
            $"from {from} where {where}",
            search.Limit,
            row => new FoundScene(row.GetInt64(0), row.GetString(1), row.GetString(2), row.GetFieldValue<byte[]>(3)),
            scene => (bytes += scene.Document.Length) < SearchLimits.PageBytes);
        if (search.Token is null && next is null)
        {
            return new ScenePage(scenes, next, scenes.Count);
        }

        if (!search.Count && !search.CountIfQuick)
        {
            return new ScenePage(scenes, next, Matched: null);
        }

        string matches = $"from {from} where {sql.WhereInSteps() ?? where}";
        long? matched = search.Count
            ? await session.CountAsync(matches)
            : await session.TryCountAsync(matches, SearchLimits.QuickCountSeconds);
        return new ScenePage(scenes, next, matched);
    }

    private static async Task<IReadOnlyList<Candidate>> ReadCandidatesAsync(SceneSql sql)
    {
        var order = sql.Order();
        List<Candidate> found = [];
        await order.ReadAsync(
            "s.key",
            $"from scenes s where {sql.Where(withAoi: false)}",
            sql.Search.Limit,
            row => found.Add(new(row.GetInt64(0), order.TokenPast(row))));
        return found;
    }

    private static async Task<IReadOnlyList<long>> ReadKeysAsync(
        SearchSession session, SceneSql sql, IReadOnlyList<AoiValues> measured)
    {
        List<long> keys = [];
        await session.ReadAsync(
            $"select s.key from {sql.From(measured)} where {sql.Where(withAoi: true)}", row => keys.Add(row.GetInt64(0)));
        return keys;
    }

    private static SceneSearch WithoutAoi(SceneSearch search) =>
        search.UsesAoi ? throw new InputException("filter", "The aoi parameters and properties cannot be used here.") : search;
}
