using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Support;
using Npgsql;

[assembly: AssemblyFixture(typeof(TestDatabases))]

namespace Catalog.Tests.Support;

/// <summary>
/// One real PostgreSQL for the whole run, started on first use, which hands out databases with the schema in place.
/// </summary>
public sealed class TestDatabases : IAsyncDisposable
{
    private static readonly TempFolder Folder = new();
    private static readonly PrivatePostgres Server = new(Settings.Empty.With(Settings.Data, Folder.Path));
    private static readonly Lazy<Task> Started = new(() => Task.Run(StartAsync));

    /// <summary>The connection string of a new database.</summary>
    /// <param name="migrated">False for one that is empty, without even PostGIS.</param>
    public static async Task<string> CreateAsync(bool migrated = true)
    {
        await Started.Value;
        var name = $"test_{Guid.NewGuid():N}";
        await ExecuteAsync($"CREATE DATABASE {name} TEMPLATE {(migrated ? "catalog" : "template0 LC_CTYPE 'C.UTF-8'")}");
        return Server.ConnectionString(name);
    }

    public async ValueTask DisposeAsync()
    {
        await TestCatalog.DisposeSharedAsync();
        await Server.DisposeAsync();
        Folder.Dispose();
    }

    private static async Task StartAsync()
    {
        // Hangfire's threads block on the pool's, and many hosts share this process.
        ThreadPool.SetMinThreads(32, 32);
        await Server.StartAsync();
        await ExecuteAsync("ALTER SYSTEM SET fsync = off");
        await ExecuteAsync("SELECT pg_reload_conf()");
        await Schema.MigrateAsync(Settings.Empty.With(Settings.Database, Server.ConnectionString()));
    }

    private static async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection($"{Server.ConnectionString("postgres")};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 120 };
        await command.ExecuteNonQueryAsync();
    }
}

internal static class DatabaseUrls
{
    /// <summary>The database of these settings, as PostgreSQL's own programs take it.</summary>
    public static string DatabaseUrl(this Settings settings)
    {
        var database = new NpgsqlConnectionStringBuilder(settings.Text(Settings.Database));
        return $"postgresql://{database.Username}:{database.Password}@{database.Host}:{database.Port}/{database.Database}";
    }
}
