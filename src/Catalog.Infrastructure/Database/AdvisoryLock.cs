using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>A named lock that goes with its connection, so a killed process lets go of it at once.</summary>
internal sealed class AdvisoryLock : IAsyncDisposable
{
    private const string Key = "hashtextextended($1, 0)";

    private readonly NpgsqlConnection _connection;

    private AdvisoryLock(NpgsqlConnection connection) => _connection = connection;

    /// <summary>Null while somebody else holds the lock.</summary>
    public static Task<AdvisoryLock?> TryTakeAsync(NpgsqlDataSource source, string name, CancellationToken cancellation) =>
        TryAsync(source, "pg_try_advisory_lock", name, cancellation);

    /// <summary>Joins those who hold a name that nobody takes for themselves alone.</summary>
    public static Task<AdvisoryLock?> ShareAsync(NpgsqlDataSource source, string name, CancellationToken cancellation) =>
        TryAsync(source, "pg_try_advisory_lock_shared", name, cancellation);

    public static async Task<int> CountHoldersAsync(NpgsqlDataSource source, string name, CancellationToken cancellation)
    {
        await using var count = source.CreateCommand(
            $"""
            SELECT count(*)::int FROM pg_locks l JOIN pg_database d ON d.oid = l.database
            WHERE d.datname = current_database() AND locktype = 'advisory' AND objsubid = 1
                AND (classid::bigint << 32 | objid::bigint) = {Key}
            """);
        count.Parameters.AddWithValue(name);
        return (int)(await count.ExecuteScalarAsync(cancellation))!;
    }

    public async ValueTask DisposeAsync()
    {
        await using var connection = _connection;
        try
        {
            // The pool would keep the lock along with the connection.
            await using var release = new NpgsqlCommand("SELECT pg_advisory_unlock_all()", connection);
            await release.ExecuteNonQueryAsync();
        }
        catch (NpgsqlException)
        {
            // The connection is lost, and the lock with it.
        }
    }

    private static async Task<AdvisoryLock?> TryAsync(
        NpgsqlDataSource source, string function, string name, CancellationToken cancellation)
    {
        var connection = await source.OpenConnectionAsync(cancellation);
        var isTaken = false;
        try
        {
            await using var take = new NpgsqlCommand($"SELECT {function}({Key})", connection);
            take.Parameters.AddWithValue(name);

            // Not cancellable, since a lock that was taken unnoticed would never be released.
            isTaken = await take.ExecuteScalarAsync(CancellationToken.None) is true;
            return isTaken ? new(connection) : null;
        }
        finally
        {
            if (!isTaken)
            {
                await connection.DisposeAsync();
            }
        }
    }
}
