using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Harvesting;
using Catalog.Testing;
using Catalog.Tests.Import;
using Catalog.Tests.Support;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Fetching;

/// <summary>A service that may fetch from one loopback server, a bucket on it, and one folder.</summary>
public sealed class FetchingCatalog : IAsyncLifetime
{
    internal TempFolder Folder { get; } = new();

    internal LoopbackServer Server { get; private set; } = null!;

    internal TestCatalog Service { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Server = await LoopbackServer.StartAsync();
        Service = await TestCatalog.StartAsync(settings => settings
            .With(FetchSettings.AllowSetting, $"{Server.Url}/open, s3://bucket, {Folder.Path}")
            .With("CATALOG_FETCH_S3_ENDPOINT", Server.Url));
        TestMasks.Write(Folder.File("fmask.tif"), (x, _) => x < 20 ? 2 : 1, size: 100);
    }

    public async ValueTask DisposeAsync()
    {
        await Service.DisposeAsync();
        await Server.DisposeAsync();
        Folder.Dispose();
    }
}

public class HarvestTests(FetchingCatalog catalog) : IClassFixture<FetchingCatalog>
{
    private readonly string _collection = TestCatalog.NewId();
    private readonly LoopbackServer _server = catalog.Server;
    private readonly HttpClient _client = catalog.Service.Client;
    private readonly byte[] _mask = File.ReadAllBytes(catalog.Folder.File("fmask.tif"));

    [Fact]
    public async Task A_worker_fetches_the_mask_by_HTTP_S3_or_folder_once_and_nothing_else()
    {
        _server.Serve($"/bucket/{_collection}/fmask.tif", _mask);
        JsonObject[] items =
        [
            Item("web", _server.Serve($"/open/{_collection}/fmask.tif", _mask)),
            Item("s3", $"s3://bucket/{_collection}/fmask.tif"),
            Item("folder", catalog.Folder.File("fmask.tif")),
            Item("closed", _server.Serve($"/closed/{_collection}/fmask.tif", _mask)),
        ];

        for (var round = 0; round < 2; round++)
        {
            var lines = new StringContent(string.Join('\n', items.Select(item => item.ToJsonString())));
            await _client.PostAsync($"collections/{_collection}/bulk_items?method=upsert", lines).JsonAsync();
            var scenes = await Task.WhenAll(items.Select(item => PropertiesAsync((string)item["id"]!)));
            Assert.Equal([20, 20, 20, null], scenes.Select(scene => (double?)scene["quality:cloud_percent"]));
        }

        Assert.Equal([$"/bucket/{_collection}/fmask.tif", $"/open/{_collection}/fmask.tif"], Requests().Order());
    }

    [Fact]
    public async Task An_asset_says_which_band_of_a_stack_is_the_mask()
    {
        var path = catalog.Folder.File("stack.tif");
        RasterWriter.Write<byte>(path, new RasterGrid(4, 1), [[4, 4, 4, 4], [4, 4, 4, 9]]);
        var item = Item("stack", path);
        item["assets"] = new JsonObject { ["data"] = MaskAssets.Describe(path, "sentinel2-scl", "2") };

        await _client.LoadAsync(_collection, item);

        Assert.Equal(25, (double?)(await PropertiesAsync("stack"))["quality:cloud_percent"]);
    }

    [Fact]
    public async Task A_mask_that_cannot_be_had_fails_its_scene_with_the_cause()
    {
        await _client.LoadAsync(
            _collection,
            Item("gone", $"{_server.Url}/open/none/fmask.tif"),
            Item("login", _server.Serve("/open/login/fmask.tif", "Please log in")),
            Item("moved", _server.Redirect("/open/moved/fmask.tif", _server.Serve($"/closed/{_collection}", _mask))));

        Assert.Contains("404", (string?)(await PropertiesAsync("gone"))["quality:error"]);
        Assert.Contains("not a raster", (string?)(await PropertiesAsync("login"))["quality:error"]);
        Assert.Contains(FetchSettings.AllowSetting, (string?)(await PropertiesAsync("moved"))["quality:error"]);
        Assert.Empty(Requests());
    }

    [Fact]
    public async Task A_manifest_may_give_a_masks_address_and_format()
    {
        var manifest = catalog.Folder.File($"{_collection}.csv");
        await File.WriteAllTextAsync(manifest, $"id,date,mask,format\na,2024-05-01,{_server.Serve("/open/17", _mask)},fmask");

        var (_, output) = await ImportTest.RunAsync(
            catalog.Service, catalog.Folder.Path, "import", manifest, "--collection", _collection, "--wait");

        Assert.Contains("1 measured", output);
        Assert.Equal(20, (double?)(await PropertiesAsync("a"))["quality:cloud_percent"]);
    }

    [Fact]
    public async Task A_scheduled_harvest_reads_everything_and_then_what_is_recent_when_it_falls_due()
    {
        var mask = _server.Serve("/open/harvested/fmask.tif", _mask);
        var url = _server.Serve(
            $"/open/{_collection}/items", Page(Item("a", mask), TestItems.Make("bad").With("datetime", "soon")));

        var (_, output) = await ImportTest.RunAsync(
            catalog.Service, catalog.Folder.Path, "import", url, "--collection", _collection, "--every", "6h", "--lookback-days",
            "30");
        var harvest = output.Trim().Split(' ')[^1];
        var first = await Eventually.Async(
            () => _client.GetJsonAsync(harvest), view => view["last_run"]?["finished_at"] is not null);

        Assert.Equal((1, 1), ((int)first["last_run"]!["stored"]!, (int)first["last_run"]!["failed"]!));
        Assert.Contains("'bad'", (string?)first["last_run"]!["errors"]![0]);
        Assert.Equal(
            6, ((DateTime)first["next_run_at"]! - (DateTime)first["last_run"]!["finished_at"]!).TotalHours, precision: 3);
        Assert.Equal(20, (double?)(await PropertiesAsync("a"))["quality:cloud_percent"]);

        _server.Serve($"/open/{_collection}/items", Page(TestItems.Make("b"), TestItems.Make("with/slashes")));
        await using var scope = catalog.Service.Services.CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<CatalogDb>().Set<Harvest>().Where(row => row.CollectionId == _collection)
            .ExecuteUpdateAsync(row => row.SetProperty(due => due.NextRunAt, DateTime.UtcNow));
        await Eventually.Async(() => _client.GetJsonAsync(harvest), view => (int)view["last_run"]!["stored"]! == 2);

        Assert.Equal([false, true], Requests().Select(request => request.Contains("datetime=")));
        await _client.DeleteAsync(harvest).JsonAsync(HttpStatusCode.NoContent);
        await _client.GetAsync(harvest).ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_token_in_a_harvests_url_is_not_served_and_still_opens_the_masks_that_it_was_copied_to()
    {
        const string Token = "access_token=hunter2hunter2";
        var mask = _server.On($"/open/{_collection}/fmask.tif", async context =>
        {
            context.Response.StatusCode = context.Request.QueryString.Value == $"?{Token}" ? 200 : 403;
            await context.Response.Body.WriteAsync(_mask);
        });
        var url = _server.Serve($"/open/{_collection}/items", Page(Item("a", $"{mask}?{Token}")));

        var harvest = await _client
            .PostAsJsonAsync("harvests", new { url = $"{url}?{Token}", collection = _collection, every_minutes = 60 })
            .JsonAsync();
        await Eventually.Async(
            () => _client.GetJsonAsync($"harvests/{harvest["id"]}"), view => view["last_run"]?["finished_at"] is not null);

        Assert.Equal($"{url}?access_token=***", (string?)harvest["url"]);
        Assert.Equal(20, (double?)(await PropertiesAsync("a"))["quality:cloud_percent"]);
        Assert.DoesNotContain("hunter2", await _client.GetStringAsync($"collections/{_collection}/items"));
    }

    [Fact]
    public async Task A_harvest_needs_an_admin_an_allowed_place_and_an_interval()
    {
        Task<HttpResponseMessage> Post(string path, int minutes) =>
            _client.PostAsJsonAsync(
                "harvests", new { url = _server.Url + path, collection = _collection, every_minutes = minutes });

        await catalog.Service.Anonymous.GetAsync("harvests").ProblemAsync(HttpStatusCode.Unauthorized);
        Assert.Contains(FetchSettings.AllowSetting, await Post("/closed", 60).ProblemAsync());
        Assert.Contains("every_minutes", await Post("/open", 0).ProblemAsync());
    }

    private static string Page(params JsonObject[] items) =>
        $$"""{"type": "FeatureCollection", "features": [{{string.Join<JsonObject>(',', items)}}]}""";

    private JsonObject Item(string id, string maskHref)
    {
        var item = TestItems.Make(id);
        item["assets"] = new JsonObject
        {
            ["visual"] = new JsonObject { ["href"] = $"{_server.Url}/open/{_collection}/TCI.tif" },
            ["fmask"] = new JsonObject { ["href"] = maskHref },
        };
        return item;
    }

    private IEnumerable<string> Requests() => _server.Requests.Where(request => request.Contains(_collection));

    private async Task<JsonNode> PropertiesAsync(string id) =>
        (await _client.SettledAsync($"collections/{_collection}/items/{id}"))["properties"]!;
}
