using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>The database. Each feature maps its own tables, beside its entities, and reaches them with <c>Set</c>.</summary>
internal sealed class CatalogDb(DbContextOptions<CatalogDb> options) : DbContext(options)
{
    /// <summary>
    /// Runs work in one transaction that also holds any job it enqueues. Hangfire joins only an ambient transaction,
    /// and only while no connection is held open, so this takes the place of <c>BeginTransaction</c>.
    /// </summary>
    public static async Task<T> InTransactionAsync<T>(Func<Task<T>> work)
    {
        var options =
            new TransactionOptions { IsolationLevel = IsolationLevel.ReadCommitted, Timeout = TransactionManager.MaximumTimeout };
        using var scope = new TransactionScope(TransactionScopeOption.Required, options, TransactionScopeAsyncFlowOption.Enabled);
        var result = await work();
        scope.Complete();
        return result;
    }

    /// <inheritdoc cref="InTransactionAsync{T}"/>
    public static Task InTransactionAsync(Func<Task> work) => InTransactionAsync(async () =>
    {
        await work();
        return true;
    });

    internal static void Configure(DbContextOptionsBuilder options, NpgsqlDataSource source) =>
        options.UseNpgsql(source, npgsql => npgsql.UseNetTopologySuite()).UseSnakeCaseNamingConvention();

    internal static CatalogDb Open(NpgsqlDataSource source)
    {
        var options = new DbContextOptionsBuilder<CatalogDb>();
        Configure(options, source);
        return new(options.Options);
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.HasPostgresExtension("postgis")
            .HasPostgresExtension("btree_gist")
            .ApplyConfigurationsFromAssembly(typeof(CatalogDb).Assembly);
}
