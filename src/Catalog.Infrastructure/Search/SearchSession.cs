using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>A search that the database gave up on. Narrowing it helps, and so may a quieter moment.</summary>
internal sealed class SearchTimeoutException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// The guard that every search runs under: it limits the time of each statement, and explains a filter that the database
/// cannot evaluate. A search's values exist only as this session's parameters, so its SQL can run nowhere else.
/// </summary>
internal sealed partial class SearchSession(NpgsqlConnection connection, int seconds, CancellationToken cancellation)
    : IAsyncDisposable
{
    private readonly NpgsqlCommand _command = new(null, connection) { CommandTimeout = seconds + 10 };
    private readonly Dictionary<object, string> _placeholders = [];

    /// <summary>The scenes' properties that have an index of an admin's.</summary>
    public IReadOnlySet<string> Indexed { get; init; } = FrozenSet<string>.Empty;

    /// <summary>The properties that the search uses and that could have an index, to name if it takes too long.</summary>
    public IEnumerable<string> Unindexed { get; set; } = [];

    /// <summary>Set to have the next statement fill in <see cref="LongestScene"/>.</summary>
    public bool ReadsLongestScene { get; set; }

    public TimeSpan LongestScene { get; private set; }

    /// <summary>The only way that a user's value gets into SQL: as a parameter, for which this returns the placeholder.</summary>
    public string Bind(object value)
    {
        if (!_placeholders.TryGetValue(value, out string? placeholder))
        {
            placeholder = $"@q{_placeholders.Count}";
            _placeholders[value] = placeholder;
            _command.Parameters.Add(new NpgsqlParameter(placeholder[1..], value));
        }

        return placeholder;
    }

    public string BindGeometry(Geometry geometry) => $"ST_GeomFromWKB({Bind(geometry.AsBinary())}, 4326)";

    /// <summary>A list of one is written as an equality, from which the planner can tell that an index is in order.</summary>
    public string IsAnyOf(string column, IReadOnlyList<string> values) =>
        values.Count == 1 ? $"{column} = {Bind(values[0])}" : $"{column} = any({Bind(values.ToArray())})";

    /// <summary>For the definition of an index, which can take no parameters. They must all be text.</summary>
    public string WithLiterals(string sql) => Placeholder().Replace(sql, name => _command.Parameters[name.Value[1..]].Value switch
    {
        string[] path => $"array[{string.Join(", ", path.Select(Literal))}]",
        var text => Literal((string)text!),
    });

    /// <param name="matches">FROM and WHERE.</param>
    public async Task<long> CountAsync(string matches)
    {
        long count = 0;
        await ReadAsync($"select count(*) {matches}", row => count = row.GetInt64(0));
        return count;
    }

    /// <summary>For a count that the answer can do without: null if it takes too long, or meets a row that it fails on.</summary>
    public async Task<long?> TryCountAsync(string matches, int mostSeconds)
    {
        long? count = null;
        try
        {
            await ExecuteAsync($"select count(*) {matches}", Math.Min(seconds, mostSeconds), row => count = row.GetInt64(0));
            return count;
        }
        catch (PostgresException error)
            when (error.SqlState == PostgresErrorCodes.QueryCanceled || FaultOfFilter(error) is not null)
        {
            return null;
        }
    }

    /// <returns>The number of rows.</returns>
    public async Task<int> ReadAsync(string sql, Action<NpgsqlDataReader> readRow)
    {
        try
        {
            return await ExecuteAsync(sql, seconds, readRow);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.QueryCanceled)
        {
            var indexes = Unindexed.Take(3).Select(
                name => $" {Quoting.Quote(name)} has no index; an admin can add one with `catalog indexes add`.");
            throw new SearchTimeoutException(
                $"The search took longer than {seconds} s ({SearchOptions.TimeoutSetting}).{string.Concat(indexes)} "
                + "Narrow it by collection, area or time, or leave out count.",
                error);
        }
        catch (PostgresException error) when (FaultOfFilter(error) is { } fault)
        {
            throw new InputException("filter", $"The filter cannot be evaluated: {fault}.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _command.DisposeAsync();
        await connection.DisposeAsync();
    }

    /// <summary>
    /// These last for one round trip, so they work through a pooler and touch nobody else's statements. Parallel workers and the
    /// JIT compiler take 15 ms and more to start, where a search mostly takes under one.
    /// </summary>
    private static string Settings(int limit) =>
        $"select set_config('statement_timeout', '{limit}s', true), set_config('plan_cache_mode', 'force_custom_plan', true), "
        + "set_config('jit', 'off', true), set_config('max_parallel_workers_per_gather', '0', true);";

    private static string Literal(string text) => $"E'{text.Replace(@"\", @"\\").Replace("'", "''")}'::text";

    [GeneratedRegex("@q[0-9]+")]
    private static partial Regex Placeholder();

    private async Task<int> ExecuteAsync(string sql, int limit, Action<NpgsqlDataReader> readRow)
    {
        _command.CommandText =
            Settings(limit) + (ReadsLongestScene ? "select coalesce(max(duration), '0') from scenes;" : "") + sql;
        await using var reader = await _command.ExecuteReaderAsync(cancellation);
        await reader.NextResultAsync(cancellation);
        if (ReadsLongestScene)
        {
            await reader.ReadAsync(cancellation);
            LongestScene = reader.GetTimeSpan(0);
            ReadsLongestScene = false;
            await reader.NextResultAsync(cancellation);
        }

        int rows = 0;
        for (; await reader.ReadAsync(cancellation); rows++)
        {
            readRow(reader);
        }

        return rows;
    }

    /// <summary>Class 22 is a value that does not fit, and 54 a statement too complex. PostGIS has no codes of its own.</summary>
    private static string? FaultOfFilter(PostgresException error) => error.SqlState switch
    {
        _ when error.File?.StartsWith("lwgeom", StringComparison.Ordinal) == true => "a geometry that it compares is not valid",
        PostgresErrorCodes.NumericValueOutOfRange => "its arithmetic gives a number that is out of range",
        PostgresErrorCodes.InvalidArgumentForPowerFunction =>
            "it raises zero to a negative power, or a negative number to a fraction",
        PostgresErrorCodes.InvalidEscapeSequence => "a LIKE pattern ends in a backslash",
        ['2', '2', ..] => "a value does not fit the operation that is applied to it",
        ['5', '4', ..] => "it is too complex",
        _ => null,
    };
}
