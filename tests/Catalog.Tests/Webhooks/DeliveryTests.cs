using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Tests.Faults;
using Catalog.Tests.Fetching;
using Catalog.Tests.Measuring;
using Catalog.Tests.Support;
using Catalog.Worker;
using Catalog.Worker.Webhooks;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Webhooks;

/// <summary>A catalog with no running worker, so that each test says when a worker looks and what time it is then.</summary>
public sealed class DeliveryTests(DeliveryTests.QuietCatalog quiet) : IClassFixture<DeliveryTests.QuietCatalog>, IAsyncLifetime
{
    private readonly IdleWorker _worker = new(quiet.Catalog.Settings);
    private LoopbackServer _server = null!;
    private Receiver _receiver = null!;
    private string _id = "";

    private HttpClient Client => quiet.Catalog.Client;

    public async ValueTask InitializeAsync()
    {
        _server = await LoopbackServer.StartAsync();
        _receiver = new(_server);
        _id = await Client.NewCollectionAsync();
        await SaveSearchAsync(_id, pMax: 20);

        // Ahead of the API's real clock, so that a webhook is due as soon as it is set.
        _worker.Time.Advance(TimeSpan.FromHours(1));
    }

    public async ValueTask DisposeAsync()
    {
        await ExecuteAsync("DELETE FROM saved_searches");
        _worker.Dispose();
        await _server.DisposeAsync();
    }

    [Fact]
    public async Task A_scene_is_posted_when_it_first_matches_and_never_for_being_written_again()
    {
        await LoadAsync(("earlier", 5), ("cloudy", 90));
        await SetAsync();
        var cursor = (await Client.GetJsonAsync($"searches/{_id}/new?cursor=now"))["cursor"];
        await LoadAsync(("new", 5));
        await WorkAsync();
        Assert.Equal(["new"], _receiver.SceneIds);

        await LoadAsync(("earlier", 6), ("new", 6), ("cloudy", 6));
        await WorkAsync();

        Assert.Equal(["new", "cloudy"], _receiver.SceneIds);
        var polled = await Client.GetJsonAsync($"searches/{_id}/new?cursor={cursor}");
        Assert.Equal(["cloudy", "earlier", "new"], polled.Ids().Order());
    }

    [Fact]
    public async Task Several_workers_post_a_backlog_once_in_small_messages()
    {
        await SetAsync();
        var ids = Enumerable.Range(100, 95).Select(number => $"s{number}").ToList();
        await Client.LoadAsync(_id, ids.Select(id => Scene(id, 5).With("platform", new string('x', 5000))));
        using var second = new IdleWorker(quiet.Catalog.Settings);
        using var third = new IdleWorker(quiet.Catalog.Settings);

        await Task.WhenAll(WorkAsync(), WorkAsync(second, seconds: 60), WorkAsync(third, seconds: 60));

        Assert.Equal(ids, _receiver.SceneIds.Order());
        Assert.Equal(5, _receiver.Posts.DistinctBy(post => post.Id).Count());
        Assert.All(_receiver.Posts, post => Assert.InRange(post.Body.Length, 1, 10_000));
    }

    [Fact]
    public async Task A_refused_message_is_tried_again_unchanged_after_ever_longer_waits()
    {
        await SetAsync();
        await LoadAsync(("first", 5));
        _receiver.AnswerWith(500);
        int[] waits = [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600];
        foreach (var wait in waits)
        {
            await WorkAsync(seconds: 3600);
            Assert.InRange(await SecondsToNextTryAsync(), (0.8 * wait) - 0.01, wait);
            await WorkAsync(seconds: 0.7 * wait);
        }

        Assert.Equal("failing 12 The receiver answered 500.", await StateAsync());
        await LoadAsync(("second", 5));
        _receiver.AnswerWith(204);
        await WorkAsync(seconds: 3600);

        var tries = _receiver.Posts.SkipLast(1).ToList();
        Assert.Single(tries.DistinctBy(post => (post.Id, post.Body)));
        Assert.Equal(13, tries.DistinctBy(post => post.Headers["webhook-timestamp"]).Count());
        Assert.Equal(["first", "second"], _receiver.SceneIds[^2..]);
        Assert.Equal("active 0", await StateAsync());
    }

    [Theory]
    [InlineData("120", 120)]
    [InlineData("99999999", 86_400)]
    public async Task Retry_After_is_heeded_up_to_a_day(string asked, int seconds)
    {
        await SetAsync();
        await LoadAsync(("a", 5));
        _receiver.AnswerWith(429, ("Retry-After", asked));

        await WorkAsync();

        Assert.Equal(seconds, await SecondsToNextTryAsync(), tolerance: 0.01);
    }

    [Fact]
    public async Task A_redirect_a_broken_connection_and_a_failing_search_each_show_their_cause()
    {
        var elsewhere = new Receiver(_server);
        await SetAsync();
        await LoadAsync(("a", 5));
        _receiver.AnswerWith(307, ("Location", elsewhere.Url));
        await WorkAsync();
        Assert.Contains("307. Redirects are not followed", await StateAsync());
        Assert.Empty(elsewhere.Posts);

        _receiver.Answer = context => Task.Run(context.Abort);
        await WorkAsync();
        Assert.Contains("cannot be reached", await StateAsync());

        _receiver.AnswerWith(200);
        await Client.PutAsJsonAsync($"searches/{_id}", new { filter = "quality:cloud_percent ^ 999 > 1" }).JsonAsync();
        await LoadAsync(("b", 5));
        await WorkAsync();
        Assert.StartsWith("failing 1 The search failed. The filter cannot be evaluated", await StateAsync());
    }

    [Fact]
    public async Task A_410_disables_it_and_setting_it_again_resumes_with_a_new_secret_and_nothing_lost()
    {
        var first = await SetAsync();
        await LoadAsync(("a", 5));
        _receiver.AnswerWith(410);
        await WorkAsync();
        await LoadAsync(("b", 5));
        await WorkAsync(seconds: 1_000_000);
        Assert.StartsWith("disabled 1 The receiver answered 410", await StateAsync());

        var successor = new Receiver(_server);
        var second = await Client.PutAsJsonAsync($"searches/{_id}/webhook", new { successor.Url }).JsonAsync(HttpStatusCode.OK);
        await WorkAsync();

        Assert.NotEqual((string?)first["secret"], (string?)second["secret"]);
        Assert.Equal(["a", "b"], successor.SceneIds);
        Assert.Equal(Assert.Single(_receiver.Posts).Id, successor.Posts.First().Id);
    }

    [Fact]
    public async Task A_replaced_search_keeps_its_webhook_and_applies_to_what_comes_next()
    {
        await SetAsync();
        await LoadAsync(("before", 50));
        await WorkAsync();

        await SaveSearchAsync(_id, pMax: 60);
        await LoadAsync(("after", 50));
        await WorkAsync();

        Assert.Equal(["after"], _receiver.SceneIds);
    }

    [Fact]
    public async Task A_receiver_that_never_answers_times_out_and_holds_up_no_other()
    {
        var quick = new Receiver(_server);
        _receiver.NeverAnswer();
        await SetAsync();
        await LoadAsync(("a", 5));
        var working = WorkAsync();
        await _receiver.ReceivedAsync(1);

        await SaveSearchAsync("quick", pMax: 20);
        await Client.PutAsJsonAsync("searches/quick/webhook", new { quick.Url }).JsonAsync();
        await LoadAsync(("b", 5));
        var later = WorkAsync(seconds: 2);
        await quick.ReceivedAsync(1);
        Assert.Equal("active 0", await StateAsync());

        _worker.Time.Advance(TimeSpan.FromSeconds(13));
        await Task.WhenAll(working, later);
        Assert.Equal("failing 1 The receiver did not answer within 15 s.", await StateAsync());
    }

    [Fact]
    public async Task The_outcome_of_a_post_to_the_old_URL_does_not_undo_a_new_one()
    {
        var successor = new Receiver(_server);
        _receiver.Answer = async context =>
        {
            await Client.PutAsJsonAsync($"searches/{_id}/webhook", new { successor.Url }).JsonAsync();
            context.Response.StatusCode = 410;
        };
        await SetAsync();
        await LoadAsync(("a", 5));

        await WorkAsync();
        await WorkAsync();

        Assert.Equal(["a"], successor.SceneIds);
        Assert.Equal("active 0", await StateAsync());
    }

    [Fact]
    public async Task The_message_of_a_worker_that_is_killed_while_posting_is_posted_by_the_next()
    {
        _receiver.NeverAnswer();
        await SetAsync();
        await LoadAsync(("a", 5));
        using var doomed = ChildProcess.Catalog(quiet.Catalog.Settings, "worker");
        await _receiver.ReceivedAsync(1);
        await doomed.KillAsync();

        _receiver.AnswerWith(200);
        await Eventually.Async(
            async () =>
            {
                // The database takes a moment to let go of the dead worker's lock.
                await WorkAsync();
                return _receiver.Posts.Count;
            },
            posts => posts > 1);

        Assert.Equal(["a", "a"], _receiver.SceneIds);
        Assert.Single(_receiver.Posts.DistinctBy(post => (post.Id, post.Body)));
        Assert.Equal("active 0", await StateAsync());
    }

    [Fact]
    public async Task A_worker_logs_a_failure_with_no_secret_in_it()
    {
        _receiver.AnswerWith(500);
        var url = _receiver.Url.Replace("://", "://hidden:hidden@") + "?token=hidden";
        var set = await Client.PutAsJsonAsync($"searches/{_id}/webhook", new { url }).JsonAsync();
        await LoadAsync(("a", 5));

        using var worker = ChildProcess.Catalog(quiet.Catalog.Settings.With("CATALOG_VERBOSE", "true"), "worker");
        await worker.WaitForAsync($"{_id} failed: The receiver answered 500");
        await worker.KillAsync();

        Assert.DoesNotContain("hidden", worker.Output);
        Assert.DoesNotContain(((string)set["secret"]!)["whsec_".Length..], worker.Output);
    }

    [Fact]
    public async Task With_a_cursor_from_before_a_restore_nothing_is_lost_or_repeated()
    {
        await LoadAsync(("earlier", 5));
        await SetAsync();
        await LoadAsync(("posted", 5));
        await WorkAsync();
        await LoadAsync(("waiting", 5));

        await ExecuteAsync($"UPDATE webhooks SET cursor = '{new PollCursor("another")}'");
        await WorkAsync();

        Assert.Equal(["posted", "waiting"], _receiver.SceneIds);
    }

    private static async Task WorkAsync(IdleWorker worker, double seconds)
    {
        worker.Time.Advance(TimeSpan.FromSeconds(seconds));
        await worker.UseAsync<WebhookRunner>(runner => runner.StartDueAsync(default));
        await worker.UseAsync<NetworkTasks>(tasks => tasks.StopAsync(default));
    }

    private static JsonObject Scene(string id, int p) => TestItems.Make(id).With("quality:cloud_percent", p);

    private async Task LoadAsync(params (string Id, int P)[] scenes)
    {
        var lines = new StringContent(string.Join('\n', scenes.Select(scene => Scene(scene.Id, scene.P).ToJsonString())));
        var report = await Client.PostAsync($"collections/{_id}/bulk_items?restore=true&method=upsert", lines).JsonAsync();
        Assert.Equal(0, (int)report["failed"]!);
    }

    private Task<JsonNode> SaveSearchAsync(string name, int pMax) =>
        Client.PutAsJsonAsync($"searches/{name}", new { collections = new[] { _id }, p_max = pMax }).JsonAsync();

    private Task<JsonNode> SetAsync() => Client.PutAsJsonAsync($"searches/{_id}/webhook", new { _receiver.Url }).JsonAsync();

    /// <summary>Lets some time pass, then has the worker do all that is due.</summary>
    private Task WorkAsync(double seconds = 60) => WorkAsync(_worker, seconds);

    private async Task<string> StateAsync()
    {
        var state = await Client.GetJsonAsync($"searches/{_id}/webhook");
        return $"{state["status"]} {state["failures"]} {state["last_error"]}".TrimEnd();
    }

    private async Task<double> SecondsToNextTryAsync()
    {
        var state = await Client.GetJsonAsync($"searches/{_id}/webhook");
        return ((DateTimeOffset)state["next_try_at"]! - _worker.Time.GetUtcNow()).TotalSeconds;
    }

    private async Task ExecuteAsync(string sql)
    {
        await using var command = quiet.Catalog.Services.GetRequiredService<NpgsqlDataSource>().CreateCommand(sql);
        await command.ExecuteNonQueryAsync();
    }

    public sealed class QuietCatalog : IAsyncLifetime
    {
        internal TestCatalog Catalog { get; private set; } = null!;

        public async ValueTask InitializeAsync() => Catalog = await TestCatalog.StartAsync(worker: false);

        public ValueTask DisposeAsync() => Catalog.DisposeAsync();
    }
}
