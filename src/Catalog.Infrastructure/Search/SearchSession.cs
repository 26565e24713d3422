using Catalog.Domain;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>One connection and one set of parameters, for the few statements of one search, each under the time limit.</summary>
internal sealed class SearchSession : IAsyncDisposable
{
    private readonly NpgsqlCommand _command;
    private readonly int _seconds;
    private readonly CancellationToken _cancellation;

    private SearchSession(NpgsqlConnection connection, int seconds, CancellationToken cancellation)
    {
        (_seconds, _cancellation) = (seconds, cancellation);
        _command = new NpgsqlCommand(null, connection) { CommandTimeout = seconds + 10 };
    }

    public NpgsqlParameterCollection Parameters => _command.Parameters;

    public static async Task<SearchSession> OpenAsync(NpgsqlDataSource source, int timeoutSeconds, CancellationToken cancellation) =>
        new(await source.OpenConnectionAsync(cancellation), timeoutSeconds, cancellation);

    public async Task<T> ScalarAsync<T>(string sql)
    {
        T value = default!;
        await ReadAsync(sql, row => value = row.GetFieldValue<T>(0));
        return value;
    }

    /// <returns>The number of rows.</returns>
    public async Task<int> ReadAsync(string sql, Action<NpgsqlDataReader> readRow)
    {
        // The settings last for this round trip only, so they work through a pooler and touch nobody else's statements.
        // Starting parallel workers or the JIT compiler takes 15 ms and more, for statements that mostly take under one.
        _command.CommandText = $"select set_config('statement_timeout', '{_seconds}s', true), set_config('jit', 'off', true), "
            + $"set_config('max_parallel_workers_per_gather', '0', true), set_config('plan_cache_mode', 'force_custom_plan', true); {sql}";
        try
        {
            await using var reader = await _command.ExecuteReaderAsync(_cancellation);
            await reader.NextResultAsync(_cancellation);
            int rows = 0;
            for (; await reader.ReadAsync(_cancellation); rows++)
            {
                readRow(reader);
            }

            return rows;
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.QueryCanceled)
        {
            throw new SearchTimeoutException(
                $"The search took longer than {_seconds} s ({SearchTimeout.Setting}). Narrow it by collection, area or time, "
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
        var connection = _command.Connection!;
        await _command.DisposeAsync();
        await connection.DisposeAsync();
    }

    /// <summary>Class 22 is arithmetic and the like, class 54 a statement that is too complex. PostGIS has no codes of its own.</summary>
    private static bool IsCausedByValues(PostgresException error) =>
        error.SqlState is ['2', '2', ..] or ['5', '4', ..] || error.File?.StartsWith("lwgeom", StringComparison.Ordinal) == true;
}
