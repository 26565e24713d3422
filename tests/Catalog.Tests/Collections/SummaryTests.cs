using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Search;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Collections;

public sealed class SummaryTests : ServiceTest
{
    private string Url => $"collections/{Collection}";

    [Fact]
    public async Task A_collection_is_served_with_the_ranges_and_sets_of_its_scenes()
    {
        Assert.Null((await Client.GetJsonAsync(Url))["summaries"]);
        await Client.LoadAsync(
            Collection,
            Scene("a", "landsat-8", 30).With("instruments", new JsonArray("tirs", "oli")).With("eo:cloud_cover", 0),
            Scene("b", "landsat-7", 0.5).With("instruments", new JsonArray("etm+")).With("eo:cloud_cover", 12.5)
                .With("quality:status", "done").With("quality:cloud_percent", 11).With("quality:cloud_concentration", 20)
                .With("quality:clear_plot_percent", 70).With("quality:suitability", "preferred"),
            TestItems.Make("bare"));

        var expected = JsonNode.Parse("""
            {"platform": ["landsat-7", "landsat-8"], "instruments": ["etm+", "oli", "tirs"], "quality:suitability": ["preferred"],
             "gsd": {"minimum": 0.5, "maximum": 30.0}, "eo:cloud_cover": {"minimum": 0.0, "maximum": 12.5},
             "quality:cloud_percent": {"minimum": 11.0, "maximum": 11.0},
             "quality:cloud_concentration": {"minimum": 20.0, "maximum": 20.0},
             "quality:clear_plot_percent": {"minimum": 70.0, "maximum": 70.0}}
            """)!;
        Assert.Equal(expected.ToJsonString(), (await ServedAsync())["summaries"]!.ToJsonString());
    }

    [Fact]
    public async Task Summaries_are_exact_after_every_addition_change_and_deletion()
    {
        var random = new Random(15);
        var scenes = new Dictionary<string, (string Platform, int Gsd)> { ["kept"] = ("p0", 10) };
        await Client.LoadAsync(Collection, Scene("kept", "p0", 10));
        for (int step = 0; step < 50; step++)
        {
            string id = $"s{random.Next(6)}";
            if (random.Next(3) == 0 && scenes.Remove(id))
            {
                await Client.DeleteAsync($"{Url}/items/{id}").JsonAsync();
            }
            else
            {
                scenes[id] = ($"p{random.Next(5)}", random.Next(1, 20));
                var line = new StringContent(Scene(id, scenes[id].Platform, scenes[id].Gsd).ToJsonString());
                await Client.PostAsync($"{Url}/bulk_items?method=upsert", line).JsonAsync();
            }

            var summaries = (await ServedAsync())["summaries"]!;
            Assert.Equal(scenes.Values.Select(scene => scene.Platform).Distinct().Order(), Texts(summaries["platform"]));
            Assert.Equal(scenes.Values.Min(scene => scene.Gsd), (double)summaries["gsd"]!["minimum"]!);
            Assert.Equal(scenes.Values.Max(scene => scene.Gsd), (double)summaries["gsd"]!["maximum"]!);
        }
    }

    [Fact]
    public async Task A_set_of_too_many_values_is_left_out_rather_than_cut_short()
    {
        await Client.LoadAsync(
            Collection, Enumerable.Range(0, SceneSummary.MostValues + 2).Select(i => Scene($"{i}", $"p{i}", 3)));

        foreach (string id in (string[])["0", "1"])
        {
            Assert.Null((await ServedAsync())["summaries"]!["platform"]);
            await Client.DeleteAsync($"{Url}/items/{id}").JsonAsync();
        }

        Assert.Equal(SceneSummary.MostValues, Texts((await ServedAsync())["summaries"]!["platform"]).Count());
    }

    [Fact]
    public async Task What_the_owner_wrote_stands_and_what_was_only_sent_back_is_not_frozen()
    {
        await Client.PatchAsJsonAsync(Url, new { summaries = new { instruments = (string[])["theirs"] } }).JsonAsync();
        await Client.LoadAsync(Collection, Scene("a", "one", 10).With("instruments", new JsonArray("ours")));
        var read = await ServedAsync();
        await Client.LoadAsync(Collection, Scene("b", "two", 20));

        read["summaries"]!["gsd"]!["maximum"] = 60;
        await Client.PutAsJsonAsync(Url, read).JsonAsync();
        read["id"] = TestCatalog.NewId();
        var copy = await Client.PostAsJsonAsync("collections", read).JsonAsync();

        const string Written = """{"instruments":["theirs"],"gsd":{"minimum":10.0,"maximum":60}""";
        Assert.Equal(Written + ""","platform":["one","two"]}""", (await ServedAsync())["summaries"]!.ToJsonString());
        Assert.Equal(Written + "}", copy["summaries"]!.ToJsonString());
    }

    [Fact]
    public async Task Summaries_that_cannot_be_read_in_time_are_left_out_until_they_are_ready_and_a_search_by_them_waits()
    {
        await using var service = await TestCatalog.StartAsync(worker: false);
        await service.Client.LoadAsync("c", Scene("a", "one", 10));
        Task<JsonNode> search;
        await using (var connection = await service.Services.GetRequiredService<NpgsqlDataSource>().OpenConnectionAsync())
        {
            await using var block = new NpgsqlCommand("begin; lock table scenes", connection);
            await block.ExecuteNonQueryAsync();

            Assert.Null((await service.Client.GetJsonAsync("collections"))["collections"]![0]!["summaries"]);
            await service.Client.PatchAsJsonAsync("collections/c", new { title = "C" }).JsonAsync();
            search = service.Client.GetJsonAsync("collections?filter=summaries.gsd.maximum=10");
            await Task.WhenAny(search, Task.Delay(500));

            block.CommandText = "rollback";
            await block.ExecuteNonQueryAsync();
        }

        Assert.Equal(1, (int?)(await search)["numberMatched"]);
        var ready = await Eventually.Async(() => service.Client.GetJsonAsync("collections/c"), c => c["summaries"] is not null);
        Assert.Equal(["one"], Texts(ready["summaries"]!["platform"]));
    }

    [Theory]
    [InlineData("id,title,extent", false)]
    [InlineData("-summaries", false)]
    [InlineData("-links", true)]
    [InlineData("summaries", true)]
    [InlineData("summaries.gsd", true)]
    [InlineData("-summaries.platform", true)]
    public async Task Scenes_are_read_only_for_a_list_that_returns_summaries(string fields, bool isReturned)
    {
        await Client.LoadAsync(Collection, Scene("a", "one", 10));
        await ServedAsync();

        var listed = await Eventually.Async(
            async () => (await Client.GetJsonAsync($"collections?ids={Collection}&fields={fields}"))["collections"]![0]!,
            collection => !isReturned || collection["summaries"] is not null);

        Assert.Equal(isReturned ? 10 : null, (double?)listed["summaries"]?["gsd"]!["maximum"]);
        Assert.True(isReturned || listed["_computed_summaries"] is null);
    }

    [Fact]
    public async Task Summaries_that_come_back_with_their_numbers_respelled_stay_computed()
    {
        await Client.LoadAsync(Collection, Scene("a", "one", 10));
        var read = await ServedAsync();
        read["summaries"]!["gsd"] = new JsonObject { ["maximum"] = 10, ["minimum"] = 10 };

        await Client.PutAsJsonAsync(Url, read).JsonAsync();
        await Client.LoadAsync(Collection, Scene("b", "one", 20));

        Assert.Equal(20, (double)(await ServedAsync())["summaries"]!["gsd"]!["maximum"]!);
    }

    private static JsonObject Scene(string id, string platform, double gsd) =>
        TestItems.Make(id).With("platform", platform).With("gsd", gsd);

    private static IEnumerable<string> Texts(JsonNode? list) => list!.AsArray().Select(text => (string)text!);

    /// <summary>A busy machine can put the summaries off. It cannot make them wrong.</summary>
    private Task<JsonNode> ServedAsync() =>
        Eventually.Async(() => Client.GetJsonAsync(Url), collection => collection["_computed_summaries"] is not null);
}
