using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Api;
using Catalog.Cli.Postgres;
using Catalog.Cli.Remote;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Npgsql;

namespace Catalog.Bench.Archive;

/// <summary>
/// A private database with its usual, durable settings, an API in this process, and workers as processes of their own.
/// </summary>
internal sealed class ArchiveService(string app) : IAsyncDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("catalog-bench-");
    private readonly List<ChildProcess> _workers = [];
    private Settings _settings = Settings.Empty;
    private PrivatePostgres? _postgres;
    private NpgsqlDataSource? _database;
    private WebApplication? _api;

    public string Folder => _folder.FullName;

    public string Files => new DataFolder(_settings).Files;

    public NpgsqlDataSource Database => _database!;

    public ServiceClient Service { get; private set; } = null!;

    public async Task StartAsync()
    {
        _settings = Settings.Empty.With(Settings.Data, Folder).With(Settings.ApiKey, $"{Guid.NewGuid():N}");
        _postgres = new(_settings);
        await _postgres.StartAsync();
        _settings = _settings.With(Settings.Database, _postgres.ConnectionString());
        await Schema.MigrateAsync(_settings);
        _database = DataSources.Create(_settings);
        _api = ApiHost.Create(_settings, "--urls", "http://127.0.0.1:0");
        await _api.StartAsync();
        Service = new(new(_api.Urls.First()), _settings.Text(Settings.ApiKey));
    }

    /// <param name="core">The one core that the worker may use, with one thread; null for a worker with the defaults.</param>
    public ChildProcess StartWorker(int? core = null)
    {
        string[] worker = [app, "worker", "--supervised"];
        var command = core is null
            ? Programs.Command("dotnet", worker)
            : Programs.Command("taskset", ["-c", $"{core}", "dotnet", .. worker]);
        _workers.Add(new(command.WithEnvironmentVariables(_settings.Values!)));
        return _workers[^1];
    }

    public async Task StopWorkerAsync(ChildProcess worker)
    {
        worker.CloseInput();
        await worker.ExitCodeAsync();
        await Console.Error.WriteAsync(worker.Output);
        _workers.Remove(worker);
        worker.Dispose();
    }

    /// <summary>The baseline: one new process that measures the masks, and stores nothing.</summary>
    public async Task<TimeSpan> AssessAsync(IEnumerable<string> masks)
    {
        var clock = Stopwatch.StartNew();
        await Programs.OutputAsync("dotnet", [app, "assess", "--json", .. masks]);
        return clock.Elapsed;
    }

    public Task PutAsync(string path, object body) => Service.SendAsync(HttpMethod.Put, path, JsonContent.Create(body), default);

    public async Task UploadAsync(string collection, string id, string mask)
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent(id), "id" },
            { new StringContent("2024-06-01T10:00:00Z"), "datetime" },
            { new StreamContent(File.OpenRead(mask)), "mask", Path.GetFileName(mask) },
        };
        await Service.SendAsync(HttpMethod.Post, $"collections/{collection}/scenes", form, default);
    }

    /// <summary>
    /// Waits until every scene is measured. One that fails would flatter the figures, so it ends the benchmark.
    /// </summary>
    public async Task SettleAsync()
    {
        while (await ScalarAsync("SELECT count(*) FROM measurements WHERE state = 'pending'") > 0)
        {
            await Task.Delay(25);
        }

        if (await ScalarAsync("SELECT count(*) FROM scenes WHERE status = 'failed'") > 0)
        {
            throw new InvalidOperationException(
                $"Scenes failed: {await Service.GetAsync("search?filter=quality:status='failed'", default)}");
        }
    }

    /// <summary>Runs a reprocessing run to its end, and returns its last state and how long it took.</summary>
    public async Task<(JsonNode Run, TimeSpan Time)> ReprocessAsync(
        string scope, string collection, Action<long>? progress = null)
    {
        var request = JsonContent.Create(new { scope, search = new { collections = (string[])[collection] } });
        var run = await Service.SendAsync(HttpMethod.Post, "reprocess", request, default);
        while (run["finished_at"] is null)
        {
            await Task.Delay(250);
            run = await Service.GetAsync($"reprocess/{run["id"]}", default);
            progress?.Invoke((long)run["processed"]!);
        }

        return (long)run["failed"]! == 0 && (long)run["processed"]! > 0
            ? (run, (DateTime)run["finished_at"]! - (DateTime)run["created_at"]!)
            : throw new InvalidOperationException($"The run went wrong: {run}");
    }

    public async Task<long> ScalarAsync(string sql)
    {
        await using var command = Database.CreateCommand(sql);
        command.CommandTimeout = 0;
        return Convert.ToInt64(await command.ExecuteScalarAsync(), provider: null);
    }

    /// <summary>The CPU time of the database server so far, with that of its backends, living and ended.</summary>
    public TimeSpan DatabaseCpu()
    {
        const double TicksPerSecond = 100;
        var server = _postgres!.ProcessId!.Value;
        return TimeSpan.FromSeconds(ChildProcess.ChildrenOf(server).Append(server).Sum(CpuTicks) / TicksPerSecond);
    }

    /// <summary>Prints what one scene takes, on average, in each table with its indexes and in the storage.</summary>
    public async Task PrintSizesAsync()
    {
        var scenes = await ScalarAsync("SELECT count(*) FROM scenes");
        Console.WriteLine("Bytes a scene:");
        foreach (var table in (string[])["scenes", "measurements", "scene_files", "stored_masks"])
        {
            Console.WriteLine($"{await ScalarAsync($"SELECT pg_total_relation_size('{table}')") / scenes,12:N0}  table {table}");
        }

        Console.WriteLine($"{await ScalarAsync("SELECT sum(size) FROM scene_files") / scenes,12:N0}  files");
    }

    /// <summary>All that scenes take: their files as they lie in the storage, and their tables with indexes.</summary>
    public async Task<long> DiskBytesAsync()
    {
        // Without the old row versions that a scene leaves as it is measured, whose room later scenes reuse.
        await ScalarAsync("VACUUM FULL scenes, measurements, scene_files, stored_masks");
        return Directory.GetFiles(Files, "*", SearchOption.AllDirectories).Sum(file => new FileInfo(file).Length)
            + await ScalarAsync(
                "SELECT sum(pg_total_relation_size(t)) FROM unnest('{scenes,measurements,scene_files,stored_masks}'::text[]) t");
    }

    public async ValueTask DisposeAsync()
    {
        while (_workers is [var worker, ..])
        {
            await StopWorkerAsync(worker);
        }

        Service?.Dispose();
        await (_api?.DisposeAsync() ?? default);
        await (_database?.DisposeAsync() ?? default);
        await (_postgres?.DisposeAsync() ?? default);
        _folder.Delete(recursive: true);
    }

    /// <summary>The user and system time of a process and of its ended children, from /proc/ID/stat.</summary>
    private static long CpuTicks(int id)
    {
        var afterName = ChildProcess.ReadProc(id, "stat").Split(") ")[^1].Split(' ');
        return afterName.Skip(11).Take(4).Sum(ticks => long.Parse(ticks, provider: null));
    }
}
