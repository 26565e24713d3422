using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;
using Npgsql;

namespace Catalog.Bench.Search;

/// <summary>
/// <c>./catalog serve</c> as a user starts it: its own process, on a new private database with the default settings.
/// </summary>
internal sealed class RunningCatalog(ChildProcess process, string folder, Uri url, string key) : IAsyncDisposable
{
    public const string Megabytes = "SELECT pg_total_relation_size('scenes') / 1000000";

    public HttpClient Client { get; } = new()
    {
        BaseAddress = url,
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { Authorization = new("Bearer", key) },
    };

    public string Folder => folder;

    /// <summary>The private database, as libpq spells a connection.</summary>
    public string Database => $"host=127.0.0.1 user=catalog port={Read("postgres-port")} password={Read("postgres-password")}";

    public static async Task<RunningCatalog> StartAsync()
    {
        string folder = Path.Combine(Path.GetTempPath(), $"catalog-bench-{Guid.NewGuid():N}");
        string key = Guid.NewGuid().ToString("N");
        string script = Path.Combine(Programs.Repository, "catalog");

        // The script builds first if it has to, which may take longer than a start is waited for.
        await Programs.OutputAsync(script, "--version");
        var process = new ChildProcess(Programs.Command(script, "serve", "--data", folder, "--port", "0")
            .WithEnvironmentVariables(variables => variables.Set("CATALOG_API_KEY", key).Set("CATALOG_DATABASE", null)));
        return new RunningCatalog(process, folder, new Uri(await process.WaitForAsync(@"is running at (\S+)")), key);
    }

    /// <summary>A command that calls this service, as one process.</summary>
    public CliWrap.Command Command(params string[] arguments) =>
        Programs.Command(Path.Combine(Programs.Repository, "catalog"), [.. arguments, "--url", url.AbsoluteUri, "--data", folder])
            .WithEnvironmentVariables(variables => variables.Set("CATALOG_API_KEY", key));

    public Task<TimeSpan> LoadAsync(IEnumerable<string> items, int count = Workload.Items) =>
        LoadAsync(new Lines(items), "?restore=true", count);

    public async Task<TimeSpan> LoadAsync(HttpContent items, string query = "", int count = Workload.Items)
    {
        long start = Stopwatch.GetTimestamp();
        using var response = await Client.PostAsync($"collections/{Workload.Collection}/bulk_items{query}", items);
        var report = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>();
        return (int)report!["failed"]! == 0 && (int)report["stored"]! == count
            ? Stopwatch.GetElapsedTime(start)
            : throw new InvalidOperationException($"The load lost items: {report.ToJsonString()}");
    }

    /// <summary>Does now what PostgreSQL would do over the minutes after a load, in competition with the searches.</summary>
    public async Task SettleAsync()
    {
        await SqlAsync("VACUUM ANALYZE scenes");
        await SqlAsync("CHECKPOINT");
    }

    public async Task<object?> SqlAsync(string sql)
    {
        await using var database = NpgsqlDataSource.Create(
            $"Host=127.0.0.1;Username=catalog;Port={Read("postgres-port")};Password={Read("postgres-password")};"
            + "Command Timeout=0;GSS Encryption Mode=Disable");
        await using var command = database.CreateCommand(sql);
        return await command.ExecuteScalarAsync();
    }

    public async ValueTask DisposeAsync()
    {
        // A kill would leave the database running.
        await ChildProcess.SignalAsync("TERM", process.Id);
        await process.ExitCodeAsync();
        process.Dispose();
        Client.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    private string Read(string file) => File.ReadAllText(Path.Combine(folder, file)).Trim();

    private sealed class Lines(IEnumerable<string> lines) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            await using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
            foreach (string line in lines)
            {
                await writer.WriteLineAsync(line);
            }
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
