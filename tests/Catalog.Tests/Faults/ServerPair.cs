using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Npgsql;

namespace Catalog.Tests.Faults;

/// <summary>A primary and its synchronous streaming standby, both real.</summary>
internal sealed class ServerPair : IAsyncDisposable
{
    private readonly TempFolder _folder = new();

    public ServerPair()
    {
        Primary = new(Settings.Empty.With(Settings.Data, _folder.File("primary")));
        Standby = new(Settings.Empty.With(Settings.Data, _folder.File("standby")));
    }

    public PrivatePostgres Primary { get; }

    public PrivatePostgres Standby { get; }

    /// <summary>Lists the standby first, so that a write which took the first host would fail.</summary>
    public string Url => $"postgresql://catalog:{Of(Primary).Password}"
        + $"@127.0.0.1:{Of(Standby).Port},127.0.0.1:{Of(Primary).Port}/catalog";

    public static Task<string?> SqlAsync(PrivatePostgres server, string sql) =>
        Settings.Empty.With(Settings.Database, server.ConnectionString()).SqlAsync(sql);

    public async Task StartAsync()
    {
        await Primary.StartAsync();
        await Schema.MigrateAsync(Settings.Empty.With(Settings.Database, Primary.ConnectionString()));
        await File.AppendAllTextAsync(_folder.File("primary/postgres/pg_hba.conf"), "host replication all 127.0.0.1/32 trust\n");
        await SqlAsync(Primary, "ALTER SYSTEM SET wal_keep_size = '256MB'");
        await SqlAsync(Primary, "ALTER SYSTEM SET wal_retrieve_retry_interval = '100ms'");
        await SqlAsync(Primary, "SELECT pg_reload_conf()");

        var copy = Directory.CreateDirectory(_folder.File("standby/postgres")).FullName;
        File.Copy(_folder.File("primary/postgres-password"), _folder.File("standby/postgres-password"));
        await PostgresTools.GiveToServerAsync(copy);
        await Programs.OutputAsync("chmod", "700", copy);
        await RunAsync(
            "standby", "pg_basebackup", $"--pgdata={PostgresTools.Cluster}", "--write-recovery-conf", "--checkpoint=fast",
            "--no-sync", "--host=127.0.0.1", $"--port={Of(Primary).Port}", "--username=catalog");
        await Standby.StartAsync();
        await SetSynchronousAsync(true);
    }

    public async Task SetSynchronousAsync(bool isSynchronous)
    {
        await SqlAsync(Primary, $"ALTER SYSTEM SET synchronous_standby_names = '{(isSynchronous ? "*" : "")}'");
        await SqlAsync(Primary, "SELECT pg_reload_conf()");
        await Eventually.Async(
            () => SqlAsync(Primary, "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'"),
            count => count == (isSynchronous ? "1" : "0"));
    }

    /// <summary>Stops a server as a crash would.</summary>
    public Task LoseAsync(PrivatePostgres server) =>
        RunAsync(server == Primary ? "primary" : "standby", "pg_ctl", "stop", "--mode=immediate", "--wait");

    /// <summary>Starts the lost primary as a standby, without the pg_rewind that would let it follow the new one.</summary>
    public async Task RestartPrimaryAsStandbyAsync()
    {
        await File.WriteAllTextAsync(_folder.File("primary/postgres/standby.signal"), "");
        await PostgresTools.GiveToServerAsync(_folder.File("primary/postgres/standby.signal"));
        await Primary.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Standby.DisposeAsync();
        await Primary.DisposeAsync();
        _folder.Dispose();
    }

    private static NpgsqlConnectionStringBuilder Of(PrivatePostgres server) => new(server.ConnectionString());

    private async Task RunAsync(string server, string program, params string[] arguments)
    {
        var tools = new PostgresTools(Settings.Empty, _folder.File($"{server}/postgres"));
        var (exitCode, output) = await tools.RunAsync(program, arguments);
        Assert.True(exitCode == 0, output);
    }
}
