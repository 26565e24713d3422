using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Search;
using Catalog.Testing;
using Catalog.Tests.Fetching;
using Catalog.Tests.Imaging;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.OpenApi;

/// <summary>Brings about every outcome of every operation, in an empty catalog.</summary>
internal sealed class ApiTour(HttpClient client, MockProvider provider, TempFolder folder)
{
    private const string Scene = "collections/c/items/scene";
    private const string Imaging = "collections/c/settings/imaging";
    private const string Bbox = "15.005,46.01,15.05,46.04";

    /// <param name="catalog">It has no worker yet, so that a run waits to be steered.</param>
    public async Task RunAsync(TestCatalog catalog)
    {
        await CollectionsAsync();
        await ItemsAsync();
        await SteerRunAsync();
        await catalog.StartWorkerAsync();
        await ScenesAsync();
        await SearchesAsync();
        await FieldsAsync();
        await SavedSearchesAsync();
        await ImageJobsAsync();
        await RatingsAsync();
        await RunsAsync();
        await SourcesAsync();
        await OperationsAsync();
        await SendAsync($"DELETE {Scene}");
        await SendAsync("DELETE collections/c");
    }

    private async Task CollectionsAsync()
    {
        await GetAsync("", "conformance", "extensions/quality/v1.0.0/schema.json");
        await ExpectAsync(HttpStatusCode.Found, "GET ", ("Accept", "text/html"));
        await SendAsync("POST collections", """{"id": "c"}""");
        await GetAsync("collections/c", "aggregate?aggregations=datetime_min", Imaging);
        await SendAsync("PUT collections/c", """{"title": "C", "keywords": ["farms"], "summaries": {"gsd": [10]}}""");
        await SendAsync("PATCH collections/c", """{"title": null, "license": "MIT"}""");
        await SendAsync("PUT collections/c/settings/cloud", """{"k_max": 40}""");
        await SendAsync("PUT collections/c/settings/storage", """{"keep_fetched_masks": true}""");
        await SendAsync($"PUT {Imaging}", """{"range": {"min": 0, "max": 255}, "data_loss": {"ratio": 3}}""");
        await SendAsync($"PATCH {Imaging}", """{"data_loss": null, "exclude_clouds": null}""");
        await GetAsync("collections/c/settings/cloud", "collections/c/settings/storage");
        await ExpectAsync(HttpStatusCode.NotFound, "GET collections/none");
        await ExpectAsync(HttpStatusCode.PreconditionFailed, "DELETE collections/c", ("If-Match", "\"old\""));
    }

    private async Task ItemsAsync()
    {
        const string Span = """
            {"id": "span", "properties": {"start_datetime": "2024-01-01T00:00:00Z", "end_datetime": "2024-02-01T00:00:00Z"}}
            """;
        const string Many = $$"""{"type": "FeatureCollection", "features": [{{Span}}]}""";
        var item = TestItems.Make("plain").With("platform", "sentinel-2a").With("eo:cloud_cover", 12).ToJsonString();
        await SendAsync("POST collections/c/items", item);
        await SendAsync("POST collections/c/items", Many);
        await SendAsync("PUT collections/c/items/plain", item);
        await SendAsync("PATCH collections/c/items/plain", """{"properties": {"title": "Plain"}, "bbox": null}""");
        await SendAsync("POST collections/c/bulk_items?method=upsert", Many);
        await client.PostAsync("collections/c/bulk_items", Lines(Span, "{broken")).JsonAsync();
        await ExpectUnchangedAsync("GET collections/c/items/span");
    }

    private async Task SteerRunAsync()
    {
        var run = await SendAsync("POST reprocess", """{"scope": "all"}""");
        foreach (var move in (string[])["pause", "resume", "cancel"])
        {
            await SendAsync($"POST reprocess/{run["id"]}/{move}");
        }
    }

    /// <summary>One scene with all the measures, one whose clouds are estimated, and one that fails.</summary>
    private async Task ScenesAsync()
    {
        var mask = ("mask", TestMasks.Write(folder.File("mask.tif"), (x, y) => x > 200 && y % 40 < 9 ? 2 : 1, TestImages.Side));
        var image = ("image", $"@{folder.Image("image.tif", TestImages.A, TestImages.B, TestImages.Inverse)}");
        var day = ("datetime", "2024-06-01");
        await Task.WhenAll(
            client.MeasureAsync("c", ("id", "scene"), day, mask, ("mask_format", "fmask"), image),
            client.MeasureAsync("c", ("id", "estimated"), day, ("image", $"@{folder.Image("grey.tif", TestImages.A)}")),
            client.MeasureAsync("c", ("id", "failed"), day, mask, ("mask_format", "landsat-qa-pixel")));
        await GetAsync($"{Scene}/footprint");
        await ExpectUnchangedAsync($"GET {Scene}/tiles/0/0/0.png");
        foreach (var method in (string[])["GET", "HEAD"])
        {
            await ExpectUnchangedAsync($"{method} {Scene}/assets/mask");
            await ExpectAsync(HttpStatusCode.PartialContent, $"{method} {Scene}/assets/mask", ("Range", "bytes=0-9"));
        }
    }

    private async Task SearchesAsync()
    {
        await GetAsync(
            "search?limit=2&count=true", "search?f=csv", $"search?bbox={Bbox}&aoi_clear_min=1", "search?fields=-bbox",
            "collections/c/items", "collections/c/items?f=csv", "collections", "collections?fields=-title");
        await SendAsync("POST search", """{"limit": 1, "fields": {"exclude": ["properties.quality:cloud_percent"]}}""");
        await SendAsync("POST search?f=csv", """{"p_max": 100}""");
        await ExpectAsync(HttpStatusCode.BadRequest, "GET search?p_max=101");
        foreach (var within in (string[])["", "collections/c/"])
        {
            await GetAsync($"{within}queryables", $"{within}sortables", $"{within}aggregations");
            await GetAsync($"{within}aggregate?aggregations={string.Join(',', Aggregation.Names)}");
            await SendAsync($"POST {within}aggregate", """{"aggregations": ["p_k_frequency"], "p_k_frequency_interval": 10}""");
        }

        await GetAsync("queryables/collections", "sortables/collections");
    }

    private async Task FieldsAsync()
    {
        // One field under the scenes, one that none sees, and a point, which earns a note.
        JsonNode[] shapes =
        [
            TestItems.Box(15.005, 46.01, 15.05, 46.04), TestItems.Box(20, 40, 20.01, 40.01),
            new JsonObject { ["type"] = "Point", ["coordinates"] = new JsonArray(15, 46) },
        ];
        var features = shapes.Select(shape => $$"""{"type": "Feature", "properties": {"crop": "rye"}, "geometry": {{shape}}}""");
        var file = folder.File("farm.geojson");
        await File.WriteAllTextAsync(file, $$"""{"type": "FeatureCollection", "features": [{{string.Join(',', features)}}]}""");
        await client.PostAsync("boundaries", Requests.Form(("file", $"@{file}"))).JsonAsync();
        await client.PostAsync("fields/other", Requests.Form(("file", $"@{file}"))).JsonAsync();
        await client.PutAsync("fields/farm", Requests.Form(("file", $"@{file}"))).JsonAsync(HttpStatusCode.Created);
        await client.PutAsync("fields/farm", Requests.Form(("file", $"@{file}"))).JsonAsync(HttpStatusCode.OK);
        await SendAsync("PATCH fields/other", """{"private": true}""");
        await GetAsync("fields", "fields/farm?limit=1", $"{Scene}/field_picture?field_set=farm&field=1");
        foreach (var report in (string[])["timeline", "best", "gaps", "cover"])
        {
            Assert.NotEmpty((await client.GetJsonAsync($"fields/farm/{report}?aoi_clear_min=0"))["rows"]!.AsArray());
            await GetAsync($"fields/farm/{report}?f=csv");
        }

        await GetAsync("fields/farm/best?bands=true&period=month", "fields/farm/gaps?field=2");
        await SendAsync("DELETE fields/other");
    }

    private async Task SavedSearchesAsync()
    {
        await using var receiver = await LoopbackServer.StartAsync();
        var hook = $$"""{"url": "{{receiver.Serve("/hook", "")}}"}""";
        await SendAsync("PUT searches/s", """{"p_max": 15}""");
        await SendAsync("PUT searches/s?private=true", """{"field_set": "farm", "field": 1}""");
        await SendAsync("PUT searches/s/webhook", hook);
        await SendAsync("PUT searches/s/webhook", hook);
        await GetAsync("searches", "searches/s", "searches/s/items", "searches/s/items?f=csv", "searches/s/webhook");
        await Eventually.Async(() => client.GetJsonAsync("searches/s/new"), page => page.Ids().Count > 0);
        await SendAsync("DELETE searches/s/webhook");
        await SendAsync("DELETE searches/s");
    }

    private async Task ImageJobsAsync()
    {
        var scene = new { collection = "c", id = "scene" };
        var image = $"@{folder.File("grey.tif")}";
        var jobs = await Task.WhenAll(
            client.PostAsync($"{Scene}/compression?codec=jpeg", null).FinishedAsync(client),
            client.PostAsJsonAsync("imaging/comparisons", new { reference = scene, test = scene }).FinishedAsync(client),
            client.PostAsJsonAsync("imaging/rotations", new { original = scene, angles = (int[])[30] }).FinishedAsync(client),
            client.PostAsync("imaging/rotations", Requests.Form(("original", image), ("rotated", image))).FinishedAsync(client),
            client.PostAsync($"{Imaging}/calibration?sample=1", null).FinishedAsync(client));
        await GetAsync(jobs[0].Link("enclosure")!);
        await ExpectAsync(HttpStatusCode.PartialContent, $"GET {jobs[0].Link("enclosure")}", ("Range", "bytes=0-9"));
        await SendAsync($"DELETE {jobs[0].Link("self")}");
    }

    private async Task RatingsAsync()
    {
        var random = new Random(1);
        List<string> items = [];
        List<string> ratings = ["id,rating", "ghost,3"];
        for (var i = 0; i < 12; i++)
        {
            var item = TestItems.Make($"rated{i}");
            foreach (var name in (string[])["acutance", "noise", "saturation", "illumination", "dynamic_range"])
            {
                item.With($"quality:{name}", 100 * random.NextDouble());
            }

            items.Add(item.ToJsonString());
            ratings.Add($"rated{i},{random.Next(1, 6)}");
        }

        await client.PostAsync("collections/c/bulk_items?restore=true", Lines([.. items])).JsonAsync();
        var table = new StringContent(string.Join('\n', ratings), Encoding.UTF8, "text/csv");
        await client.PostAsync($"{Imaging}/ratings", table).JsonAsync();
        await GetAsync(Imaging);
    }

    private async Task RunsAsync()
    {
        await SendAsync("PUT collections/c/settings/cloud", """{"preferred_p_max": 0, "partial_p_max": 0}""");
        var run = await SendAsync("POST reprocess", """{"search": {"ids": ["scene"]}}""");
        var done = await Eventually.Async(() => client.GetJsonAsync(run.Link("self")!), now => (string?)now["state"] == "done");
        Assert.NotEmpty(done["suitability_changes"]!.AsArray());
        await GetAsync("reprocess");
    }

    private async Task SourcesAsync()
    {
        var source = provider.Source.ToJsonString();
        await SendAsync("PUT sources/s", source);
        await SendAsync("PUT sources/s", source);
        await SendAsync($"POST sources/s/check?collection={provider.Collection}");
        await GetAsync("source-presets", "sources", "sources/s");

        var follow = await SendAsync(
            "POST follows",
            $$"""{"source": "s", "source_collection": "{{provider.Collection}}", "bbox": [{{Bbox}}], "since": "2025-03-01"}""");
        var harvest = await SendAsync(
            "POST harvests", $$"""{"url": "{{provider.Source["url"]}}", "collection": "harvested", "every_minutes": 60}""");
        foreach (var url in (string[])[$"follows/{follow["id"]}", $"harvests/{harvest["id"]}"])
        {
            await Eventually.Async(() => client.GetJsonAsync(url), now => now["last_run"]?["finished_at"] is not null);
            await GetAsync(url.Split('/')[0]);
            await SendAsync($"DELETE {url}");
        }

        await SendAsync("DELETE sources/s");
    }

    private async Task OperationsAsync()
    {
        await SendAsync("POST keys", """{"name": "reader", "scope": "read"}""");
        await SendAsync("POST indexes", """{"property": "grid:code"}""");
        await SendAsync("POST indexes", """{"property": "datetime"}""");
        await GetAsync("keys", "keys/current", "indexes", "indexes/grid:code", "health/live", "health/ready", "metrics");
        await ExpectAsync(HttpStatusCode.Unauthorized, "GET keys", ("Authorization", "Bearer wrong"));
        await SendAsync("DELETE keys/reader");
        await SendAsync("DELETE indexes/grid:code");
    }

    private static StringContent Lines(params string[] lines) =>
        new(string.Join('\n', lines), Encoding.UTF8, "application/x-ndjson");

    private static HttpRequestMessage RequestOf(string line) => new(HttpMethod.Parse(line.Split(' ')[0]), line.Split(' ')[1]);

    private async Task GetAsync(params string[] urls)
    {
        foreach (var url in urls)
        {
            await ExpectAsync(HttpStatusCode.OK, $"GET {url}");
        }
    }

    /// <returns>The answer, if it is JSON.</returns>
    private async Task<JsonNode> SendAsync(string line, string? json = null)
    {
        using var request = RequestOf(line);
        request.Content = json is null ? null : JsonContent.Create(JsonNode.Parse(json));
        using var response = await client.SendAsync(request);
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{line}: {body}");
        return body.StartsWith('{') ? JsonNode.Parse(body)! : new JsonObject();
    }

    /// <returns>The answer's ETag.</returns>
    private async Task<string?> ExpectAsync(HttpStatusCode status, string line, params (string Name, string Value)[] headers)
    {
        using var request = RequestOf(line);
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        using var response = await client.SendAsync(request);
        Assert.True(response.StatusCode == status, $"{line}: {response.StatusCode} {await response.Content.ReadAsStringAsync()}");
        return response.Headers.ETag?.ToString();
    }

    private async Task ExpectUnchangedAsync(string line)
    {
        var tag = await ExpectAsync(HttpStatusCode.OK, line);
        await ExpectAsync(HttpStatusCode.NotModified, line, ("If-None-Match", tag!));
    }
}
