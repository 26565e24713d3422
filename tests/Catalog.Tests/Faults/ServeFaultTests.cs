using System.IO.Pipelines;
using System.Net;
using System.Net.Http.Json;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>
/// The whole of <c>catalog serve</c>, with its own PostgreSQL. Its data lies under a folder of mode 0700, which the account
/// <c>postgres</c> cannot enter when the tests run as root.
/// </summary>
public sealed class ServeFaultTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly List<IDisposable> _started = [];
    private readonly List<int> _detached = [];
    private ChildProcess _serve = null!;
    private HttpClient _client = null!;

    private Settings Folder => Settings.Empty.With(Settings.Data, _folder.File("data"));

    private string ServeLine =>
        $"\"{CatalogProcess.Dotnet}\" \"{CatalogProcess.Tool}\" serve --port 0 --data {_folder.File("data")}";

    private PrivatePostgres Postgres => new(Folder);

    private Settings Database => Folder.With(Settings.Database, Postgres.ConnectionString());

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        _started.ForEach(started => started.Dispose());
        foreach (var id in _detached.Where(id => ChildProcess.CommandLineOf(id).Contains(_folder.Path)))
        {
            await Programs.RunAsync("sh", "-c", $"kill -KILL {id}");
        }

        await Postgres.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Serve_outlives_its_worker_and_its_database_logs_no_secret_and_stops_all_three_on_sigterm()
    {
        await StartAsync();
        var named = (string)(await _client.PostAsJsonAsync("keys", new { name = "ingest", scope = "write" }).JsonAsync())["key"]!;
        _client.DefaultRequestHeaders.Authorization = new("Bearer", named);

        await ChildProcess.SignalAsync("KILL", await WorkerAsync());
        await _client.UploadAsync("c", _folder.Scene("first", 10)).JsonAsync();
        await _client.AssertMeasuredAsync("first", 10);

        // PostgreSQL goes down at once, with no checkpoint, while a worker is publishing a scene.
        await ChildProcess.SignalAsync("STOP", await WorkerAsync());
        await _client.UploadAsync("c", _folder.Scene("second", 20)).JsonAsync();
        await using var held = await HeldScene.HoldAsync(Database, "second");
        await ChildProcess.SignalAsync("CONT", await WorkerAsync());
        await held.ReachedAsync();
        var crashed = Postgres.ProcessId!.Value;
        await ChildProcess.SignalAsync("QUIT", crashed);
        await ChildProcess.GoneAsync(crashed);
        await Eventually.Async(ReadinessAsync, status => status == HttpStatusCode.OK);
        await _client.AssertMeasuredAsync("second", 20);

        int[] parts = [await WorkerAsync(), Postgres.ProcessId!.Value];
        await ChildProcess.SignalAsync("TERM", _serve.Id);
        Assert.Equal(0, await _serve.ExitCodeAsync());
        Assert.Empty(string.Concat(parts.Select(ChildProcess.CommandLineOf)));

        Assert.Matches("""(?m)^\{.*"Path":"/collections/c/scenes","Status":202,.*"Caller":"ingest".*\}$""", _serve.Output);
        Assert.All(
            [named, Secret("api-key"), Secret("postgres-password")], secret => Assert.DoesNotContain(secret, _serve.Output));
    }

    [Fact]
    public async Task Serve_starts_cleanly_after_kill_9_in_mid_upload_of_itself_and_then_of_everything()
    {
        await StartAsync();
        await _client.UploadAsync("c", _folder.Scene("before", 10)).JsonAsync();
        await _client.AssertMeasuredAsync("before", 10);
        var (worker, postgres) = (await WorkerAsync(), Postgres.ProcessId!.Value);

        var upload = await BeginUploadAsync();
        await _serve.KillAsync();
        await Assert.ThrowsAnyAsync<HttpRequestException>(upload);
        await ChildProcess.GoneAsync(worker);

        await StartAsync();
        Assert.Equal(postgres, Postgres.ProcessId);
        Assert.Equal(["before"], (await _client.GetJsonAsync("search")).Ids());

        // This upload is accepted, and then everything dies before a worker can take it.
        await ChildProcess.SignalAsync("STOP", worker = await WorkerAsync());
        await _client.UploadAsync("c", _folder.Scene("accepted", 20)).JsonAsync(HttpStatusCode.Accepted);
        await ChildProcess.SignalAsync("STOP", postgres);
        int[] everything = [_serve.Id, worker, postgres, .. ChildProcess.ChildrenOf(postgres)];
        await ChildProcess.SignalAsync("KILL", everything);
        await ChildProcess.GoneAsync(everything);

        await StartAsync();
        await _client.AssertMeasuredAsync("accepted", 20);
        await _client.AssertMeasuredAsync("before", 10);
        Assert.Equal("2", await Database.SqlAsync("SELECT count(*) FROM scenes"));
    }

    [Fact]
    public async Task Closing_the_terminal_stops_the_api_the_worker_and_the_database()
    {
        var (terminal, serve) = await StartInTerminalAsync($"exec {ServeLine}");
        int[] parts = [serve, await WorkerAsync(serve), Postgres.ProcessId!.Value];

        await terminal.KillAsync();

        await ChildProcess.GoneAsync(parts);
        Assert.Contains("database system is shut down", await File.ReadAllTextAsync(_folder.File("data/postgres/server.log")));
    }

    [Fact]
    public async Task Under_nohup_serve_outlives_its_terminal_even_if_it_still_writes_there()
    {
        var (terminal, serve) = await StartInTerminalAsync($"exec nohup sh -c 'exec {ServeLine} >/dev/tty 2>&1'");
        using var client = await Served.ClientAsync(terminal, Secret("api-key"));
        var worker = await WorkerAsync(serve);

        await terminal.KillAsync();
        await ChildProcess.SignalAsync("HUP", serve, worker);
        await ChildProcess.SignalAsync("KILL", worker);

        await client.UploadAsync("c", _folder.Scene("later", 10)).JsonAsync();
        await client.AssertMeasuredAsync("later", 10);
        int[] parts = [serve, await WorkerAsync(serve), Postgres.ProcessId!.Value];
        await ChildProcess.SignalAsync("TERM", serve);
        await ChildProcess.GoneAsync(parts);
    }

    [Fact]
    public async Task A_closed_pipe_does_not_hinder_the_stop()
    {
        var (terminal, shell) = await StartInTerminalAsync($"{ServeLine} 2>&1 | head -n 1");
        var serve = ChildProcess.ChildrenOf(shell).Single(id => ChildProcess.CommandLineOf(id).Contains("\0serve\0"));
        _detached.Add(serve);
        var first = await WorkerAsync(serve);
        await ChildProcess.SignalAsync("KILL", first);
        await ChildProcess.GoneAsync(first);
        int[] parts = [serve, await WorkerAsync(serve), Postgres.ProcessId!.Value];

        await terminal.KillAsync();

        await ChildProcess.GoneAsync(parts);
    }

    [Fact]
    public async Task A_worker_that_will_not_start_again_stops_the_service()
    {
        var temporary = Directory.CreateDirectory(_folder.File("tmp"));
        var settings = Folder.With(Settings.Database, await TestDatabases.CreateAsync()).With("TMPDIR", temporary.FullName);
        _started.Add(_serve = ChildProcess.Catalog(settings, "serve", "--port", "0"));
        await _serve.WaitForAsync("Ctrl-C");

        await ChildProcess.SignalAsync("STOP", await WorkerAsync());
        temporary.Delete(recursive: true);
        await ChildProcess.SignalAsync("KILL", await WorkerAsync());

        Assert.Equal(1, await _serve.ExitCodeAsync());
        Assert.Matches("TMPDIR.*\ncatalog: The worker will not start", _serve.Output);
    }

    /// <summary>Runs a command line in a pseudo-terminal, which closes when the returned process is killed.</summary>
    private async Task<(ChildProcess Terminal, int Shell)> StartInTerminalAsync(string line)
    {
        var terminal = new ChildProcess(Programs.Command("env", "--default-signal=HUP", "script", "-qfc", line, "/dev/null")
            .WithSettings(Folder.With("CATALOG_VERBOSE", "true").With("SHELL", "/bin/sh").With("TERM", "dumb"))
            .WithWorkingDirectory(_folder.Path));
        _started.Add(terminal);
        await terminal.WaitForAsync("is running");
        _detached.Add(ChildProcess.ChildrenOf(terminal.Id).Single());
        return (terminal, _detached[^1]);
    }

    private async Task StartAsync()
    {
        _started.Add(_serve = ChildProcess.Catalog(
            Settings.Empty.With("CATALOG_VERBOSE", "true"), "serve", "--data", _folder.File("data"), "--port", "0"));
        await _serve.WaitForAsync("Ctrl-C");
        _started.Add(_client = await Served.ClientAsync(_serve, Secret("api-key")));
    }

    private string Secret(string name) => File.ReadAllText(_folder.File($"data/{name}")).Trim();

    private Task<int> WorkerAsync() => WorkerAsync(_serve.Id);

    private static Task<int> WorkerAsync(int serve) => Eventually.Async(
        () => Task.FromResult(ChildProcess.ChildrenOf(serve).Find(id => ChildProcess.CommandLineOf(id).Contains("\0worker\0"))),
        id => id > 0);

    private async Task<HttpStatusCode> ReadinessAsync()
    {
        using var response = await _client.GetAsync("health/ready");
        Assert.Contains(response.StatusCode, (HttpStatusCode[])[HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable]);
        return response.StatusCode;
    }

    /// <summary>Sends the first part of a mask until it reaches the storage, and returns what sends the rest.</summary>
    private async Task<Func<Task>> BeginUploadAsync()
    {
        int Stored() => Directory.GetFiles(new DataFolder(Folder).Files, "*", SearchOption.AllDirectories).Length;
        var (before, mask) = (Stored(), new Pipe());
        var form = new MultipartFormDataContent { { new StreamContent(mask.Reader.AsStream()), "mask", "half.tif" } };
        var response = _client.PostAsync("collections/c/scenes", form);
        await mask.Writer.WriteAsync((byte[])[.. "II*\0"u8, .. new byte[1 << 20]]);
        await Eventually.Async(() => Task.FromResult(Stored()), count => count > before);
        return () => Task.WhenAll(mask.Writer.CompleteAsync().AsTask(), response);
    }
}
