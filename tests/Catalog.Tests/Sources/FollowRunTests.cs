using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Fetching;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

/// <summary>A service of its own, since sources apply to every collection.</summary>
public sealed class FollowingCatalog : IAsyncLifetime
{
    internal TestCatalog Service { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Service = await TestCatalog.StartAsync();

    public ValueTask DisposeAsync() => Service.DisposeAsync();
}

public sealed class FollowRunTests(FollowingCatalog catalog) : IClassFixture<FollowingCatalog>, IAsyncLifetime
{
    private readonly HttpClient _client = catalog.Service.Client;

    /// <summary>Of the source, the field set and the collection.</summary>
    private readonly string _name = TestCatalog.NewId();

    private MockProvider _provider = null!;
    private string _follow = "";

    private int Downloads => _provider.Files.Count(200);

    public async ValueTask InitializeAsync()
    {
        _provider = await MockProvider.StartAsync("earth-search", seasons: false);
        await _client.PutAsJsonAsync($"sources/{_name}", _provider.Source).JsonAsync();
        await SaveFieldsAsync(_provider.Farm);
    }

    public async ValueTask DisposeAsync()
    {
        await _client.DeleteAsync($"sources/{_name}");
        await _provider.DisposeAsync();
    }

    [Fact]
    public async Task Only_the_ground_round_the_fields_is_asked_for_over_a_country_and_across_180()
    {
        MockFarm[] farms = [new(15.5, 46.1), new(19.5, 49.1), new(179.95, -16.8), new(-179.95, -16.8)];
        await SaveFieldsAsync(farms);
        _provider.Add(
            _provider.Collection, farms.Append(new(17.5, 47.6)).Select(farm => new MockPass("2025-04-01") { Over = farm }));

        Assert.Equal("current 4 4", Summary(await FollowAsync()));

        var searches = _provider.Api.Answered.Select(answer => new Uri(new Uri(_provider.Api.Url), answer.Target)).ToList();
        var boxes = searches.Select(url => Queries.Find(url, "bbox")!).Distinct().Select(text => text.Split(',')).ToList();
        Assert.Equal(4, boxes.Count);
        Assert.All(boxes, box => Assert.InRange(double.Parse(box[2], null) - double.Parse(box[0], null), 0.01, 0.02));
        Assert.All(searches, url => Assert.StartsWith("2025-03-01T00:00:00Z/", Queries.Find(url, "datetime")));
        Assert.Equal(4, Downloads);
    }

    [Fact]
    public async Task With_a_time_zone_the_first_and_last_day_are_that_zones()
    {
        var evenings = Enumerable.Range(8, 4).Select(day => new MockPass(new DateTime(2023, 7, day, 22, 0, 0)));
        _provider.Add(_provider.Collection, evenings);
        await using var admin = new FollowingClient(_client, _provider);

        var (_, output) = await admin.RunAsync(
            "follow", $"{_name}/{_provider.Collection}", "--fields", _name, "--collection", _name, "--wait",
            "--since", "2023-07-10", "--until", "2023-07-11", "--timezone", "Pacific/Auckland");

        Assert.Contains("West (2 passes): 2023-07-10 2023-07-11\n", output);
        Assert.Contains("--timezone Pacific/Auckland --bands", output);
    }

    [Fact]
    public async Task A_follow_that_is_refused_leaves_the_saved_fields_alone()
    {
        using var folder = new TempFolder();
        var file = new MockFarm(20, 50).WriteZip(folder.File($"{_name}.zip"));
        await using var admin = new FollowingClient(_client, _provider);

        var (_, output) = await admin.RunAsync(
            "follow", $"{_name}/c", "--fields", file, "--since", "2025-03-01", "--until", "2025-02-01");

        Assert.Contains("until is before since", output);
        Assert.DoesNotContain("Saved", output);
    }

    [Fact]
    public async Task Saving_more_fields_extends_the_follow_and_fetches_only_what_is_new()
    {
        var other = new MockFarm(17.5, 47.6);
        _provider.Add(_provider.Collection, new MockPass("2025-04-01"), new MockPass("2025-03-15") { Over = other });
        Assert.Equal("current 1 1", Summary(await FollowAsync()));

        await SaveFieldsAsync(_provider.Farm, other);

        Assert.Equal("current 2 2", Summary(await SettledAsync()));
        Assert.Equal(2, Downloads);
    }

    [Fact]
    public async Task The_next_run_picks_up_late_reprocessed_and_replaced_scenes_and_fetches_no_other()
    {
        var stored = _provider.Add(_provider.Collection, new("2025-03-06"), new("2025-04-07"), new("2025-05-25"));
        await FollowAsync();

        // The mask of May is replaced in place by one that is all cloud, which only the Item's updated tells.
        var cloudy = new MockPass("2025-05-25", PixelClass.Cloud, PixelClass.Cloud);
        var replaced = _provider.Add(_provider.Collection, cloudy)[0];
        Assert.Equal(stored[2]["assets"]!["scl"]!.ToJsonString(), replaced["assets"]!["scl"]!.ToJsonString());
        replaced["properties"]!["updated"] = "2026-01-01T00:00:00Z";
        _provider.Add(_provider.Collection, new("2025-03-22"), new("2025-04-07", PixelClass.Cloud) { Version = 1 });

        Assert.Equal("current 5 5", Summary(await RunAgainAsync()));
        Assert.Equal("2025-03-06 2025-03-22", await ClearDatesOfWestAsync());
        Assert.Equal(6, Downloads);
    }

    [Fact]
    public async Task A_large_follow_reads_the_last_month_and_everything_once_a_week()
    {
        _provider.Add(_provider.Collection, new MockPass("2025-03-06"));
        var id = (string)(await FollowAsync())["id"]!;
        await catalog.Service.Settings.SqlAsync($"INSERT INTO followed_scenes SELECT '{id}', -n FROM generate_series(1, 1000) n");

        await RunAgainAsync();
        Assert.InRange((DateTime.UtcNow - LastAskedFrom()).TotalDays, 30, 31);

        await catalog.Service.Settings.SqlAsync($"UPDATE harvests SET wholly_read_at = now() - interval '8d' WHERE id = '{id}'");
        await RunAgainAsync();
        Assert.Equal(new DateTime(2025, 3, 1), LastAskedFrom());

        DateTime LastAskedFrom()
        {
            var period = Queries.Find(new Uri(new Uri(_provider.Api.Url), _provider.Api.Answered.Last().Target), "datetime");
            return DateTimeOffset.Parse(period!.Split('/')[0], null).UtcDateTime;
        }
    }

    [Fact]
    public async Task A_mask_that_failed_is_named_and_tried_again_in_the_next_run()
    {
        _provider.Add(_provider.Collection, new MockPass("2025-03-06"));
        _provider.Files.FailNext(Reply.Xml(404, "NoSuchKey", "Not yet"));

        var first = await FollowAsync();

        Assert.Equal(1, (int)first["scenes"]!["failed"]!);
        Assert.Matches("^S2B_.*: .*SCL.tif answered 404", (string)first["mask_errors"]![0]!);
        Assert.Equal("current 1 1", Summary(await RunAgainAsync()));
    }

    [Fact]
    public async Task A_mask_that_came_cut_short_is_fetched_again_on_following_again_but_not_in_every_run()
    {
        _provider.Add(_provider.Collection, new MockPass("2025-03-06"));
        _provider.Files.FailNext(new Reply(200, "image/tiff", _provider.Files.Content.Values.Single()[..100]));

        Assert.Equal(1, (int)(await FollowAsync())["scenes"]!["failed"]!);
        Assert.Equal("current 1 0", Summary(await RunAgainAsync()));
        Assert.Equal("current 1 1", Summary(await FollowAsync()));
        Assert.Equal(2, Downloads);
    }

    [Fact]
    public async Task An_assets_alternate_is_tried_when_its_first_address_fails_but_never_another_mask()
    {
        var items = _provider.Add("sentinel-2-c1-l2a", new("2025-03-06"), new("2025-04-07"));
        var copy = items[0]["assets"]!["scl"]!.DeepClone();
        foreach (var assets in items.Select(item => item["assets"]!))
        {
            assets["scl"]!["href"] = $"{_provider.Files.Url}/gone/SCL.tif";
        }

        items[0]["assets"]!["scl"]!["alternate"] = new JsonObject { ["copy"] = copy };

        Assert.Equal("current 2 1", Summary(await FollowAsync("sentinel-2-c1-l2a")));
        Assert.Equal("2025-03-06", await ClearDatesOfWestAsync());
        Assert.DoesNotContain(_provider.Files.Answered, answer => answer.Target.Contains("CLD"));
    }

    [Fact]
    public async Task A_source_can_name_an_asset_that_is_not_known_as_a_mask_and_until_then_says_so()
    {
        var assets = _provider.Add(_provider.Collection, new MockPass("2025-03-06"))[0]["assets"]!.AsObject();
        _provider.Files.Content["17"] = _provider.Files.Content.Values.Single();
        assets.Clear();
        assets["quality"] = new JsonObject { ["href"] = $"{_provider.Files.Url}/17" };

        var first = await FollowAsync();
        Assert.Equal(1, (int)first["scenes"]!["without_mask"]!);
        Assert.Contains("set mask_asset", $"{first["last_run"]!["errors"]}");

        _provider.Source["mask_asset"] = "quality";
        _provider.Source["mask_format"] = "sentinel2-scl";
        await _client.PutAsJsonAsync($"sources/{_name}", _provider.Source).JsonAsync();
        Assert.Equal("current 1 1", Summary(await SettledAsync()));
    }

    [Fact]
    public async Task A_mask_outside_the_sources_places_is_not_asked_for_and_its_place_is_named()
    {
        _provider.Add(_provider.Collection, new MockPass("2025-03-06"));
        _provider.Source["allow"] = new JsonArray();
        await _client.PutAsJsonAsync($"sources/{_name}", _provider.Source).JsonAsync();

        var follow = await FollowAsync();

        Assert.Contains($"lies at {_provider.Files.Url},", (string)follow["last_run"]!["errors"]![0]!);
        Assert.Empty(_provider.Files.Answered);
    }

    [Fact]
    public async Task A_token_in_the_sources_url_is_not_sent_to_a_place_whose_links_do_not_have_it()
    {
        _provider.Add(_provider.Collection, new MockPass("2025-03-06"));
        _provider.Source["url"] = $"{_provider.Api.Url}?api_key=hunter2";
        await _client.PutAsJsonAsync($"sources/{_name}", _provider.Source).JsonAsync();

        Assert.Equal("current 1 1", Summary(await FollowAsync()));
        await _client.PostAsync($"sources/{_name}/check", null).JsonAsync();

        Assert.All(_provider.Api.Answered, answer => Assert.Contains("api_key=hunter2", answer.Target));
        Assert.Equal([false, false], _provider.Files.Answered.Select(answer => answer.Target.Contains("hunter2")));
    }

    [Fact]
    public async Task An_item_that_is_posted_has_its_mask_fetched_from_a_sources_place_too()
    {
        var item = _provider.Add(_provider.Collection, new MockPass("2025-03-06"))[0];
        item.Remove("collection");
        var collection = await _client.NewCollectionAsync();

        await _client.LoadAsync(collection, item);

        var scene = await _client.SettledAsync($"collections/{collection}/items/{item["id"]}");
        Assert.Equal("done", (string?)scene["properties"]!["quality:status"]);
    }

    [Fact]
    public async Task A_collection_that_the_source_does_not_have_is_an_error_and_no_empty_success()
    {
        _provider.Api.Fault = request => request.Path.Value!.EndsWith("/collections", StringComparison.Ordinal)
            ? Reply.Json(200, new { collections = new[] { new { id = "sentinel-2-l2a" } } })
            : null;

        var follow = await FollowAsync("sentinel2");

        Assert.Equal("failed", (string?)follow["state"]);
        Assert.Contains("no collection 'sentinel2'. It has 'sentinel-2-l2a'.", (string)follow["last_run"]!["errors"]![0]!);
    }

    [Theory]
    [InlineData(405)]
    [InlineData(404)]
    public async Task An_api_with_no_search_by_get_is_asked_by_post_or_for_its_list(int status)
    {
        _provider.Add(_provider.Collection, MockPass.Season);
        _provider.Api.LargestPage = 100;
        _provider.Api.Fault = request =>
            request is { Method: "GET", Path.Value: "/v1/search" } && !request.Query.ContainsKey("next")
                ? Reply.Html(status, "No")
                : null;

        Assert.Equal("current 7 7", Summary(await FollowAsync()));
    }

    [Fact]
    public async Task A_page_that_always_fails_keeps_out_neither_the_other_fields_nor_new_scenes()
    {
        var other = new MockFarm(17.5, 47.6);
        await SaveFieldsAsync(_provider.Farm, other);
        _provider.Add(_provider.Collection, new("2025-03-06"), new("2025-04-07"), new("2025-03-15") { Over = other });
        _provider.Api.LargestPage = 1;
        _provider.Api.Fault = request => $"{request.Query["next"]}".StartsWith("2025-04-07", StringComparison.Ordinal)
            ? StacHost.GatewayError
            : null;
        _provider.Api.Hold = request =>
        {
            // Next links that ask for one Item spare the test the pauses of halving.
            request.QueryString = new(request.QueryString.Value!.Replace("limit=100", "limit=1"));
            return Task.CompletedTask;
        };

        var first = await FollowAsync();
        Assert.Equal("failed 2 2", Summary(first));
        Assert.Matches("^Some scenes are missing.*502", (string)first["last_run"]!["errors"]![0]!);

        _provider.Add(_provider.Collection, new MockPass("2025-05-25"));
        _provider.Api.Fault = _ => null;
        Assert.Equal("current 4 4", Summary(await RunAgainAsync()));
    }

    [Fact]
    public async Task An_api_that_ignores_the_area_is_stopped_before_its_whole_archive_is_read()
    {
        var pages = 0;
        _provider.Api.Fault = _ => Reply.Json(200, new
        {
            features = Enumerable.Range(0, 500).Select(n => TestItems.Make($"{pages}-{n}", "2025-04-01T10:00:00Z", west: 90)),
            links = new[] { new { rel = "next", href = $"{_provider.Api.Url}/search?next={++pages}" } },
        });

        var follow = await FollowAsync();

        Assert.Equal("failed 0 0", Summary(follow));
        Assert.Contains("seems to ignore the area", (string)follow["last_run"]!["errors"]![0]!);
        Assert.Equal(5, pages);
    }

    [Fact]
    public async Task A_scene_whose_source_is_deleted_while_it_waits_fails_with_the_cause()
    {
        _provider.Source["max_connections"] = 1;
        await _client.PutAsJsonAsync($"sources/{_name}", _provider.Source).JsonAsync();
        var items = _provider.Add(_provider.Collection, new("2025-03-06"), new("2025-04-07"));
        var release = new TaskCompletionSource();
        _provider.Files.Hold = _ => release.Task;
        items.ForEach(item => item.Remove("collection"));
        var collection = await _client.NewCollectionAsync();
        await _client.LoadAsync(collection, items);
        await Eventually.Async(() => Task.FromResult(_provider.Files.Open), open => open == 1);
        Assert.Contains("catalog_queue_depth{queue=\"fetch\"} 1\n", await _client.GetStringAsync("metrics"));

        await _client.DeleteAsync($"sources/{_name}").JsonAsync();
        release.SetResult();

        var scenes = await Task.WhenAll(
            items.Select(item => _client.SettledAsync($"collections/{collection}/items/{item["id"]}")));
        Assert.Equal(["done", "failed"], scenes.Select(scene => (string?)scene["properties"]!["quality:status"]));
        Assert.Contains($"'{_name}' has been deleted", (string?)scenes[1]["properties"]!["quality:error"]);
    }

    private static string Summary(JsonNode follow) =>
        $"{follow["state"]} {follow["scenes"]!["total"]} {follow["scenes"]!["done"]}";

    private Task<JsonNode> SaveFieldsAsync(params MockFarm[] farms) => _client
        .PutAsJsonAsync($"fields/{_name}", new { type = "FeatureCollection", features = farms.SelectMany(farm => farm.Features) })
        .JsonAsync();

    private async Task<JsonNode> FollowAsync(string? collection = null)
    {
        var request = new
        {
            source = _name,
            source_collection = collection ?? _provider.Collection,
            field_set = _name,
            since = MockPass.Since,
            collection = _name,
        };
        _follow = (string)(await _client.PostAsJsonAsync("follows", request).JsonAsync())["id"]!;
        return await SettledAsync();
    }

    /// <summary>As when its interval has passed.</summary>
    private async Task<JsonNode> RunAgainAsync()
    {
        await catalog.Service.Settings.SqlAsync($"UPDATE harvests SET next_run_at = now() WHERE id = '{_follow}'");
        return await SettledAsync();
    }

    private Task<JsonNode> SettledAsync() => Eventually.Async(
        () => _client.GetJsonAsync($"follows/{_follow}"), view => (string?)view["state"] is "current" or "failed");

    private async Task<string> ClearDatesOfWestAsync()
    {
        var timeline = await _client.GetJsonAsync($"fields/{_name}/timeline?collections={_name}&field=1&aoi_clear_min=90");
        return string.Join(' ', timeline["rows"]!.AsArray().Select(row => row!["date"]));
    }
}
