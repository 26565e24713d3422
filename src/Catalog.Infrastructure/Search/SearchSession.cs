using Catalog.Domain;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>One connection and one set of parameters, for the few statements of one search, each under the time limit.</summary>
internal sealed class SearchSession(NpgsqlConnection connection, int seconds, CancellationToken cancellation) : IAsyncDisposable
{
    private readonly NpgsqlCommand _command = new(null, connection) { CommandTimeout = seconds + 10 };

    public NpgsqlParameterCollection Parameters => _command.Parameters;

    /// <summary>Set to have the next statement fill in <see cref="LongestScene"/>.</summary>
    public bool ReadsLongestScene { get; set; }

    public TimeSpan LongestScene { get; private set; }

    /// <summary>
    /// These last for one round trip, so they work through a pooler and touch nobody else's statements. Parallel workers and the
    /// JIT compiler take 15 ms and more to start, where a search mostly takes under one.
    /// </summary>
    private string Settings =>
        $"select set_config('statement_timeout', '{seconds}s', true), set_config('plan_cache_mode', 'force_custom_plan', true), "
        + "set_config('jit', 'off', true), set_config('max_parallel_workers_per_gather', '0', true);";

    /// <param name="matches">FROM and WHERE.</param>
    public async Task<long> CountAsync(string matches)
    {
        long count = 0;
        await ReadAsync($"select count(*) {matches}", row => count = row.GetInt64(0));
        return count;
    }

    /// <returns>The number of rows.</returns>
    public async Task<int> ReadAsync(string sql, Action<NpgsqlDataReader> readRow)
    {
        try
        {
            return await ExecuteAsync(sql, readRow);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.QueryCanceled)
        {
            throw new SearchTimeoutException(
                $"The search took longer than {seconds} s ({SearchTimeout.Setting}). Narrow it by collection, area or time, "
                + "or leave out count and any sort by a property that has no index.",
                error);
        }
        catch (PostgresException error) when (IsCausedByValues(error))
        {
            throw new InputException("filter", $"The filter cannot be evaluated: {error.MessageText}.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _command.DisposeAsync();
        await connection.DisposeAsync();
    }

    private async Task<int> ExecuteAsync(string sql, Action<NpgsqlDataReader> readRow)
    {
        _command.CommandText = Settings + (ReadsLongestScene ? "select coalesce(max(duration), '0') from scenes;" : "") + sql;
        await using var reader = await _command.ExecuteReaderAsync(cancellation);
        await reader.NextResultAsync(cancellation);
        if (ReadsLongestScene)
        {
            await reader.ReadAsync(cancellation);
            (LongestScene, ReadsLongestScene) = (reader.GetTimeSpan(0), false);
            await reader.NextResultAsync(cancellation);
        }

        int rows = 0;
        for (; await reader.ReadAsync(cancellation); rows++)
        {
            readRow(reader);
        }

        return rows;
    }

    /// <summary>Class 22 is arithmetic and the like, and 54 a statement too complex. PostGIS has no codes of its own.</summary>
    private static bool IsCausedByValues(PostgresException error) =>
        error.SqlState is ['2', '2', ..] or ['5', '4', ..] || error.File?.StartsWith("lwgeom", StringComparison.Ordinal) == true;
}
