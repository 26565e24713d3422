using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Catalog.Infrastructure.Database;
using Microsoft.Extensions.Options;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>The database as searches use it: under a time limit, and knowing how long the longest scene lasts.</summary>
internal sealed class SearchDatabase(
    NpgsqlDataSource primary, Standbys standbys, IndexedProperties indexed, IOptions<SearchOptions> options)
{
    private TimeSpan _longestScene;

    internal Task<SearchSession> OpenAsync(CancellationToken cancellation) =>
        OpenAsync(options.Value.TimeoutSeconds, cancellation);

    /// <summary>For background work, which has a time limit of its own. The session joins any ambient transaction.</summary>
    internal Task<SearchSession> OpenAsync(int timeoutSeconds, CancellationToken cancellation) =>
        OpenAsync(primary, timeoutSeconds, cancellation);

    /// <summary>Compiles a search and runs a query on it, which may be more than once.</summary>
    internal async Task<T> QueryAsync<T>(
        SceneSearch search, Func<SearchSession, SceneSql, Task<T>> query, CancellationToken cancellation)
    {
        try
        {
            if (await standbys.ChooseAsync(search.Freshness, cancellation) is { } standby)
            {
                return await QueryAsync(standby, search, query, cancellation);
            }
        }
        catch (NpgsqlException)
        {
            // The standby has just gone, or has cancelled the query to keep up with the primary.
        }

        return await QueryAsync(primary, search, query, cancellation);
    }

    private async Task<SearchSession> OpenAsync(NpgsqlDataSource server, int timeoutSeconds, CancellationToken cancellation)
    {
        var connection = await server.OpenConnectionAsync(cancellation);
        try
        {
            return new(connection, timeoutSeconds, cancellation) { Indexed = await indexed.GetAsync(connection, cancellation) };
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// The SQL relies on the longest span last seen, which saves a round trip. The span is read again along with the query, and
    /// in the rare case that a longer scene has arrived, the query is run anew.
    /// </summary>
    private async Task<T> QueryAsync<T>(
        NpgsqlDataSource server, SceneSearch search, Func<SearchSession, SceneSql, Task<T>> query, CancellationToken cancellation)
    {
        await using var session = await OpenAsync(server, options.Value.TimeoutSeconds, cancellation);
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
