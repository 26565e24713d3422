using Catalog.Infrastructure.Database;
using Npgsql;

namespace Catalog.Infrastructure.Storage;

/// <summary>A part of the storage that a feature has to itself.</summary>
/// <param name="Name">The first segment of its files' keys.</param>
/// <param name="Table">The table whose column <c>storage_key</c> names the files that are in use.</param>
/// <param name="Condition">Which of its rows do, in SQL.</param>
internal sealed record FileArea(string Name, string Table, string Condition = "true")
{
    public string KeysInUse => $"SELECT storage_key FROM {Table} WHERE {Condition}";
}

/// <summary>What the database knows of the stored files.</summary>
internal sealed class FileRecords(NpgsqlDataSource source, DatabaseIdentity identity, IEnumerable<FileArea> areas)
{
    public IEnumerable<FileArea> Areas => areas;

    /// <summary>What the files that this database writes are signed with.</summary>
    public ValueTask<string> WriterAsync(CancellationToken cancellation) => identity.GetAsync(cancellation);

    /// <summary>A few keys from each area. Keys are random, so the first ones are a fair sample.</summary>
    public Task<string[]> SampleAsync(CancellationToken cancellation) => ReadAsync(
        string.Join(" UNION ALL ", areas.Select(area => $"({area.KeysInUse} ORDER BY 1 LIMIT 20)")),
        [],
        cancellation);

    public Task<string[]> InUseAsync(FileArea area, string[] keys, CancellationToken cancellation) =>
        ReadAsync($"{area.KeysInUse} AND storage_key = ANY(@keys)", keys, cancellation);

    private async Task<string[]> ReadAsync(string sql, string[] keys, CancellationToken cancellation)
    {
        await using var query = source.CreateCommand($"SELECT ARRAY({sql})");
        query.Parameters.AddWithValue("keys", keys);
        return (string[])(await query.ExecuteScalarAsync(cancellation))!;
    }
}
