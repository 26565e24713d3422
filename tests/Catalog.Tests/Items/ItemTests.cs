using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Items;

public sealed class ItemTests : ServiceTest
{
    private string Items => $"collections/{Collection}/items";

    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    public async Task Unknown_fields_assets_and_links_survive(string version)
    {
        var sent = TestItems.Make("a", "2024-06-01T10:00:00.123456789Z").With(
            "my:list", JsonNode.Parse("""[1.50, {"ключ": null}, 12345678901234567890]"""));
        sent["stac_version"] = version;
        sent["my:root"] = "kept";
        sent["assets"] = JsonNode.Parse("""{"red": {"href": "/data/red.tif", "my:scale": 2}}""");
        sent["links"] = JsonNode.Parse(
            """[{"rel": "license", "href": "https://example.org/l"}, {"rel": "self", "href": "https://example.org/old"}]""");

        var post = Client.PostAsJsonAsync(Items, sent);
        await post.JsonAsync(HttpStatusCode.Created);
        var item = await Client.GetJsonAsync((await post).Headers.Location!.OriginalString);

        AssertKept(sent, item);
        Assert.Equal("https://example.org/l", item.Link("license"));
        Assert.Equal($"{Service.Url}{Items}/a", item.Link("self"));
        Assert.Equal("none", (string?)item["properties"]!["quality:status"]);
    }

    [Fact]
    public async Task Every_real_item_is_accepted_and_kept()
    {
        var files = Directory.GetFiles(SharedData.PathOf("data"), "*.json", SearchOption.AllDirectories);
        var items = files.Select(file => JsonNode.Parse(File.ReadAllText(file)) as JsonObject)
            .SelectMany(json => json?["features"]?.AsArray().ToList() ?? [json])
            .Where(item => item?["stac_version"] is not null && (string?)item["type"] == "Feature")
            .ToList();
        Assert.True(items.Count > 60, $"Only {items.Count} Items were found.");

        foreach (var sent in items)
        {
            var item = await Client.PostAsJsonAsync(Items, sent).JsonAsync();
            if ((string?)sent!["stac_version"] is "1.0.0" or "1.1.0")
            {
                AssertKept(sent, item);
            }

            await Client.DeleteAsync(item.Link("self")).JsonAsync();
        }
    }

    [Theory]
    [InlineData("with space")]
    [InlineData("50%")]
    [InlineData("a%2Fb")]
    [InlineData("Сцена №1")]
    [InlineData("a+b?c#d&e\"<x>'")]
    [InlineData("ends.json")]
    public async Task An_odd_id_is_reached_through_every_link(string id)
    {
        await Client.PostAsJsonAsync("collections", new { id = Collection + id }).JsonAsync();

        var posted = await Client.PostAsJsonAsync(
            $"collections/{Uri.EscapeDataString(Collection + id)}/items", TestItems.Make(id)).JsonAsync();

        Assert.Equal(id, (string?)(await Client.GetJsonAsync(posted.Link("self")!))["id"]);
        Assert.Equal(Collection + id, (string?)(await Client.GetJsonAsync(posted.Link("collection")!))["id"]);
    }

    [Theory]
    [InlineData("""{"id": "a/b", "properties": {"datetime": "2024-06-01T10:00:00Z"}}""", "slash")]
    [InlineData("""{"id": "..", "properties": {"datetime": "2024-06-01T10:00:00Z"}}""", "cannot be '..'")]
    [InlineData("""{"id": 7, "properties": {"datetime": "2024-06-01T10:00:00Z"}}""", "id must be a JSON string")]
    [InlineData("""{"id": "a", "properties": {"datetime": "01/02/2024"}}""", "datetime must be a time")]
    [InlineData("""{"id": "a", "properties": {"datetime": null}}""", "start_datetime")]
    [InlineData("""{"id": "a", "properties": {"start_datetime": "2024-06-02", "end_datetime": "2024-06-01"}}""", "before")]
    [InlineData("""{"id": "a", "properties": {"datetime": "2024-06-01", "eo:cloud_cover": 250}}""", "0 to 100, not 250")]
    [InlineData("""{"id": "a", "properties": {"datetime": "2024-06-01", "note": "\u0000"}}""", "NUL")]
    [InlineData("""{"id": "a", "properties": {"datetime": "2024-06-01", "note": "\ud800"}}""", "not valid JSON")]
    [InlineData("""{"id": "a", "properties": {"datetime": "2024-06-01", "n": 1e999999}}""", "too large")]
    [InlineData("""{"id": "a", "id": "b", "properties": {"datetime": "2024-06-01"}}""", "not valid JSON")]
    [InlineData("""{"id": "a", "properties": {"datetime": "2024-06-01", "u": "urn:x-catalog:base"}}""", "reserved")]
    [InlineData("""{"id":"a","geometry":{"type":"Point","coordinates":[0,95]},"properties":{"datetime":"2024-06-01"}}""", "95")]
    [InlineData("""{"id": "a", "assets": {"b": {}}, "properties": {"datetime": "2024-06-01"}}""", "href")]
    [InlineData("[]", "JSON object")]
    public async Task A_bad_item_is_refused_with_its_cause(string json, string cause) =>
        Assert.Contains(
            cause, await Client.PostAsync(Items, new StringContent(json)).ProblemAsync(), StringComparison.OrdinalIgnoreCase);

    [Fact]
    public async Task A_cover_of_minus_one_is_unknown_and_a_local_time_becomes_utc()
    {
        var item = await Client.PostAsJsonAsync(
            Items, TestItems.Make("a", "2024-06-01t13:00:00+03:00").With("eo:cloud_cover", -1)).JsonAsync();

        Assert.False(item["properties"]!.AsObject().ContainsKey("eo:cloud_cover"));
        Assert.Equal("2024-06-01T10:00:00Z", (string?)item["properties"]!["datetime"]);
    }

    [Fact]
    public async Task No_kind_of_write_forges_or_erases_a_measure()
    {
        const string Forged =
            """{"id":"a","properties":{"datetime":"2024-06-01","quality:status":"done","\u0071uality:cloud_percent":0}}""";
        await Client.LoadAsync(Collection, TestItems.Make("b").With("quality:status", "done").With("quality:cloud_percent", 80));

        var posted = await Client.PostAsync(Items, new StringContent(Forged)).JsonAsync();
        await Client.PostAsync(
            $"collections/{Collection}/bulk_items", new StringContent(Forged.Replace("\"a\"", "\"c\""))).JsonAsync();
        var put = await Client.PutAsync($"{Items}/b", new StringContent(Forged.Replace("\"a\"", "\"b\""))).JsonAsync();
        var patched = await Client.PatchAsync(
            $"{Items}/b", new StringContent("""{"properties":{"quality:cloud_percent":null}}""")).JsonAsync();

        Assert.All([posted, await Client.GetJsonAsync($"{Items}/c")], item => Assert.Equal(
            """{"datetime":"2024-06-01T00:00:00Z","quality:status":"none"}""", item["properties"]!.ToJsonString()));
        Assert.All([put, patched], item => Assert.Equal(80, (double)item["properties"]!["quality:cloud_percent"]!));
    }

    [Fact]
    public async Task A_write_on_a_stale_etag_is_refused()
    {
        var post = await Client.PostAsJsonAsync(Items, TestItems.Make("a").With("gsd", 10).With("title", "old"));
        Task<HttpResponseMessage> Send(HttpMethod method, string header, string? body = null) => Client.SendAsync(
            new(method, $"{Items}/a")
            {
                Content = body is null ? null : new StringContent(body),
                Headers = { { header, post.Headers.ETag!.Tag } },
            });

        await Send(HttpMethod.Get, "If-None-Match").JsonAsync(HttpStatusCode.NotModified);
        var patched = await Send(HttpMethod.Patch, "If-Match", """{"properties": {"title": "new", "gsd": null}}""").JsonAsync();
        await Send(HttpMethod.Patch, "If-Match", """{"properties": {"title": "lost"}}""").ProblemAsync(
            HttpStatusCode.PreconditionFailed);
        await Send(HttpMethod.Delete, "If-Match").ProblemAsync(HttpStatusCode.PreconditionFailed);

        Assert.Null(patched["properties"]!["gsd"]);
        Assert.Equal("new", (string?)(await Send(HttpMethod.Get, "If-None-Match").JsonAsync())["properties"]!["title"]);
    }

    [Fact]
    public async Task Transactions_answer_as_the_specification_says()
    {
        JsonObject Features(params string[] ids) =>
            new() { ["type"] = "FeatureCollection", ["features"] = new JsonArray([.. ids.Select(id => TestItems.Make(id))]) };

        await Client.PostAsJsonAsync(Items, Features("a", "b")).JsonAsync(HttpStatusCode.Created);
        await Client.PostAsJsonAsync(Items, TestItems.Make("a")).ProblemAsync(HttpStatusCode.Conflict);
        await Client.PostAsJsonAsync(Items, Features("0", "b")).ProblemAsync(HttpStatusCode.Conflict);
        await Client.GetAsync($"{Items}/0").ProblemAsync(HttpStatusCode.NotFound);
        await Client.PutAsJsonAsync($"{Items}/a", TestItems.Make("b")).ProblemAsync();
        await Client.PutAsJsonAsync($"{Items}/z", TestItems.Make("z")).ProblemAsync(HttpStatusCode.NotFound);
        await Client.PostAsJsonAsync("collections/nowhere/items", TestItems.Make("a")).ProblemAsync(HttpStatusCode.NotFound);
        await Service.Anonymous.DeleteAsync($"{Items}/a").ProblemAsync(HttpStatusCode.Unauthorized);
        await Client.DeleteAsync($"{Items}/a").JsonAsync(HttpStatusCode.NoContent);
        await Client.GetAsync($"{Items}/a").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task An_item_saved_on_windows_is_the_same_item(string encoding)
    {
        var codec = Encoding.GetEncoding(encoding);
        var text = TestItems.Make("a").With("title", "Поле").ToString().ReplaceLineEndings("\r\n");

        var item = await Client.PostAsync(Items, new ByteArrayContent([.. codec.Preamble, .. codec.GetBytes(text)])).JsonAsync();

        Assert.Equal("Поле", (string?)item["properties"]!["title"]);
    }

    [Fact]
    public async Task Seeded_mutations_of_an_item_are_stored_or_refused_and_never_fail()
    {
        string[] values = ["null", "7", "\"x\"", "[]", "{}", "[null]", "[[1]]", "true", "{\"href\":1}", "-1e400"];
        var random = new Random(3);
        await Client.PostAsJsonAsync(Items, TestItems.Make("a")).JsonAsync();
        for (var round = 0; round < 150; round++)
        {
            var item = TestItems.Make("a").With("eo:cloud_cover", 5).With("start_datetime", "2024-01-01T00:00:00Z");
            string[] names = [.. item.Select(member => member.Key), "bbox", "assets", "links", "stac_extensions", "collection"];
            var owner = random.GetItems([item, item, item["properties"]!.AsObject(), item["geometry"]!.AsObject()], 1)[0];
            owner[random.GetItems(owner == item ? names : [.. owner.Select(member => member.Key)], 1)[0]] = JsonNode.Parse(
                random.GetItems(values, 1)[0]);

            using var response = await Client.SendAsync(
                new(round % 2 == 0 ? HttpMethod.Put : HttpMethod.Patch, $"{Items}/a") { Content = JsonContent.Create(item) });

            Assert.True(
                response.StatusCode is HttpStatusCode.OK or HttpStatusCode.BadRequest,
                $"{response.StatusCode}: {item.ToJsonString()}");
        }
    }

    private static void AssertKept(JsonNode sent, JsonNode served)
    {
        var expected = sent.DeepClone().AsObject();
        expected["properties"]!["quality:status"] = "none";
        foreach (var (name, value) in expected.Where(member => member.Key is not ("links" or "collection")))
        {
            Assert.True(
                JsonNode.DeepEquals(value, served[name]), $"{name} of {sent["id"]} came back as {served[name]?.ToJsonString()}");
        }
    }
}
