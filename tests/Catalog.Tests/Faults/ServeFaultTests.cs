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
    private ChildProcess _serve = null!;
    private HttpClient _client = null!;

    private Settings Folder => Settings.Empty.With(Settings.Data, _folder.File("data"));

    private PrivatePostgres Postgres => new(Folder);

    private Settings Database => Folder.With(Settings.Database, Postgres.ConnectionString());

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        _started.ForEach(started => started.Dispose());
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

    private async Task StartAsync()
    {
        _started.Add(_serve = ChildProcess.Catalog(
            Settings.Empty.With("CATALOG_VERBOSE", "true"), "serve", "--data", _folder.File("data"), "--port", "0"));
        await _serve.WaitForAsync("Ctrl-C");
        _started.Add(_client = await Served.ClientAsync(_serve, Secret("api-key")));
    }

    private string Secret(string name) => File.ReadAllText(_folder.File($"data/{name}")).Trim();

    private Task<int> WorkerAsync() => Eventually.Async(
        () =>
            Task.FromResult(ChildProcess.ChildrenOf(_serve.Id).Find(id => ChildProcess.CommandLineOf(id).Contains("\0worker\0"))),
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
