using Hangfire.PostgreSql;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>Brings the database up to date. Any number of processes may start at once: they take turns.</summary>
internal static class Schema
{
    private const long MigrationLock = 0x6361_7461_6C6F_67;

    public static async Task MigrateAsync(Settings settings, CancellationToken cancellation = default)
    {
        // A pool of its own, since a pool learns the server's types when it first connects, and PostGIS may not be there yet.
        await using var source = DataSources.Create(settings);
        await using var connection = await ConnectAsync(source, cancellation);
        await using var db = CatalogDb.Open(source);
        db.Database.SetCommandTimeout(0);

        // An ordinary start takes no lock, which a pooler in transaction mode would keep.
        var isBehind = (await db.Database.GetPendingMigrationsAsync(cancellation)).Any();
        if (isBehind)
        {
            await WaitForTurnAsync(connection, cancellation);
        }

        // Hangfire's tables come first, so that they are there for whoever finds no migration pending.
        PostgreSqlObjectsInstaller.Install(connection);
        if (isBehind)
        {
            await db.Database.MigrateAsync(cancellation);
        }
    }

    /// <summary>
    /// Asks again and again. An index that is built concurrently waits for every running statement, so it would wait for ever
    /// on one that was waiting for this lock.
    /// </summary>
    private static async Task WaitForTurnAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        await using var take = new NpgsqlCommand($"SELECT pg_try_advisory_lock({MigrationLock})", connection);
        while (await take.ExecuteScalarAsync(cancellation) is not true)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(100), cancellation);
        }
    }

    private static async Task<NpgsqlConnection> ConnectAsync(NpgsqlDataSource source, CancellationToken cancellation)
    {
        try
        {
            return await source.OpenConnectionAsync(cancellation);
        }
        catch (Exception error) when (error is NpgsqlException or System.Net.Sockets.SocketException)
        {
            throw new SettingException(
                Settings.Database, $"Cannot connect to the database in {Settings.Database}: {error.Message}", error);
        }
    }
}

/// <summary>Lets <c>dotnet ef</c> build the model. It never connects.</summary>
internal sealed class DesignTimeDb : IDesignTimeDbContextFactory<CatalogDb>
{
    public CatalogDb CreateDbContext(string[] args) =>
        CatalogDb.Open(DataSources.Create(Settings.Empty.With(Settings.Database, "Host=localhost")));
}
