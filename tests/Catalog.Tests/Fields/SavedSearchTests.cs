using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Fields;

public class SavedSearchTests
{
    [Fact]
    public async Task A_saved_search_over_a_saved_field_is_a_URL_that_anyone_can_open()
    {
        var farm = await Farm.SharedAsync();
        var body = new { collections = new[] { farm.Id }, field_set = farm.Id, field = 2, aoi_clear_min = 90 };

        var saved = await farm.Client.PutAsJsonAsync($"searches/{TestCatalog.NewId()}", body).JsonAsync(HttpStatusCode.Created);

        var first = await farm.Catalog.Anonymous.GetJsonAsync($"{saved.Link("items")}?limit=1");
        var second = await farm.Catalog.Anonymous.GetJsonAsync(first.Link("next")!);
        Assert.Equal(["west", "fine-but-hidden"], [.. first.Ids(), .. second.Ids()]);
        Assert.Equal(["fine-but-hidden", "west"], (await PollAsync(farm.Client, $"{saved.Link("monitor")}?limit=1")).Ids.Order());

        await farm.Client.PutAsJsonAsync(saved.Link("self"), body).JsonAsync(HttpStatusCode.OK);
        await farm.Client.DeleteAsync(saved.Link("self")).JsonAsync(HttpStatusCode.NoContent);
        await farm.Client.GetAsync(saved.Link("items")).ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task Polling_gives_each_new_match_once_even_an_old_scene_measured_late()
    {
        var (client, collection, url) = await SaveAsync(new() { ["usable"] = true });
        await client.LoadAsync(collection, TestItems.Make("old", "2001-01-01T00:00:00Z"), Usable("a"), Usable("b"), Usable("c"));

        var first = await PollAsync(client, $"{url}?limit=2");
        await Farm.AddSceneAsync(client, collection, "old", "2001-01-01T00:00:00Z", (_, _) => PixelClass.Clear);
        var second = await PollAsync(client, first.Onward);

        Assert.Equal(["a", "b", "c"], first.Ids);
        Assert.Equal(["old"], second.Ids);
        Assert.Empty((await PollAsync(client, second.Onward)).Ids);
        Assert.Empty((await PollAsync(client, $"{url}?cursor=now")).Ids);
    }

    [Fact]
    public async Task A_write_that_begins_first_and_commits_last_is_not_missed_and_holds_up_no_other()
    {
        var (client, collection, url) = await SaveAsync(new() { ["usable"] = true });
        await client.LoadAsync(collection, TestItems.Make("slow"));
        var start = await PollAsync(client, url);
        await using var connection = await (await TestCatalog.SharedAsync()).Services.GetRequiredService<NpgsqlDataSource>()
            .OpenConnectionAsync();
        await using var slow = await connection.BeginTransactionAsync();
        await using var write = new NpgsqlCommand(
            $"UPDATE scenes SET suitability = 'preferred', changed_xid = DEFAULT WHERE collection_id = '{collection}'",
            connection);
        await write.ExecuteNonQueryAsync();
        await client.LoadAsync(collection, Usable("quick"));

        var during = await PollAsync(client, start.Onward);
        await slow.CommitAsync();
        var after = await PollAsync(client, during.Onward);

        Assert.Equal(["quick"], during.Ids);
        Assert.Equal(["slow"], after.Ids);
    }

    [Fact]
    public async Task A_poller_that_races_several_writers_gets_every_scene_once()
    {
        var (client, collection, url) = await SaveAsync([]);
        var writers = Task.WhenAll(Enumerable.Range(0, 4).Select(async writer =>
        {
            for (var batch = 0; batch < 5; batch++)
            {
                await client.LoadAsync(collection, Enumerable.Range(0, 3).Select(i => Usable($"{writer}-{batch}-{i}")));
            }
        }));

        var (seen, onward) = (new List<string>(), $"{url}?limit=2");
        for (var isLast = false; !isLast;)
        {
            isLast = writers.IsCompleted;
            (var ids, onward) = await PollAsync(client, onward);
            seen.AddRange(ids);
        }

        await writers;
        Assert.Equal((60, 60), (seen.Count, seen.Distinct().Count()));
    }

    [Theory]
    [InlineData("""{"kmax":45}""", "kmax")]
    [InlineData("""{"token":"x"}""", "no token")]
    [InlineData("""{"field":1}""", "field_set")]
    [InlineData("""{"field_set":"a","field":"one"}""", "field's id")]
    [InlineData("""{"bbox":[0,0,90,60],"aoi_clear_min":1}""", "1,500 km")]
    public async Task A_search_that_could_not_run_is_not_saved(string body, string cause) =>
        Assert.Contains(
            cause,
            await (await TestCatalog.SharedAsync()).Client.PutAsync("searches/bad", new StringContent(body)).ProblemAsync());

    [Fact]
    public async Task A_cursor_that_is_damaged_or_from_another_database_is_refused()
    {
        var (client, _, url) = await SaveAsync([]);
        var good = PollCursor.Parse((string)(await client.GetJsonAsync(url))["cursor"]!);
        object[] cursors =
        [
            "x!", good with { Seen = "99999999999:99999999999:" }, good with { Database = "b" },
            .. ((string[])["9:3:", "0:3:", "3:5:5", "3:9:7,4", "3:9:4,,"]).Select(snapshot => good with { Seen = snapshot }),
        ];

        foreach (var cursor in cursors)
        {
            Assert.Contains("start again", await client.GetAsync($"{url}?cursor={cursor}").ProblemAsync());
        }
    }

    private static JsonObject Usable(string id) => TestItems.Make(id).With("quality:suitability", "preferred");

    /// <summary>Saves a search of a new collection, and returns the URL to poll.</summary>
    private static async Task<(HttpClient Client, string Collection, string Url)> SaveAsync(JsonObject search)
    {
        var client = (await TestCatalog.SharedAsync()).Client;
        var collection = await client.NewCollectionAsync();
        search["collections"] = new JsonArray(collection);
        return (client, collection, (await client.PutAsJsonAsync($"searches/{collection}", search).JsonAsync()).Link("monitor")!);
    }

    /// <summary>Polls until there is no more.</summary>
    private static async Task<(List<string> Ids, string Onward)> PollAsync(HttpClient client, string url)
    {
        var ids = new List<string>();
        while (true)
        {
            var page = await client.GetJsonAsync(url);
            ids.AddRange(page.Ids());
            if (!(bool)page["more"]!)
            {
                return (ids, page.Link("monitor")!);
            }

            url = page.Link("next")!;
        }
    }
}
