using System.Net;
using Catalog.Api.Operations;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Storage;
using Catalog.Testing;
using Catalog.Tests.Imaging;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Catalog.Worker.Upkeep;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Measuring;

public sealed class UpkeepTests : IAsyncLifetime
{
    /// <summary>What Hangfire leaves of jobs that have used up their retries.</summary>
    private const string FailJobs = "DELETE FROM hangfire.jobqueue; UPDATE hangfire.job SET statename = 'Failed'";

    private const string WaitingHere =
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;
    private IdleWorker _worker = null!;

    private HttpClient Client => _catalog.Client;

    public async ValueTask InitializeAsync()
    {
        _catalog = await TestCatalog.StartAsync(worker: false);
        _worker = new(_catalog.Settings);
    }

    public async ValueTask DisposeAsync()
    {
        _worker.Dispose();
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task An_image_job_that_outlasted_its_retries_gets_another_and_one_that_waits_does_not()
    {
        var comparison = await CompareAsync();
        await RequeueAsync(expected: 0);

        await SqlAsync(FailJobs);
        await _catalog.StartWorkerAsync();

        Assert.Equal(0, (double)(await Task.FromResult(comparison).FinishedAsync(Client))["result"]!["mse"]!);
    }

    [Fact]
    public async Task An_image_job_that_killed_three_workers_fails_with_that_cause()
    {
        var comparison = await CompareAsync();
        await SqlAsync("UPDATE image_jobs SET attempts = 3");

        await _catalog.StartWorkerAsync();

        var job = await Task.FromResult(comparison).FinishedAsync(Client, "failed");
        Assert.StartsWith("The worker died three times on this job", (string?)job["error"]);
    }

    [Fact]
    public async Task An_extent_whose_job_outlasted_its_retries_is_narrowed_after_all()
    {
        await Client.LoadAsync("c", TestItems.Make("a", west: 15));
        await SqlAsync("UPDATE collections SET west = -100");
        _catalog.Services.GetRequiredService<JobQueue>().Enqueue(new RefreshExtent("c"), Queues.Default);
        await SqlAsync(FailJobs);

        await RequeueAsync(expected: 1);
        await RequeueAsync(expected: 0);
        await _catalog.StartWorkerAsync();

        await Eventually.Async(() => SqlAsync("SELECT west FROM collections"), west => west == "15");
    }

    [Fact]
    public async Task A_recovered_or_reprocessed_estimate_waits_with_the_images_and_not_with_the_masks()
    {
        var image = ("image", $"@{_folder.Image("a.tif", TestImages.A)}");
        await Client.UploadAsync("c", image, ("datetime", "2024-06-01")).JsonAsync();
        await Client.UploadAsync("c", _folder.Scene("masked", 5)).JsonAsync();
        await SqlAsync(FailJobs);

        await RequeueAsync(expected: 3);

        Assert.Equal("cloud image image", await SqlAsync("SELECT string_agg(queue, ' ' ORDER BY queue) FROM hangfire.jobqueue"));
        await Client.StartRunAsync("all", new { });
        await SqlAsync("DELETE FROM measurements WHERE step = 'image'");
        await _worker.RunAsync(new AdvanceRun(1));
        Assert.Equal(
            "image_backlog cloud_backlog",
            await SqlAsync("SELECT string_agg(queue, ' ' ORDER BY scene_key) FROM reprocess_tasks"));
    }

    [Fact]
    public async Task An_image_job_and_its_files_are_kept_for_seven_days()
    {
        var url = (await CompareAsync()).Headers.Location;
        Task ExpireAsync() => _worker.UseAsync<ImageJobStore>(jobs => jobs.DeleteExpiredAsync(default));

        _worker.Time.Advance(TimeSpan.FromDays(6.9));
        await ExpireAsync();
        await Client.GetAsync(url).JsonAsync();
        _worker.Time.Advance(TimeSpan.FromDays(0.2));
        await ExpireAsync();

        await Client.GetAsync(url).ProblemAsync(HttpStatusCode.NotFound);
        Assert.Empty(await _catalog.Services.GetRequiredService<FileStore>().ListAsync(ImageJobFile.Area, default).ToListAsync());
    }

    [Fact]
    public async Task A_periodic_task_that_fails_is_tried_again_and_holds_up_no_other()
    {
        var (failures, turns) = (0, 0);
        PeriodicTask[] tasks =
        [
            new("fail", TimeSpan.FromSeconds(10), (_, _) => throw new InvalidOperationException($"Failure {++failures}")),
            new("count", TimeSpan.FromSeconds(10), (_, _) => Task.FromResult(++turns)),
        ];
        using var scheduler = ActivatorUtilities.CreateInstance<Scheduler>(_worker.Services, tasks.AsEnumerable());
        await scheduler.StartAsync(default);

        await Eventually.Async(
            () =>
            {
                _worker.Time.Advance(TimeSpan.FromSeconds(10));
                return Task.FromResult((failures, turns));
            },
            seen => seen.failures >= 2 && seen.turns > seen.failures);
    }

    [Fact]
    public async Task An_upload_is_cut_off_after_twelve_hours()
    {
        var connection = new Connection();
        var context = new DefaultHttpContext { Request = { ContentType = "multipart/form-data; boundary=x" } };
        context.Features.Set<IHttpRequestLifetimeFeature>(connection);

        await new UploadDeadlineMiddleware(UploadAsync, _worker.Time).InvokeAsync(context);

        Assert.True(connection.IsAborted);

        Task UploadAsync(HttpContext _)
        {
            _worker.Time.Advance(TimeSpan.FromHours(11.9));
            Assert.False(connection.IsAborted);
            _worker.Time.Advance(TimeSpan.FromHours(0.2));
            return Task.CompletedTask;
        }
    }

    [Fact]
    public async Task A_deletion_whose_client_went_away_refuses_new_scenes_and_is_finished_by_a_worker()
    {
        await Client.LoadAsync("big", Enumerable.Range(0, 2_500).Select(index => TestItems.Make($"s{index}")));
        await Client.LoadAsync("other", TestItems.Make("kept"));
        await using (await Faults.HeldScene.HoldAsync(_catalog.Settings, "s7"))
        {
            using var leave = new CancellationTokenSource();
            var deletion = Client.DeleteAsync("collections/big", leave.Token);
            await Eventually.Async(() => SqlAsync("SELECT count(*) FROM scenes"), left => left == "2");
            await leave.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => deletion);
            await Eventually.Async(() => SqlAsync(WaitingHere), waiting => waiting == "0");
        }

        var late = Client.UploadAsync("big", _folder.Scene("late", 5));
        Assert.Contains("being deleted", await late.ProblemAsync(HttpStatusCode.Conflict));
        await _catalog.StartWorkerAsync();
        await Eventually.Async(() => SqlAsync("SELECT string_agg(id, ' ') FROM collections"), ids => ids == "other");

        await Client.LoadAsync("big", TestItems.Make("again"));
        await _worker.UseAsync<CollectionRemover>(remover => remover.FinishAllAsync(default));
        Assert.Equal(["again", "kept"], (await Client.GetJsonAsync("search?sortby=id")).Ids());
    }

    private Task<string?> SqlAsync(string sql) => _catalog.Settings.SqlAsync(sql);

    private Task RequeueAsync(int expected) =>
        _worker.UseAsync<JobRecovery>(async recovery => Assert.Equal(expected, await recovery.RequeueLostAsync(default)));

    private async Task<HttpResponseMessage> CompareAsync()
    {
        var image = await File.ReadAllBytesAsync(_folder.Image("a.tif", TestImages.A));
        using var form = new MultipartFormDataContent
        {
            { new ByteArrayContent(image), "reference", "a.tif" },
            { new ByteArrayContent(image), "test", "b.tif" },
        };
        return await Client.PostAsync("imaging/comparisons", form);
    }

    private sealed class Connection : IHttpRequestLifetimeFeature
    {
        public bool IsAborted { get; private set; }

        public CancellationToken RequestAborted { get; set; }

        public void Abort() => IsAborted = true;
    }
}
