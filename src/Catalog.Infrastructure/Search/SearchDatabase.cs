using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>The database as searches use it: under a time limit, and knowing how long the longest scene lasts.</summary>
internal sealed class SearchDatabase(NpgsqlDataSource source, SearchTimeout timeout)
{
    private TimeSpan _longestScene;

    internal async Task<SearchSession> OpenAsync(CancellationToken cancellation) =>
        new(await source.OpenConnectionAsync(cancellation), timeout.Seconds, cancellation);

    /// <summary>
    /// Compiles a search and runs a query on it. The SQL relies on the longest span last seen, which saves a round trip. The
    /// span is read again along with the query, and in the rare case that a longer scene has arrived, the query is run anew.
    /// </summary>
    internal async Task<T> QueryAsync<T>(
        SceneSearch search, Func<SearchSession, SceneSql, Task<T>> query, CancellationToken cancellation)
    {
        await using var session = await OpenAsync(cancellation);
        if (!AsksWhenScenesEnd(search))
        {
            return await query(session, new SceneSql(search, session.Parameters, longestScene: null));
        }

        var assumed = _longestScene;
        session.ReadsLongestScene = true;
        var result = await query(session, new SceneSql(search, session.Parameters, assumed));
        _longestScene = session.LongestScene;
        return session.LongestScene <= assumed ? result : await query(session, new SceneSql(search, session.Parameters, null));
    }

    private static bool AsksWhenScenesEnd(SceneSearch search) =>
        search.Period.From is not null
        || search.Filter?.Walk().Any(node => node is Property { Name: "datetime" or "end_datetime" }) == true;
}
