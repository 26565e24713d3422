using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.Fields;

public class FieldSearchTests
{
    [Fact]
    public async Task A_cloudy_scene_that_is_clear_over_the_field_is_found()
    {
        var page = await SearchAsync("aoi_clear_min=95");

        Assert.Equal(["cloudy-but-open"], page.Ids());
        Assert.Equal(80, (double)page["features"]![0]!["properties"]!["quality:cloud_percent"]!, 1e-6);
    }

    [Fact]
    public async Task Each_result_carries_its_shares_of_the_field()
    {
        var properties = (await SearchAsync("aoi_covered_min=0&ids=mixed"))["features"]![0]!["properties"]!;

        string[] shares = ["covered", "clear", "cloud", "shadow", "snow"];
        Assert.Equal([100, 50, 20, 30, 10], shares.Select(share => (double)properties[$"aoi:{share}_percent"]!));
    }

    [Theory]
    [InlineData("aoi_covered_min=100", "mixed fine-but-hidden cloudy-but-open")]
    [InlineData("aoi_cloud_max=20&aoi_covered_min=65&sortby=id", "cloudy-but-open mixed west")]
    [InlineData("aoi_clear_min=5&p_max=50&datetime=2024-05-01/2024-05-31", "sliver")]
    [InlineData("sortby=-aoi:clear_percent", "cloudy-but-open west east mixed sliver fine-but-hidden")]
    [InlineData("filter=aoi:snow_percent>0 OR aoi:cloud_percent=100", "mixed fine-but-hidden")]
    public async Task Field_limits_combine_with_other_filters_sorting_and_paging(string query, string expected)
    {
        var farm = await Farm.SharedAsync();
        var pages = new List<JsonNode> { await SearchAsync($"{query}&limit=2") };
        while (pages[^1].Link("next") is { } next)
        {
            pages.Add(await farm.Client.GetJsonAsync(next));
        }

        Assert.Equal(expected.Split(' ').Chunk(2), pages.Select(page => page.Ids().ToArray()));
    }

    [Fact]
    public async Task A_count_is_of_the_scenes_that_pass() =>
        Assert.Equal(4, (int?)(await SearchAsync("aoi_clear_min=50&count=true&limit=1"))["numberMatched"]);

    [Theory]
    [InlineData(2, 600)]
    [InlineData(100, 0)]
    public async Task A_page_that_runs_out_of_budget_continues_where_it_stopped(int scenes, int seconds)
    {
        var (search, runner) = await WithBudgetAsync(new(scenes, TimeSpan.FromSeconds(seconds), LeastScenes: 1));
        var pages = new List<ScenePage> { await runner.PageAsync(search, default) };
        while (pages[^1].Next is { } next)
        {
            pages.Add(await runner.PageAsync(search with { Token = next }, default));
        }

        Assert.Equal(seconds == 0 ? 6 : 3, pages.Count);
        Assert.Equal(["east", "west", "mixed", "cloudy-but-open"], pages.SelectMany(page => page.Scenes, (_, scene) => scene.Id));
        Assert.All(pages, page => Assert.Null(page.Matched));
    }

    [Fact]
    public async Task A_count_that_runs_out_of_budget_is_refused_rather_than_short()
    {
        var (search, runner) = await WithBudgetAsync(new(2, TimeSpan.FromMinutes(1)));

        Assert.Equal(
            "count",
            (await Assert.ThrowsAsync<InputException>(() => runner.PageAsync(search with { Count = true }, default))).Field);
    }

    [Theory]
    [InlineData(5, null)]
    [InlineData(6, 4)]
    public async Task A_count_that_was_not_asked_for_is_whole_or_left_out(int scenes, int? matched)
    {
        var (search, runner) = await WithBudgetAsync(new(scenes, TimeSpan.FromMinutes(1)));

        var page = await runner.PageAsync(search with { Limit = 1, CountIfQuick = true }, default);

        Assert.Equal(("east", matched), (Assert.Single(page.Scenes).Id, (int?)page.Matched));
    }

    [Fact]
    public async Task A_new_mask_replaces_the_tiles_of_the_old()
    {
        var client = (await TestCatalog.SharedAsync()).Client;
        var collection = TestCatalog.NewId();
        var search = new { collections = new[] { collection }, intersects = Farm.North, aoi_clear_min = 90 };

        await Farm.AddSceneAsync(client, collection, "a", "2024-05-01T10:00:00Z", (_, _) => PixelClass.Cloud);
        Assert.Empty((await client.PostAsJsonAsync("search", search).JsonAsync()).Ids());
        await Farm.AddSceneAsync(
            client, collection, "a", "2024-05-01T10:00:00Z", (x, _) => x < 9 ? PixelClass.Cloud : PixelClass.Clear);
        Assert.Equal(["a"], (await client.PostAsJsonAsync("search", search).JsonAsync()).Ids());
    }

    [Fact]
    public async Task An_area_too_large_to_project_is_refused() =>
        Assert.Contains(
            "1,500 km",
            await (await TestCatalog.SharedAsync()).Client.GetAsync("search?bbox=-90,0,90,60&aoi_clear_min=1").ProblemAsync());

    private static async Task<JsonNode> SearchAsync(string query)
    {
        var farm = await Farm.SharedAsync();
        return await farm.Client.GetJsonAsync(
            $"search?collections={farm.Id}&intersects={Uri.EscapeDataString(Farm.North.ToJsonString())}&{query}");
    }

    private static async Task<(SceneSearch, FieldSearch)> WithBudgetAsync(FieldBudget budget)
    {
        var farm = await Farm.SharedAsync();
        var body = JsonSerializer.SerializeToElement(
            new { collections = new[] { farm.Id }, intersects = Farm.North, aoi_clear_min = 50 });
        var (finder, masks) =
            (farm.Catalog.Services.GetRequiredService<SceneFinder>(), farm.Catalog.Services.GetRequiredService<MaskStore>());
        var time = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(1) };
        return (SceneSearch.FromJson(body), new FieldSearch(finder, masks, time) { ForAPage = budget, ForEverything = budget });
    }
}
