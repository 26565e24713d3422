using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>Runs searches for scenes.</summary>
public sealed class SceneFinder(NpgsqlDataSource source, SearchTimeout timeout)
{
    private const int KeysInBatch = 10_000;

    /// <summary>One page of a search that uses no <c>aoi:</c> values.</summary>
    public Task<ScenePage> PageAsync(SceneSearch search, CancellationToken cancellation) =>
        ReadPageAsync(WithoutAoi(search), measured: null, cancellation);

    /// <summary>One page of a search among just the measured scenes, each with its <c>aoi:</c> values added.</summary>
    public async Task<ScenePage> PageAsync(SceneSearch search, IReadOnlyList<AoiValues> measured, CancellationToken cancellation)
    {
        var page = await ReadPageAsync(search, measured, cancellation);
        var byKey = measured.ToDictionary(values => values.Key);
        return page with
        {
            Scenes = [.. page.Scenes.Select(scene => scene with { Document = byKey[scene.Key].AddTo(scene.Document) })],
            Matched = search.Count ? page.Matched : null,
        };
    }

    /// <summary>The next scenes that meet all of a search's conditions but those on <c>aoi:</c> values, in its order.</summary>
    public async Task<IReadOnlyList<Candidate>> CandidatesAsync(
        SceneSearch search, string? after, int count, CancellationToken cancellation)
    {
        await using var session = await OpenAsync(cancellation);
        var sql = await CompileAsync(session, search.SortsByAoi ? search with { Sort = [] } : search);
        var order = sql.Order();
        string matches = $"from scenes s where {sql.Where(withAoi: false)}";
        List<Candidate> found = [];
        await order.ReadAsync(session, "s.key", matches, after, count, row => found.Add(new(row.GetInt64(0), order.Token.Write(row))));
        return found;
    }

    /// <summary>Which of the measured scenes meet all of a search's conditions.</summary>
    public async Task<IReadOnlyList<long>> MatchingKeysAsync(
        SceneSearch search, IReadOnlyList<AoiValues> measured, CancellationToken cancellation)
    {
        await using var session = await OpenAsync(cancellation);
        var sql = await CompileAsync(session, search);
        List<long> keys = [];
        await session.ReadAsync($"select s.key from {sql.From(measured)} where {sql.Where(withAoi: true)}", row => keys.Add(row.GetInt64(0)));
        return keys;
    }

    /// <summary>
    /// The key of every match, in the search's order, whatever its limit and token. They are read in batches, so a slow consumer
    /// holds no connection.
    /// </summary>
    public async IAsyncEnumerable<long> KeysAsync(SceneSearch search, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? after = null;
        do
        {
            var batch = await CandidatesAsync(WithoutAoi(search), after, KeysInBatch, cancellation);
            foreach (var scene in batch)
            {
                yield return scene.Key;
            }

            after = batch.Count == KeysInBatch ? batch[^1].Token : null;
        }
        while (after is not null);
    }

    internal Task<SearchSession> OpenAsync(CancellationToken cancellation) => SearchSession.OpenAsync(source, timeout.Seconds, cancellation);

    internal static async Task<SceneSql> CompileAsync(SearchSession session, SceneSearch search)
    {
        bool usesTime = search.Period.From is not null
            || search.Filter?.Walk().Any(node => node is Property { Name: "datetime" or "end_datetime" }) == true;
        TimeSpan? longest = usesTime ? await session.ScalarAsync<TimeSpan>("select coalesce(max(duration), '0') from scenes") : null;
        return new SceneSql(search, session.Parameters, longest);
    }

    private async Task<ScenePage> ReadPageAsync(SceneSearch search, IReadOnlyList<AoiValues>? measured, CancellationToken cancellation)
    {
        await using var session = await OpenAsync(cancellation);
        var sql = await CompileAsync(session, search);
        var (from, where) = (sql.From(measured), sql.Where(withAoi: true));
        List<FoundScene> scenes = [];
        long bytes = 0;
        bool Take(NpgsqlDataReader row)
        {
            scenes.Add(new(row.GetInt64(0), row.GetString(1), row.GetString(2), row.GetFieldValue<byte[]>(3)));
            return (bytes += scenes[^1].Document.Length) < SearchLimits.PageBytes;
        }

        string? next = await sql.Order().PageAsync(session, "s.key, s.collection_id, s.id, s.document", $"from {from} where {where}", search, Take);
        long? matched = search.Token is null && next is null ? scenes.Count
            : search.Count ? await session.ScalarAsync<long>($"select count(*) from {from} where {sql.WhereInSteps() ?? where}")
            : null;
        return new ScenePage(scenes, next, matched);
    }

    private static SceneSearch WithoutAoi(SceneSearch search) =>
        search.UsesAoi ? throw new InputException("filter", "The aoi parameters and properties cannot be used here.") : search;
}
