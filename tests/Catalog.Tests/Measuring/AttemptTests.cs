using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Catalog.Worker.Measuring;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Measuring;

/// <summary>The real runner, guard and database, around a method that does what each test needs.</summary>
public sealed class AttemptTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly TaskCompletionSource _finish = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TestCatalog _catalog = null!;
    private IdleWorker _worker = null!;
    private int _begun;

    public async ValueTask InitializeAsync()
    {
        _catalog = await TestCatalog.StartAsync(worker: false);
        _worker = new(_catalog.Settings);
        await _catalog.Client.UploadAsync("c", _folder.Scene("first", 10)).JsonAsync();
        await _catalog.Client.UploadAsync("c", _folder.Scene("second", 20)).JsonAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _finish.TrySetResult();
        _worker.Dispose();
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Attempts_that_overlap_are_no_deaths_so_nothing_is_isolated_or_failed()
    {
        List<Task> attempts = [];
        foreach (var sceneKey in (int[])[1, 1, 1, 1, 1, 2])
        {
            attempts.Add(MeasureAsync(sceneKey, WaitAsync));
            await BegunAsync(attempts.Count);
        }

        _finish.SetResult();
        await Task.WhenAll(attempts);

        Assert.Equal("done 0, done 0", await StatesAsync());
    }

    [Fact]
    public async Task A_scene_whose_worker_died_waits_until_it_can_run_alone()
    {
        await _catalog.Settings.SqlAsync("UPDATE measurements SET attempts = 1 WHERE scene_key = 2");
        var ordinary = MeasureAsync(1, WaitAsync);
        await BegunAsync(1);

        var wasAlone = false;
        var suspect = MeasureAsync(2, () => Task.FromResult(wasAlone = _finish.Task.IsCompleted));
        await Task.WhenAny(suspect, Task.Delay(1000));
        _finish.SetResult();
        await Task.WhenAll(ordinary, suspect);

        Assert.True(wasAlone);
    }

    [Fact]
    public async Task A_step_that_ignores_its_time_limit_is_left_behind_and_fails_its_scene()
    {
        var attempt = MeasureAsync(1, WaitAsync);
        await BegunAsync(1);

        _worker.Time.Advance(TimeSpan.FromMinutes(29));
        Assert.Equal("pending 1, pending 0", await StatesAsync());
        _worker.Time.Advance(TimeSpan.FromMinutes(1));
        await attempt;

        Assert.Equal("This scene took longer than 30 minutes.", await ErrorAsync());
    }

    [Fact]
    public async Task A_statement_that_times_out_is_no_outage_and_fails_its_scene_with_that_cause()
    {
        await MeasureAsync(1, async () =>
        {
            await using var slow = _worker.Services.GetRequiredService<NpgsqlDataSource>().CreateCommand("SELECT pg_sleep(60)");
            slow.CommandTimeout = 1;
            await slow.ExecuteNonQueryAsync();
        });

        Assert.StartsWith("The database took too long", await ErrorAsync());
    }

    [Fact]
    public async Task An_exhausted_pool_is_an_outage_and_leaves_the_scene_as_it_was()
    {
        var database = $"{_catalog.Settings.Text(Settings.Database)};Maximum Pool Size=1;Timeout=1";
        await using var small = DataSources.Create(Settings.Empty.With(Settings.Database, database));
        await using var only = await small.OpenConnectionAsync();

        await Assert.ThrowsAsync<NpgsqlException>(() => MeasureAsync(1, () => small.OpenConnectionAsync().AsTask()));

        Assert.Equal("pending 0, pending 0", await StatesAsync());
    }

    [Fact]
    public async Task An_unexpected_fault_fails_the_scene_without_quoting_it()
    {
        await MeasureAsync(1, () => throw new InvalidOperationException("Sequence contains no elements"));

        Assert.Equal("This scene failed unexpectedly. The worker's log has the cause.", await ErrorAsync());
    }

    private async Task MeasureAsync(int sceneKey, Func<Task> work)
    {
        await using var scope = _worker.Services.CreateAsyncScope();
        IEnumerable<IStepMethod> methods = [new ScriptedMethod(work)];
        var runner = ActivatorUtilities.CreateInstance<StepRunner>(scope.ServiceProvider, methods);
        await runner.RunAsync(new MeasureScene(sceneKey, Step.Cloud.Name), default);
    }

    private Task WaitAsync()
    {
        Interlocked.Increment(ref _begun);
        return _finish.Task;
    }

    private Task<int> BegunAsync(int count) => Eventually.Async(() => Task.FromResult(_begun), begun => begun == count);

    private Task<string?> StatesAsync() =>
        _catalog.Settings.SqlAsync("SELECT string_agg(state || ' ' || attempts, ', ' ORDER BY scene_key) FROM measurements");

    private async Task<string?> ErrorAsync() =>
        (string?)(await _catalog.Client.GetJsonAsync("collections/c/items/first"))["properties"]!["quality:error"];

    private sealed class ScriptedMethod(Func<Task> work) : IStepMethod
    {
        public Step Step => Step.Cloud;

        public string Version => "test";

        public Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) => Task.FromResult("");

        public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
        {
            await work();
            return new(new Findings(), []);
        }
    }
}
