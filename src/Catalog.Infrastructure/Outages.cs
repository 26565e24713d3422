using System.Transactions;
using Catalog.Infrastructure.Storage;
using Npgsql;

namespace Catalog.Infrastructure;

internal static class Outages
{
    /// <summary>Whether the database or the storage failed, rather than the request: trying again later can help.</summary>
    public static bool IsOutage(this Exception error) => error switch
    {
        StorageUnavailableException or TransactionException => true,
        PostgresException refusal => refusal.IsTransient || refusal.SqlState.StartsWith("57P", StringComparison.Ordinal),
        NpgsqlException => true,
        _ => error.InnerException?.IsOutage() ?? false,
    };
}
