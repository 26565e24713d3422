using System.Data;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>
/// Named locks that hold across all processes, and that a killed process lets go of at once. They share one connection, so a
/// hundred downloads cost the database no more than one. An outage takes them all away, so they only keep work from being
/// done twice at a time: what must be exact needs a transaction.
/// </summary>
internal sealed class ProcessLocks(NpgsqlDataSource source) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>PostgreSQL would grant a connection the same lock twice.</summary>
    private readonly HashSet<(string Kind, string Name)> _held = [];

    private NpgsqlConnection? _connection;

    /// <summary>Takes the first of some locks that nobody holds; null when there is none.</summary>
    /// <param name="kind">Has a slash in it, which keeps it apart from the collection ids in the locks of scenes.</param>
    public async Task<Held?> TryTakeAnyAsync(string kind, IEnumerable<string> names, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            string[] free = [.. names.Where(name => !_held.Contains((kind, name)))];
            const string Take = "SELECT n FROM unnest($2) n WHERE pg_try_advisory_lock(hashtext($1), hashtext(n)) LIMIT 1";
            if (free.Length == 0 || await AskAsync(Take, kind, free) is not string taken)
            {
                return null;
            }

            _held.Add((kind, taken));
            return new Held(this, kind, taken);
        }
        finally
        {
            EndTurn();
        }
    }

    public void Dispose()
    {
        _connection?.Dispose();
        _turn.Dispose();
    }

    private async ValueTask ReleaseAsync(string kind, string name)
    {
        await _turn.WaitAsync();
        try
        {
            _held.Remove((kind, name));
            await AskAsync("SELECT pg_advisory_unlock(hashtext($1), hashtext($2))", kind, name);
        }
        catch (NpgsqlException)
        {
            // The connection is lost, and the lock with it.
        }
        finally
        {
            EndTurn();
        }
    }

    /// <summary>Not cancellable, since a lock that was taken unnoticed would never be released.</summary>
    private async Task<object?> AskAsync(string sql, string kind, object names)
    {
        _connection ??= await source.OpenConnectionAsync();
        await using var command = new NpgsqlCommand(sql, _connection);
        command.Parameters.AddWithValue(kind);
        command.Parameters.AddWithValue(names);
        return await command.ExecuteScalarAsync();
    }

    private void EndTurn()
    {
        if (_held.Count == 0 || _connection?.State != ConnectionState.Open)
        {
            _connection?.Dispose();
            _connection = null;
        }

        _turn.Release();
    }

    internal sealed class Held(ProcessLocks locks, string kind, string name) : IAsyncDisposable
    {
        public string Name => name;

        public ValueTask DisposeAsync() => locks.ReleaseAsync(kind, name);
    }
}
