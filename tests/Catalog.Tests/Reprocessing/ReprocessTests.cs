using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Reprocess;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Reprocessing;

public sealed class ReprocessTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly string _collection = TestCatalog.NewId();
    private TestCatalog _catalog = null!;

    private HttpClient Client => _catalog.Client;

    public async ValueTask InitializeAsync() => _catalog = await TestCatalog.SharedAsync();

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return default;
    }

    [Fact]
    public async Task New_settings_make_scenes_stale_and_the_run_says_which_classes_changed()
    {
        await AddAsync(5, 12, 14, 20, 60);
        Assert.Equal(0, (int)(await RunAsync("stale"))["total"]!);

        await SetLimitsAsync(preferred: 10, partial: 18);
        var run = await RunAsync("stale");

        Assert.Equal([5, 5, 3, 3, 0], Counts(run, "total", "processed", "changed", "suitability_changed", "failed"));
        Assert.Equal(
            """[{"from":"preferred","to":"partial","scenes":2},{"from":"partial","to":"cloudy","scenes":1}]""",
            run["suitability_changes"]!.ToJsonString());
        Assert.Equal(["p5"], (await Client.GetJsonAsync($"search?collections={_collection}&usable=true")).Ids());
        Assert.Equal(0, (int)(await RunAsync("stale"))["total"]!);
    }

    [Fact]
    public async Task A_result_of_an_earlier_method_is_stale()
    {
        await AddAsync(5, 30);
        await _catalog.Settings.SqlAsync(
            $"""
            UPDATE measurements SET method_version = '0' FROM scenes
            WHERE key = scene_key AND collection_id = '{_collection}' AND id = 'p30'
            """);

        Assert.Equal([1, 1], Counts(await RunAsync("stale"), "total", "processed"));
    }

    [Fact]
    public async Task A_run_takes_only_the_scenes_that_its_search_finds_and_leaves_equal_results_as_they_were()
    {
        await AddAsync(5, 12, 60);
        var before = await Client.GetStringAsync($"search?collections={_collection}");

        var search = new { collections = new[] { _collection }, p_max = 50, filter = "id <> 'p5'" };
        var run = await Client.EndOfRunAsync(await Client.StartRunAsync("all", search));

        Assert.Equal([1, 1, 0], Counts(run, "total", "processed", "changed"));
        Assert.Equal(before, await Client.GetStringAsync($"search?collections={_collection}"));
    }

    [Fact]
    public async Task A_scene_that_fails_in_a_run_keeps_its_old_result_and_a_run_of_the_failed_recovers_it()
    {
        await AddAsync(5, 12);
        var mask = Path.Combine(new DataFolder(_catalog.Settings).Files, (await _catalog.Settings.SqlAsync(
            $"""
            SELECT storage_key FROM scene_files JOIN scenes ON key = scene_key
            WHERE collection_id = '{_collection}' AND id = 'p12' AND name = 'mask'
            """))!);
        File.Move(mask, _folder.File("away"));

        var (exitCode, output) = await _catalog.RunAsync(
            ReprocessCommand.Create(), "--collection", _collection, "--all", "--wait");
        Assert.Equal(1, exitCode);
        Assert.Contains("1  failed, 1 of them newly", output);
        Assert.Equal(("failed", 12), (await Client.GetJsonAsync($"collections/{_collection}/items/p12")).Result());

        File.Move(_folder.File("away"), mask);
        Assert.Equal([1, 1, 0], Counts(await RunAsync("failed"), "total", "recovered", "failed"));
        Assert.Equal(("done", 12), (await Client.GetJsonAsync($"collections/{_collection}/items/p12")).Result());
    }

    [Theory]
    [InlineData("p_min=10")]
    [InlineData("http://localhost:8080/search?p_min=10")]
    [InlineData("""{"p_min": 10}""")]
    public async Task The_command_waits_for_a_run_and_sums_it_up(string search)
    {
        await AddAsync(5, 12);
        await SetLimitsAsync(preferred: 1, partial: 25);

        var (exitCode, output) = await _catalog.RunAsync(
            ReprocessCommand.Create(), "--collection", _collection, "--search", search, "--wait");

        Assert.Equal(0, exitCode);
        Assert.Contains("is done: 1 of 1 scenes", output);
        Assert.Contains("1    preferred -> partial", output);
        Assert.Contains("done       stale", (await _catalog.RunAsync(ReprocessCommand.Create(), "list")).Output);
    }

    [Fact]
    public async Task A_search_that_the_database_cannot_evaluate_fails_the_run_with_the_cause()
    {
        await AddAsync(5);
        var search = new { collections = new[] { _collection }, filter = "quality:cloud_percent ^ 9999 > 1" };

        var run = await Client.EndOfRunAsync(await Client.StartRunAsync("all", search));

        Assert.Equal("failed", (string?)run["state"]);
        Assert.Contains("out of range", (string?)run["error"]);
    }

    [Theory]
    [InlineData("""{"scope": "everything"}""", 400, "stale, failed or all")]
    [InlineData("""{"collection": "a"}""", 400, "is unknown")]
    [InlineData("""{"search": "p_max=1"}""", 400, "must be an object")]
    [InlineData("""{"search": {"p_max": 200}}""", 400, "percent")]
    [InlineData("""{"search": {"limit": 5}}""", 400, "Leave out limit")]
    [InlineData("""{"search": {"bbox": [1, 1, 2, 2], "aoi_clear_min": 5}}""", 400, "aoi")]
    [InlineData("""{"search": {"collections": ["misspelt"]}}""", 404, "no collection")]
    public async Task A_run_that_cannot_mean_what_was_asked_is_refused(string body, int status, string cause) =>
        Assert.Contains(cause, await Client.PostAsync("reprocess", new StringContent(body)).ProblemAsync((HttpStatusCode)status));

    private static List<int> Counts(JsonNode run, params string[] names) => [.. names.Select(name => (int)run[name]!)];

    private Task<JsonNode[]> AddAsync(params int[] percents) =>
        Task.WhenAll(percents.Select(percent => Client.MeasureAsync(_collection, _folder.Scene($"p{percent}", percent))));

    private Task<JsonNode> SetLimitsAsync(int preferred, int partial) => Client
        .PutAsJsonAsync($"collections/{_collection}/settings/cloud", new { preferred_p_max = preferred, partial_p_max = partial })
        .JsonAsync();

    private async Task<JsonNode> RunAsync(string scope) =>
        await Client.EndOfRunAsync(await Client.StartRunAsync(scope, new { collections = new[] { _collection } }));
}
