using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Faults;

public sealed class StandbyTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly ServerPair _servers = new();
    private TestCatalog _catalog = null!;

    public async ValueTask InitializeAsync()
    {
        await _servers.StartAsync();
        _catalog = await TestCatalog.StartAsync(settings => settings.With(Settings.Database, _servers.Url), worker: false);
        await _catalog.Client.PostAsJsonAsync("collections", new { id = "c" }).JsonAsync();
        await UsableStandbysAsync(1);
    }

    public async ValueTask DisposeAsync()
    {
        await _catalog.DisposeAsync();
        await _servers.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Searches_go_to_the_standby_but_a_writer_finds_its_own_write_and_nobody_gets_old_answers_for_long()
    {
        await _catalog.Client.LoadAsync("c", TestItems.Make("first"));
        await Eventually.Async(() => _catalog.Anonymous.GetJsonAsync("search"), page => page.Ids() is ["first"]);
        await AssertAnsweredByStandbyAsync(_catalog.Anonymous, "search");
        await AssertAnsweredByStandbyAsync(_catalog.Anonymous, "aggregate");
        await AssertAnsweredByStandbyAsync(_catalog.Client, "collections/c/items");

        await ServerPair.SqlAsync(_servers.Standby, "SELECT pg_wal_replay_pause()");
        await _catalog.Client.LoadAsync("c", TestItems.Make("second"));

        Assert.Contains("second", (await _catalog.Client.GetJsonAsync("search")).Ids());
        Assert.Equal("second", (string?)(await _catalog.Anonymous.GetJsonAsync("collections/c/items/second"))["id"]);
        await UsableStandbysAsync(0);
        Assert.Contains("second", (await _catalog.Anonymous.GetJsonAsync("search")).Ids());
        Assert.Contains("catalog_database_standbys 0", await _catalog.Client.GetStringAsync("metrics"));

        await ServerPair.SqlAsync(_servers.Standby, "SELECT pg_wal_replay_resume()");
        await UsableStandbysAsync(1);
    }

    [Fact]
    public async Task A_writer_gets_no_answer_from_a_standby_that_cannot_be_compared_with_the_primary()
    {
        await _servers.LoseAsync(_servers.Primary);

        // Long enough for the API to have missed the primary.
        await Task.Delay(TimeSpan.FromSeconds(2));

        await _catalog.Anonymous.GetJsonAsync("search");
        await _catalog.Client.GetAsync("search").ProblemAsync(HttpStatusCode.ServiceUnavailable);
    }

    [Fact]
    public async Task A_server_that_a_promotion_left_behind_gets_no_search_though_its_log_is_longer()
    {
        await _servers.SetSynchronousAsync(false);
        await _servers.LoseAsync(_servers.Standby);
        await ServerPair.SqlAsync(_servers.Primary, "SELECT pg_switch_wal()::text");
        await _catalog.Client.LoadAsync("c", TestItems.Make("lost"));
        await _servers.LoseAsync(_servers.Primary);
        await _servers.Standby.StartAsync();
        await ServerPair.SqlAsync(_servers.Standby, "SELECT pg_promote()");
        await _servers.RestartPrimaryAsStandbyAsync();
        Assert.Equal("lost", await ServerPair.SqlAsync(_servers.Primary, "SELECT id FROM scenes"));

        // Long enough for the API to have asked both.
        await Task.Delay(TimeSpan.FromSeconds(3));
        await Eventually.Async(() => _catalog.Client.GetAsync("collections/c"), answer => answer.IsSuccessStatusCode);
        await _catalog.Client.LoadAsync("c", TestItems.Make("new"));

        Assert.Equal(["new"], (await _catalog.Client.GetJsonAsync("search")).Ids());
        Assert.Equal(["new"], (await _catalog.Anonymous.GetJsonAsync("search")).Ids());
    }

    [Fact]
    public async Task A_write_that_the_synchronous_standby_lacks_is_not_accepted()
    {
        await using var impatient = await TestCatalog.StartAsync(
            _ => _catalog.Settings.With(Settings.Database, $"{_servers.Url}?command_timeout=3"), worker: false);
        await impatient.Client.UploadAsync("c", _folder.Scene("kept", 10)).JsonAsync(HttpStatusCode.Accepted);
        await _servers.LoseAsync(_servers.Standby);

        await impatient.Client.UploadAsync("c", _folder.Scene("s", 10)).ProblemAsync(HttpStatusCode.ServiceUnavailable);
    }

    [Fact]
    public async Task No_accepted_scene_is_lost_with_the_standby_or_the_primary()
    {
        using var worker = ChildProcess.Catalog(_catalog.Settings, "worker");
        using var stop = new CancellationTokenSource();
        var accepted = new ConcurrentQueue<string>();
        await UploadAsync("first", accepted);
        await _catalog.Client.AssertMeasuredAsync("first", 10);
        var mayFail = false;
        var uploading = RepeatAsync(number => UploadAsync($"s{number}", accepted), stop.Token);
        var searching = RepeatAsync(SearchAsync, stop.Token);
        await MoreUploadsAsync();

        await _servers.LoseAsync(_servers.Standby);
        await UsableStandbysAsync(0);
        await _servers.Standby.StartAsync();
        await UsableStandbysAsync(1);
        await MoreUploadsAsync();

        mayFail = true;
        await _servers.LoseAsync(_servers.Primary);
        await Eventually.Async(() => _catalog.Anonymous.GetAsync("search"), answer => answer.IsSuccessStatusCode);
        await ServerPair.SqlAsync(_servers.Standby, "SELECT pg_promote()");
        await MoreUploadsAsync();
        await stop.CancelAsync();
        await Task.WhenAll(uploading, searching);

        foreach (var id in accepted)
        {
            await _catalog.Client.AssertMeasuredAsync(id, 10);
        }

        Assert.False(worker.HasExited, worker.Output);

        async Task SearchAsync(int _)
        {
            using var answer = await _catalog.Anonymous.GetAsync("search");
            Assert.True(answer.IsSuccessStatusCode || (mayFail && answer.StatusCode == HttpStatusCode.ServiceUnavailable));
        }

        async Task MoreUploadsAsync()
        {
            var goal = accepted.Count + 5;
            await Eventually.Async(() => Task.FromResult(accepted.Count), count => count >= goal || uploading.IsFaulted);
        }
    }

    private static async Task RepeatAsync(Func<int, Task> request, CancellationToken stop)
    {
        for (var number = 0; !stop.IsCancellationRequested; number++)
        {
            await request(number);
            await Task.Delay(50, CancellationToken.None);
        }
    }

    private async Task UploadAsync(string id, ConcurrentQueue<string> accepted)
    {
        using var answer = await _catalog.Client.UploadAsync("c", _folder.Scene(id, 10));
        if (answer.StatusCode != HttpStatusCode.ServiceUnavailable)
        {
            Assert.Equal(HttpStatusCode.Accepted, answer.StatusCode);
            accepted.Enqueue(id);
        }
    }

    /// <summary>Asks until an idle connection shows the search, since a writer's may find the standby behind.</summary>
    private async Task AssertAnsweredByStandbyAsync(HttpClient client, string path)
    {
        var since = await ServerPair.SqlAsync(_servers.Standby, "SELECT now()::text");
        await Eventually.Async(
            async () =>
            {
                await client.GetJsonAsync(path);
                return await ServerPair.SqlAsync(
                    _servers.Standby,
                    $"""
                    SELECT count(*) FROM pg_stat_activity
                    WHERE query LIKE '%from scenes s%' AND query_start > '{since}' AND pid <> pg_backend_pid()
                    """);
            },
            count => count != "0");
    }

    private Task<int> UsableStandbysAsync(int count) => Eventually.Async(
        () => Task.FromResult(_catalog.Services.GetRequiredService<Standbys>().UsableCount), usable => usable == count);
}
