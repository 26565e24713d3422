using System.Transactions;
using Npgsql;

namespace Catalog.Infrastructure;

/// <summary>The storage cannot be reached now. Nothing is wrong with the request, and it may be tried again.</summary>
internal sealed class StorageUnavailableException(string message, Exception? cause = null) : Exception(message, cause);

internal static class Outages
{
    /// <summary>Whether the database or the storage failed, rather than the request: trying again later can help.</summary>
    public static bool IsOutage(this Exception error) => !error.IsTimeout() && error switch
    {
        StorageUnavailableException or TransactionException => true,
        PostgresException refusal => refusal.IsTransient || refusal.SqlState.StartsWith("57P", StringComparison.Ordinal),
        NpgsqlException => true,
        _ => error.InnerException?.IsOutage() ?? false,
    };

    /// <summary>
    /// Whether a statement ran past its time limit. It may well do so every time, so somebody has to be told.
    /// </summary>
    public static bool IsTimeout(this Exception error) => error switch
    {
        PostgresException refusal => refusal.SqlState == PostgresErrorCodes.QueryCanceled,

        // Only the wording tells this from a connection that could not be opened, or had from the pool, in time.
        NpgsqlException { InnerException: TimeoutException } => error.Message.Contains("reading", StringComparison.Ordinal),
        OperationCanceledException => false,
        _ => error.InnerException?.IsTimeout() ?? false,
    };
}
