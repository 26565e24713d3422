using System.Transactions;
using Npgsql;

namespace Catalog.Infrastructure;

/// <summary>The storage cannot be reached now. Nothing is wrong with the request, and it may be tried again.</summary>
internal sealed class StorageUnavailableException(string message, Exception? cause = null) : Exception(message, cause);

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
