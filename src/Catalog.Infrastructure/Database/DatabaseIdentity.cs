using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>
/// Tells this database from any other, even from one that was restored from its dump. A standby, which carries on its
/// history and its transaction ids, has the same identity.
/// </summary>
internal sealed class DatabaseIdentity(NpgsqlDataSource source)
{
    /// <summary>An SQL expression for the identity: twelve hexadecimal digits.</summary>
    public const string Sql = """
        (SELECT left(encode(sha256((system_identifier || '/' || oid)::bytea), 'hex'), 12)
         FROM pg_control_system(), pg_database WHERE datname = current_database())
        """;

    private string? _known;

    public async ValueTask<string> GetAsync(CancellationToken cancellation)
    {
        if (_known is null)
        {
            await using var query = source.CreateCommand($"SELECT {Sql}");
            _known = (string)(await query.ExecuteScalarAsync(cancellation))!;
        }

        return _known;
    }
}
