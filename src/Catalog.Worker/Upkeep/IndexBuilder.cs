using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Search;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Worker.Upkeep;

/// <summary>
/// Builds and drops the indexes of properties without blocking reads or writes. PostgreSQL takes one such change to a table at
/// a time, so one worker does them in turn. A build that is cut off leaves an invalid index, which the next try drops first.
/// </summary>
internal sealed partial class IndexBuilder(
    CatalogDb db, NpgsqlDataSource source, SearchDatabase searches, NetworkTasks tasks, ILogger<IndexBuilder> log)
{
    private const int MostIndexesOfAProperty = 2;

    private IQueryable<PropertyIndex> Due => db.Set<PropertyIndex>().AsNoTracking()
        .Where(index => index.State == IndexState.Building || index.State == IndexState.Dropping);

    public async Task StartDueAsync(CancellationToken cancellation)
    {
        if (await Due.AnyAsync(cancellation))
        {
            await tasks.TryStartAsync<IndexBuilder>("indexes/", ["scenes"], (builder, _, stop) => builder.RunAsync(stop));
        }
    }

    /// <returns>Null for an outage. A limit is none: each new try would scan every scene and meet it again.</returns>
    private static string? Explain(PostgresException refusal) => refusal.SqlState switch
    {
        PostgresErrorCodes.DiskFull => "The database's disk is full.",
        PostgresErrorCodes.OutOfMemory => "The database ran out of memory. Lower its maintenance_work_mem.",
        PostgresErrorCodes.ConfigurationLimitExceeded => "Sorting the scenes passes the database's temp_file_limit.",
        PostgresErrorCodes.InsufficientPrivilege => "The database's account may not create functions and indexes.",
        PostgresErrorCodes.ProgramLimitExceeded => "A scene has a number in it that is too long for an index.",
        _ when refusal.IsOutage() => null,
        _ => $"The database refused it, with code {refusal.SqlState}. The worker's log has the cause.",
    };

    private async Task RunAsync(CancellationToken cancellation)
    {
        while (await Due.OrderBy(index => index.Property).FirstOrDefaultAsync(cancellation) is { } index)
        {
            // An admin who has changed their mind meanwhile finds the row still due.
            var unchanged = db.Set<PropertyIndex>().Where(row => row.Property == index.Property && row.State == index.State);
            await DropAsync(index, cancellation);
            if (index.State == IndexState.Dropping)
            {
                await unchanged.ExecuteDeleteAsync(cancellation);
                continue;
            }

            var error = await TryBuildAsync(index, cancellation);
            await unchanged.ExecuteUpdateAsync(
                update => update
                    .SetProperty(row => row.State, error is null ? IndexState.Ready : IndexState.Failed)
                    .SetProperty(row => row.Error, error),
                cancellation);
        }
    }

    /// <returns>Why it failed, if it did.</returns>
    private async Task<string?> TryBuildAsync(PropertyIndex index, CancellationToken cancellation)
    {
        List<string> expressions;
        await using (var session = await searches.OpenAsync(cancellation))
        {
            expressions = [.. SceneSql.ExpressionsToIndex(index.Property, session)];
        }

        try
        {
            await ExecuteAsync(ValueSql.TimeFunction, cancellation);
            foreach (var (number, expression) in expressions.Index())
            {
                await ExecuteAsync(
                    $"create index concurrently {index.Prefix}{number} on scenes (({expression}), start_time desc, key desc)",
                    cancellation);
            }

            // The planner knows nothing of an expression's values until then.
            await ExecuteAsync("analyze scenes", cancellation);
            return null;
        }
        catch (PostgresException refusal) when (Explain(refusal) is { } cause)
        {
            LogRefused(refusal, index.Property);
            await DropAsync(index, cancellation);
            return cause;
        }
    }

    private async Task DropAsync(PropertyIndex index, CancellationToken cancellation)
    {
        for (var number = 0; number < MostIndexesOfAProperty; number++)
        {
            await ExecuteAsync($"drop index concurrently if exists {index.Prefix}{number}", cancellation);
        }
    }

    private async Task ExecuteAsync(string sql, CancellationToken cancellation)
    {
        // These statements outwait every open transaction, such as a backup's, and hold up no read or write meanwhile.
        await using var pooled = source.CreateConnection();
        await using var connection = pooled.CloneWith($"{pooled.ConnectionString};Pooling=false");
        await connection.OpenAsync(cancellation);
        await using var patience = new NpgsqlCommand("set lock_timeout = 0; set statement_timeout = 0", connection);
        await patience.ExecuteNonQueryAsync(cancellation);
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        await command.ExecuteNonQueryAsync(cancellation);
    }

    [LoggerMessage(LogLevel.Error, "The database refused the index of {Property}")]
    private partial void LogRefused(Exception error, string property);
}
