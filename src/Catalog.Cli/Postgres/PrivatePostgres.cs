using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Catalog.Infrastructure;
using Npgsql;

namespace Catalog.Cli.Postgres;

/// <summary>
/// A PostgreSQL server of our own, in the data folder. It listens on loopback only, behind a generated password.
/// It outlives a killed parent, and the next start adopts it.
/// </summary>
internal sealed class PrivatePostgres : IAsyncDisposable
{
    private readonly Settings _settings;
    private readonly string _root;
    private readonly string _cluster;

    public PrivatePostgres(Settings settings)
    {
        _settings = settings;
        var folder = new DataFolder(settings);
        _root = folder.Root;
        _cluster = folder.Postgres;
    }

    /// <summary>Whether this folder's server is up. Its lock file alone may be left from a crash.</summary>
    public bool IsRunning => ProcessId is { } id && IsServer(id);

    public int? ProcessId =>
        int.TryParse(ReadIfPresent(PidFile)?.Split('\n')[0], CultureInfo.InvariantCulture, out var id) ? id : null;

    private string PidFile => Path.Combine(_cluster, "postmaster.pid");

    /// <summary>Tells this folder's server from that of a folder it was copied from, whose lock file came along.</summary>
    private string Label => $"cluster_name=catalog-{Hashes.Of(_cluster)}";

    private string PortFile => Path.Combine(_root, "postgres-port");

    private string Password => DataFolder.Secret(Path.Combine(_root, "postgres-password"));

    private int Port => int.TryParse(ReadIfPresent(PortFile), CultureInfo.InvariantCulture, out var port) ? port : 0;

    public string ConnectionString(string database = "catalog") =>
        $"Host=127.0.0.1;Port={Port};Database={database};Username=catalog;Password={Password};"
        + "SSL Mode=Disable;GSS Encryption Mode=Disable";

    /// <summary>Creates, starts or adopts the server, as needed.</summary>
    public async Task StartAsync(CancellationToken cancellation = default)
    {
        try
        {
            if (!Directory.Exists(_cluster))
            {
                await CreateAsync();
            }

            await LaunchUntilItAnswersAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(
                Settings.Data, $"PostgreSQL cannot start, since {_root} cannot be written. Its disk may be full.", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (IsRunning)
        {
            await new PostgresTools(_settings, _cluster).RunAsync("pg_ctl", ["stop", "--mode=fast", "--wait"]);
        }
    }

    /// <summary>Builds the cluster aside and moves it into place, so that a kill halfway leaves nothing half made.</summary>
    private async Task CreateAsync()
    {
        var draft = Directory.CreateDirectory($"{_cluster}-new-{Guid.NewGuid():N}").FullName;
        try
        {
            var tools = new PostgresTools(_settings, draft);
            await PostgresTools.GiveToServerAsync(draft);
            string[] options = ["--username=catalog", "--auth=reject", "--encoding=UTF8", "--locale=C", "--no-sync"];
            Check(await tools.RunAsync("initdb", options));
            await File.WriteAllTextAsync(Path.Combine(draft, "pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n");
            await File.AppendAllTextAsync(Path.Combine(draft, "postgresql.conf"), Configuration());
            var ctype = OperatingSystem.IsLinux() ? "C.UTF-8" : OperatingSystem.IsMacOS() ? "en_US.UTF-8" : "en-US";
            var setUp =
                $"ALTER ROLE catalog PASSWORD '{Password}'\nCREATE DATABASE catalog TEMPLATE template0 LC_CTYPE '{ctype}'\n";
            Check(await tools.RunAsync("postgres", ["--single", "-c", "exit_on_error=on", "postgres"], setUp));
            Directory.Move(draft, _cluster);
        }
        catch
        {
            Directory.Delete(draft, recursive: true);
            throw;
        }
    }

    /// <summary>After a crash, the old server's backends take a moment to notice and let go.</summary>
    private async Task LaunchUntilItAnswersAsync(CancellationToken cancellation)
    {
        for (var attempt = 1; !await AnswersAsync(cancellation); attempt++)
        {
            if (!IsRunning && !await LaunchAsync() && attempt >= 10)
            {
                var log = Path.Combine(_cluster, "server.log");
                var lastLines = (ReadIfPresent(log) ?? "").TrimEnd().Split('\n').TakeLast(5);
                throw new SettingException(
                    Settings.Data, $"PostgreSQL did not start. The end of {log}:\n{string.Join('\n', lastLines)}");
            }

            await Task.Delay(attempt == 1 ? 0 : 300, cancellation);
        }
    }

    private async Task<bool> LaunchAsync()
    {
        // The lock file's process is gone, a zombie or something else by now, but PostgreSQL would not be so sure.
        File.Delete(PidFile);
        await File.WriteAllTextAsync(PortFile, FreePort(preferred: Port).ToString(CultureInfo.InvariantCulture));
        await PostgresTools.GiveToServerAsync(_cluster);
        string[] options = [$"--log={PostgresTools.Cluster}/server.log", $"--options=-p {Port} -c {Label}"];
        var (exitCode, _) = await new PostgresTools(_settings, _cluster)
            .RunAsync("pg_ctl", ["start", "--wait", "--timeout=600", .. options]);
        return exitCode == 0;
    }

    private async Task<bool> AnswersAsync(CancellationToken cancellation)
    {
        if (!IsRunning)
        {
            return false;
        }

        try
        {
            await using var connection = new NpgsqlConnection($"{ConnectionString()};Pooling=false");
            await connection.OpenAsync(cancellation);
            return true;
        }
        catch (NpgsqlException error) when (error.IsOutage())
        {
            return false;
        }
    }

    private static string Configuration()
    {
        var megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
        return $"""

            listen_addresses = '127.0.0.1'
            unix_socket_directories = ''
            max_connections = 200
            shared_buffers = {Math.Clamp(megabytes / 8, 128, 4096)}MB
            effective_cache_size = {megabytes / 2}MB
            work_mem = 16MB
            maintenance_work_mem = 256MB
            max_wal_size = 4GB
            random_page_cost = 1.1
            jit = off
            log_checkpoints = off

            """;
    }

    /// <summary>
    /// The port of the last start, so that other workers find the server again, unless something else has taken it.
    /// </summary>
    private static int FreePort(int preferred)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, preferred);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException) when (preferred != 0)
        {
            return FreePort(0);
        }
    }

    private bool IsServer(int processId)
    {
        if (!OperatingSystem.IsLinux())
        {
            return Array.Exists(System.Diagnostics.Process.GetProcessesByName("postgres"), process => process.Id == processId);
        }

        // A zombie has no command line.
        return ReadIfPresent($"/proc/{processId}/cmdline")?.Contains(Label, StringComparison.Ordinal) ?? false;
    }

    private static string? ReadIfPresent(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static void Check((int ExitCode, string Output) run)
    {
        if (run.ExitCode != 0)
        {
            throw new SettingException(Settings.Data, $"The private database could not be created: {run.Output}");
        }
    }
}
