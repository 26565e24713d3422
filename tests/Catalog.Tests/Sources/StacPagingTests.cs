using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Tests.Fetching;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

public sealed class StacPagingTests : IAsyncLifetime
{
    private static readonly Dictionary<string, StacDialect> Dialects = new()
    {
        ["stac-server"] = StacDialect.StacServer,
        ["pgstac"] = StacDialect.Pgstac,
        ["cmr"] = StacDialect.Cmr,
        ["explorer"] = StacDialect.Explorer,
        ["bdc"] = StacDialect.BrazilDataCube,
    };

    private LoopbackServer _server = null!;

    public static MatrixTheoryData<string, bool> EveryWay => new(Dialects.Keys, [false, true]);

    private FetchSettings Settings =>
        new() { Allow = AllowList.Parse(_server.Url, "allow"), FirstBackOff = TimeSpan.FromMilliseconds(1) };

    public async ValueTask InitializeAsync() => _server = await LoopbackServer.StartAsync();

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Theory]
    [MemberData(nameof(EveryWay))]
    public async Task No_item_is_missed_whichever_page_starts_to_fail(string dialect, bool post)
    {
        var random = new Random(dialect.Length + (post ? 100 : 0));
        for (var round = 0; round < 4; round++)
        {
            var count = random.Next(150, 260);
            var api = Api(dialect, $"/v{round}", count);
            api.LargestPage = random.Next(20, 120);
            var (goodPages, bearable) = (random.Next(2), random.Next(5, 19));
            api.Hold = _ =>
            {
                api.FailsAbove = api.Count(200) >= goodPages ? bearable : int.MaxValue;
                return Task.CompletedTask;
            };

            var ids = await ReadAsync(
                post ? new($"{api.Url}/search", """{"limit": 100}""") : new($"{api.Url}/search?limit=100"));

            Assert.Equal(count, ids.Distinct().Count());
            Assert.True(api.Count(502) > 0);
        }
    }

    [Fact]
    public async Task Pages_grow_again_after_the_one_that_failed()
    {
        var api = Api("pgstac", "/v1", count: 300);
        api.Hold = _ =>
        {
            api.FailsAbove = api.Count(200) == 0 ? 3 : int.MaxValue;
            return Task.CompletedTask;
        };

        Assert.Equal(300, (await ReadAsync(new($"{api.Url}/search?limit=100"))).Count);
        Assert.Contains("limit=12", api.Answered.Last().Target);
    }

    [Fact]
    public async Task A_page_that_fails_at_every_size_ends_the_read_with_its_cause()
    {
        var api = Api("pgstac", "/v1", count: 3);
        api.FailsAbove = 0;

        var error = await Assert.ThrowsAsync<FetchException>(() => ReadAsync(new($"{api.Url}/search?limit=100")));

        Assert.EndsWith("it answered 502.", error.Message);
        Assert.EndsWith("limit=1", api.Answered.Last().Target);
    }

    [Fact]
    public async Task The_bbox_datetime_and_token_of_a_collections_url_apply_to_its_items()
    {
        var api = Api("bdc", "/v1", count: 40);
        api.AccessToken = "a-long-secret";
        var link = new { rel = "items", href = $"{api.Url}/collections/c/items?limit=10" };
        var url = _server.Serve("/collection", JsonSerializer.Serialize(new { stac_version = "1.0.0", links = new[] { link } }));

        var items = await ImportAsync(
            $"{url}?bbox=15.2,46.2,15.3,46.3&datetime=2024-01-11T00:00:00Z/..&access_token=a-long-secret");

        Assert.Equal(15, items.Count);
        Assert.All(api.Answered, answer => Assert.Contains("access_token=a-long-secret", answer.Target));
        Assert.All(items, item => Assert.DoesNotContain("secret", item.ToJsonString()));
    }

    [Fact]
    public async Task A_static_catalog_refuses_a_bbox_that_it_would_ignore()
    {
        var url = _server.Serve("/catalog.json", """{"type": "Catalog", "stac_version": "1.0.0", "links": []}""");

        var error = await Assert.ThrowsAsync<InputException>(() => ImportAsync($"{url}?bbox=1,2,3,4"));

        Assert.Contains("bbox cannot apply", error.Message);
    }

    /// <summary>An Item a day from the start of 2024, every other one a long way east.</summary>
    private StacHost Api(string dialect, string path, int count)
    {
        var api = new StacHost(_server, path, Dialects[dialect]) { LargestPage = 100, Collections = { "c" } };
        for (var day = 0; day < count; day++)
        {
            var west = day % 2 == 0 ? 15 : 25;
            var item = TestItems.Make($"s{day}", $"{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd}T10:00:00Z", west);
            item["collection"] = "c";
            item["bbox"] = new JsonArray(west + 0.0, 46.0, west + 1.0, 47.0);
            item["assets"] = new JsonObject { ["mask"] = new JsonObject { ["href"] = $"{_server.Url}/{day}.tif" } };
            api.Put(item);
        }

        return api;
    }

    private async Task<List<string>> ReadAsync(StacRequest request)
    {
        using var downloader = new Downloader(Settings);
        var client = new StacClient(downloader, Gateway.Of(Settings));
        var first = await client.GetPageAsync(request, StacClient.PageSize, default);
        var pages = await client.PagesAsync(first, UrlSecrets.None, default).ToListAsync();
        return [.. pages.SelectMany(page => page.Items, (_, found) => (string)found.Item["id"]!)];
    }

    private async Task<List<JsonObject>> ImportAsync(string url)
    {
        using var downloader = new Downloader(Settings);
        var reader = new StacReader(new StacClient(downloader, Gateway.Of(Settings)));
        var pages = await reader.ReadAsync(new Uri(url), resume: null, since: null, default).ToListAsync();
        return [.. pages.SelectMany(page => page.Items, (_, found) => found.Item)];
    }
}
