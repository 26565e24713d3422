using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Microsoft.Extensions.Options;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>The database as searches use it: under a time limit, and knowing how long the longest scene lasts.</summary>
internal sealed class SearchDatabase(NpgsqlDataSource source, IOptions<SearchOptions> options)
{
    private TimeSpan _longestScene;

    internal Task<SearchSession> OpenAsync(CancellationToken cancellation) =>
        OpenAsync(options.Value.TimeoutSeconds, cancellation);

    /// <summary>For background work, which has a time limit of its own. The session joins any ambient transaction.</summary>
    internal async Task<SearchSession> OpenAsync(int timeoutSeconds, CancellationToken cancellation) =>
        new(await source.OpenConnectionAsync(cancellation), timeoutSeconds, cancellation);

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
            return await query(session, new SceneSql(search, session));
        }

        var assumed = _longestScene;
        session.ReadsLongestScene = true;
        var result = await query(session, new SceneSql(search, session, assumed));
        _longestScene = session.LongestScene;
        return session.LongestScene <= assumed ? result : await query(session, new SceneSql(search, session));
    }

    private static bool AsksWhenScenesEnd(SceneSearch search) =>
        search.Period.From is not null
        || search.Filter?.Walk().Any(node => node is Property { Name: "datetime" or "end_datetime" }) == true;
}
