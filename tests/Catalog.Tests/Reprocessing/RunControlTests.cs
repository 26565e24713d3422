using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Scenes;
using Catalog.Testing;
using Catalog.Tests.Measuring;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Catalog.Worker.Upkeep;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Reprocessing;

/// <summary>
/// No worker runs at first: each test runs the jobs itself, in the order that it is about, and then starts one.
/// </summary>
public sealed class RunControlTests : IAsyncLifetime
{
    private const int Scenes = 12;
    private const string DropJobs = "DELETE FROM hangfire.jobqueue";

    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;
    private IdleWorker _jobs = null!;
    private string _run = "";

    private HttpClient Client => _catalog.Client;

    /// <summary>Twelve preferred scenes, and a selected run that will make them all partial.</summary>
    public async ValueTask InitializeAsync()
    {
        _catalog = await TestCatalog.StartAsync(settings => settings.With("CATALOG_WORKER_THREADS", "1"), worker: false);
        _jobs = new(_catalog.Settings);
        for (var key = 1; key <= Scenes; key++)
        {
            await Client.UploadAsync("c", _folder.Scene($"s{key}", key)).JsonAsync();
            await _jobs.RunAsync(new MeasureScene(key, Step.Cloud.Name));
        }

        await Client.PutAsJsonAsync("collections/c/settings/cloud", new { preferred_p_max = 0 }).JsonAsync();
        _run = await Client.StartRunAsync("stale", new { });
        await _catalog.Settings.SqlAsync(DropJobs);
        await _jobs.RunAsync(new AdvanceRun(1));
    }

    public async ValueTask DisposeAsync()
    {
        _jobs.Dispose();
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Each_scene_counts_once_when_jobs_run_twice_or_die_after_publishing()
    {
        await _jobs.RunAsync(new AdvanceRun(1));
        await Task.WhenAll(_jobs.RunAsync(new MeasureBatch(1, 1)), _jobs.RunAsync(new MeasureBatch(1, 1)));
        await _jobs.RunAsync(new MeasureBatch(1, 1));
        var (processed, changed) = await ProgressAsync();
        Assert.InRange(processed, 1, Scenes / 4);
        Assert.Equal(processed, changed);

        // The second batch takes its scenes, they are published, and the job dies before it counts them.
        await using (var scope = _jobs.Services.CreateAsyncScope())
        {
            var (_, tasks) = await scope.ServiceProvider.GetRequiredService<RunBatches>().BeginAsync(new(1, 2), default);
            var runner = scope.ServiceProvider.GetRequiredService<Worker.Measuring.StepRunner>();
            await runner.RunAsync(tasks[0].SceneKey, Step.Cloud.Name, Worker.Measuring.DueWhen.Stale, default);
        }

        await Client.DeleteAsync("collections/c/items/s12").JsonAsync();
        await _catalog.StartWorkerAsync();

        var run = await Client.EndOfRunAsync(_run);
        Assert.Equal((Scenes, Scenes - 1), await ProgressAsync());
        Assert.Equal(("done", 1), ((string?)run["state"], (int)run["deleted"]!));
    }

    [Fact]
    public async Task A_paused_run_does_nothing_and_old_results_stay_searchable_until_it_is_resumed()
    {
        await MoveAsync("pause");
        await _jobs.RunAsync(new MeasureBatch(1, 1));
        await _jobs.RunAsync(new AdvanceRun(1));

        Assert.Equal((0, 0), await ProgressAsync());
        Assert.Equal("0", await _catalog.Settings.SqlAsync("SELECT count(*) FROM reprocess_batches"));
        Assert.Equal(Scenes, (await Client.GetJsonAsync("search?usable=true&limit=99")).Ids().Count);

        await MoveAsync("resume");
        await _catalog.StartWorkerAsync();
        await Client.EndOfRunAsync(_run);
        Assert.Equal((Scenes, Scenes), await ProgressAsync());
        Assert.Contains("has ended", await Client.PostAsync($"{_run}/pause", null).ProblemAsync(HttpStatusCode.Conflict));
    }

    [Fact]
    public async Task A_cancelled_run_keeps_what_it_did_and_leaves_no_work_behind()
    {
        await _jobs.RunAsync(new MeasureBatch(1, 1));
        var (processed, _) = await ProgressAsync();

        Assert.Equal("cancelled", (string?)(await MoveAsync("cancel"))["state"]);
        await _catalog.StartWorkerAsync();

        const string Left = "SELECT (SELECT count(*) FROM reprocess_tasks) + (SELECT count(*) FROM reprocess_batches)";
        await Eventually.Async(() => _catalog.Settings.SqlAsync(Left), left => left == "0");
        Assert.Equal((processed, processed), await ProgressAsync());
        Assert.Equal(Scenes - processed, (await Client.GetJsonAsync("search?usable=true&limit=99")).Ids().Count);
        await Client.PostAsync($"{_run}/resume", null).ProblemAsync(HttpStatusCode.Conflict);
    }

    [Fact]
    public async Task An_upload_goes_ahead_of_a_backlog_that_was_there_first()
    {
        await Client.UploadAsync("c", _folder.Scene("new", 50)).JsonAsync();
        await _catalog.StartWorkerAsync();
        await Client.EndOfRunAsync(_run);

        const string First = "SELECT id FROM scenes JOIN measurements ON scene_key = key ORDER BY updated_at LIMIT 1";
        Assert.Equal("new", await _catalog.Settings.SqlAsync(First));
    }

    [Fact]
    public async Task Work_that_lost_its_job_gets_another_and_work_that_merely_waits_does_not()
    {
        await Client.UploadAsync("c", _folder.Scene("new", 50)).JsonAsync();
        await using var scope = _jobs.Services.CreateAsyncScope();
        var recovery = scope.ServiceProvider.GetRequiredService<JobRecovery>();
        Assert.Equal(0, await recovery.RequeueLostAsync(default));

        await _catalog.Settings.SqlAsync(DropJobs);
        await _catalog.StartWorkerAsync();

        Assert.Equal(("done", 50), (await Client.SettledAsync("collections/c/items/new")).Result());
        await Client.EndOfRunAsync(_run);
        Assert.Equal((Scenes, Scenes), await ProgressAsync());
    }

    private Task<JsonNode> MoveAsync(string verb) => Client.PostAsync($"{_run}/{verb}", null).JsonAsync();

    private async Task<(int Processed, int ChangedSuitability)> ProgressAsync()
    {
        var run = await Client.GetJsonAsync(_run);
        return ((int)run["processed"]!, (int)run["suitability_changed"]!);
    }
}
