using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Fetching;
using Catalog.Tests.Import;
using Catalog.Tests.Support;

namespace Catalog.Tests.Items;

/// <summary>An Item means the same however it arrives.</summary>
public sealed class EveryRouteTests(FetchingCatalog catalog) : IClassFixture<FetchingCatalog>
{
    private static readonly string[] Routes = ["post", "put", "bulk", "upload", "import", "import-list", "harvest"];

    private readonly HttpClient _client = catalog.Service.Client;

    [Theory]
    [InlineData("0.9.0")]
    [InlineData("1.0.0-beta.2")]
    [InlineData(null)]
    public async Task An_item_from_before_STAC_1_is_upgraded_alike(string? version)
    {
        var item = TestItems.Make("a", "2020-12-04 19:02:11.500Z").With("eo:platform", "landsat-8").With("eo:sun_azimuth", 160);
        item["stac_version"] = version;
        item["stac_extensions"] = version is null ? null : new JsonArray("eo");

        foreach (var (collection, refusal) in await SendByEveryRouteAsync(item))
        {
            Assert.Null(refusal);
            var page = await _client.GetJsonAsync($"search?collections={collection}&filter=platform='landsat-8'");
            var found = Assert.Single(page["features"]!.AsArray())!;
            Assert.Equal(
                """{"datetime":"2020-12-04T19:02:11.5Z","platform":"landsat-8","view:sun_azimuth":160,"quality:status":"none"}""",
                found["properties"]!.ToJsonString());
            Assert.Equal("1.0.0", (string?)found["stac_version"]);

            // An uploaded Item is also kept as a file, and that asset gives its size.
            string[] extensions = found["assets"]!["metadata"]?["file:size"] is null
                ? ["view/v1.0.0"]
                : ["view/v1.0.0", "file/v2.1.0"];
            Assert.Equal(
                extensions.Select(name => $"https://stac-extensions.github.io/{name}/schema.json"),
                found["stac_extensions"]!.AsArray().Select(url => (string?)url));
        }
    }

    [Fact]
    public async Task An_item_that_states_STAC_1_keeps_old_names_until_it_is_patched_to_an_old_version()
    {
        var collection = await _client.NewCollectionAsync();
        await _client.LoadAsync(collection, TestItems.Make("a").With("eo:platform", "landsat-8"));
        var url = $"collections/{collection}/items/a";

        var kept = await _client.PatchAsJsonAsync(url, new { properties = new { title = "new" } }).JsonAsync();
        var upgraded = await _client.PatchAsJsonAsync(url, new { stac_version = "0.9.0" }).JsonAsync();

        Assert.Equal("landsat-8", (string?)kept["properties"]!["eo:platform"]);
        Assert.Equal("landsat-8", (string?)upgraded["properties"]!["platform"]);
    }

    [Theory]
    [InlineData("datetime", "\"0001-01-01T00:00:00Z\"", "datetime is 0001-01-01")]
    [InlineData("start_datetime", "\"0001-01-01\"", "start_datetime is 0001-01-01")]
    [InlineData("datetime", "\"9999-12-31T23:59:59-02:00\"", "datetime must be a time")]
    [InlineData("note", "\"a\\u0000\"", "note holds a NUL")]
    [InlineData("sizes", "[{\"n\": 1e131072}]", "sizes.n holds a number too large")]
    [InlineData("size", "-1.5e-16383", "size holds a number too large or too fine")]
    public async Task A_value_that_the_database_would_refuse_is_refused_on_its_field(string property, string json, string cause)
    {
        var item = TestItems.Make("a").With(property, JsonNode.Parse(json));

        Assert.All(await SendByEveryRouteAsync(item), result => Assert.Contains(cause, result.Refusal));

        var problem = await _client.PostAsJsonAsync($"collections/{await _client.NewCollectionAsync()}/items", item)
            .JsonAsync(HttpStatusCode.BadRequest);
        Assert.StartsWith($"properties.{property}", (string?)problem["field"]);
    }

    [Fact]
    public async Task The_farthest_values_that_the_database_takes_are_stored_and_found()
    {
        var item = TestItems.Make("a")
            .With("start_datetime", "0001-01-01T00:00:00.000001Z").With("end_datetime", "9999-12-31T23:59:59.9999999Z")
            .With("sizes", JsonNode.Parse("[9e131071, 1e-16383]"));
        item["features"] = new JsonArray("a member of its own");

        foreach (var (collection, refusal) in await SendByEveryRouteAsync(item))
        {
            Assert.Null(refusal);
            Assert.Equal(["a"], (await _client.GetJsonAsync($"search?collections={collection}&datetime=2024-01-01")).Ids());
        }
    }

    private Task<(string Collection, string? Refusal)[]> SendByEveryRouteAsync(JsonObject item)
    {
        var json = item.ToJsonString();
        return Task.WhenAll(Routes.Select(async route =>
        {
            var collection = await _client.NewCollectionAsync();
            return (collection, await SendAsync(route, collection, json));
        }));
    }

    /// <returns>Why the Item was refused; null when it was stored.</returns>
    private async Task<string?> SendAsync(string route, string collection, string json)
    {
        var folder = Directory.CreateDirectory(catalog.Folder.File(collection)).FullName;
        var path = Path.Combine(folder, route == "import-list" ? "a.ndjson" : "a.json");
        await File.WriteAllTextAsync(path, json);
        using var body = new StringContent(json);
        switch (route)
        {
            case "post":
                return await RefusalAsync(_client.PostAsync($"collections/{collection}/items", body));
            case "put":
                await _client.LoadAsync(collection, TestItems.Make("a"));
                return await RefusalAsync(_client.PutAsync($"collections/{collection}/items/a", body));
            case "upload":
                return await RefusalAsync(_client.UploadAsync(collection, ("metadata", $"@{path}")));
            case "bulk":
                var report = await _client.PostAsync($"collections/{collection}/bulk_items", body).JsonAsync();
                return (string?)report["errors"]!.AsArray().SingleOrDefault()?["description"];
            case "harvest":
                var url = catalog.Server.Serve($"/open/{collection}.json", json);
                var harvest = await _client.PostAsJsonAsync("harvests", new { url, collection, every_minutes = 60 }).JsonAsync();
                var view = await Eventually.Async(
                    () => _client.GetJsonAsync($"harvests/{harvest["id"]}"),
                    view => view["last_run"]?["finished_at"] is not null);
                return (string?)view["last_run"]!["errors"]!.AsArray().SingleOrDefault();
            default:
                var (exitCode, output) = await ImportTest.RunAsync(
                    catalog.Service, folder, "import", path, "--collection", collection);
                return exitCode == 0 ? null : output;
        }
    }

    private static async Task<string?> RefusalAsync(Task<HttpResponseMessage> request) =>
        (await request).IsSuccessStatusCode ? null : await request.ProblemAsync();
}
