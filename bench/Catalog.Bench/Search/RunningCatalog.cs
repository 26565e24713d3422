using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Npgsql;

namespace Catalog.Bench.Search;

/// <summary>
/// <c>./catalog serve</c> as a user starts it: its own process, on a new private database with the default settings.
/// </summary>
internal sealed partial class RunningCatalog(Process process, string folder, Uri url, string key) : IAsyncDisposable
{
    public HttpClient Client { get; } = new()
    {
        BaseAddress = url,
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { Authorization = new("Bearer", key) },
    };

    /// <summary>The private database, as libpq spells a connection.</summary>
    public string Database => $"host=127.0.0.1 user=catalog port={Read("postgres-port")} password={Read("postgres-password")}";

    public static async Task<RunningCatalog> StartAsync()
    {
        string folder = Path.Combine(Path.GetTempPath(), $"catalog-bench-{Guid.NewGuid():N}");
        string key = Guid.NewGuid().ToString("N");
        string script = Path.Combine(AppContext.BaseDirectory, "../../../../catalog");
        var process = Process.Start(new ProcessStartInfo(script, ["serve", "--data", folder, "--port", "0"])
        {
            RedirectStandardOutput = true,
            Environment = { ["CATALOG_API_KEY"] = key, ["CATALOG_DATABASE"] = null },
        })!;
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            if (LoopbackUrl().Match(line) is { Success: true } url)
            {
                _ = process.StandardOutput.ReadToEndAsync();
                return new RunningCatalog(process, folder, new Uri(url.Value), key);
            }
        }

        throw new InvalidOperationException("catalog serve ended before it printed its URL.");
    }

    public Task<TimeSpan> LoadAsync(IEnumerable<string> items) => LoadAsync(new Lines(items), "?restore=true");

    public async Task<TimeSpan> LoadAsync(HttpContent items, string query = "")
    {
        long start = Stopwatch.GetTimestamp();
        using var response = await Client.PostAsync($"collections/{Workload.Collection}/bulk_items{query}", items);
        var report = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>();
        return (int)report!["stored"]! == Workload.Items
            ? Stopwatch.GetElapsedTime(start)
            : throw new InvalidOperationException($"The load lost items: {report.ToJsonString()}");
    }

    /// <summary>Does now what PostgreSQL would do over the minutes after a load, in competition with the searches.</summary>
    public async Task SettleAsync()
    {
        await using var database = NpgsqlDataSource.Create(
            $"Host=127.0.0.1;Username=catalog;Port={Read("postgres-port")};Password={Read("postgres-password")};"
            + "Command Timeout=0;GSS Encryption Mode=Disable");
        foreach (string chore in (string[])["VACUUM ANALYZE scenes", "CHECKPOINT"])
        {
            await using var command = database.CreateCommand(chore);
            await command.ExecuteNonQueryAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        // SIGTERM, because Process.Kill would leave the database running.
        using var signal = Process.Start("/bin/sh", ["-c", $"kill {process.Id}"]);
        await process.WaitForExitAsync();
        process.Dispose();
        Client.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    private string Read(string file) => File.ReadAllText(Path.Combine(folder, file)).Trim();

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex LoopbackUrl();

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
