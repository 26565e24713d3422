using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Cli.Import;
using Catalog.Cli.Remote;
using Catalog.Tests.Fetching;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Import;

public class CatalogImportTests : ImportTest
{
    [Theory]
    [InlineData("items.ndjson", "utf-8", "\n")]
    [InlineData("items.json", "utf-16", "\r\n")]
    public async Task A_bad_line_of_NDJSON_is_named_and_the_others_are_stored(string name, string encoding, string newline)
    {
        var overcast = TestItems.Make("b").With("eo:cloud_cover", 250);
        string[] lines = [Line(TestItems.Make("é")), "", "{oops}", Line(overcast), Line(TestItems.Make("c"))];
        await File.WriteAllTextAsync(PathOf(name), string.Join(newline, lines), Encoding.GetEncoding(encoding));

        var output = await FailedImportAsync(PathOf(name));

        Assert.Contains("line 3 is not valid JSON", output);
        Assert.Contains("line 4: eo:cloud_cover", output);
        Assert.Equal(["c", "é"], (await ScenesAsync()).Keys.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("pages.json")]
    [InlineData("pages.ndjson")]
    [InlineData("pages.txt")]
    public async Task Several_lists_in_one_file_are_all_stored_and_text_after_them_is_named(string name)
    {
        var output = await FailedImportAsync(Write(name, $"{Page("a")}{Page("b")}\n[{TestItems.Make("c")}]\noops"));

        Assert.Contains("'oops' is not expected", output);
        Assert.Equal(["a", "b", "c"], (await ScenesAsync()).Keys.Order());
    }

    [Theory]
    [InlineData(0, "", 0)]
    [InlineData(8, "", 1)]
    [InlineData(0, "more text", 1)]
    public async Task Gzip_files_may_be_joined_but_neither_cut_nor_followed_by_other_bytes(int cut, string tail, int exitCode)
    {
        using var packed = new MemoryStream();
        foreach (var id in (string[])["a", "b"])
        {
            using var gzip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true);
            gzip.Write(Encoding.UTF8.GetBytes($"{Line(TestItems.Make(id))}\n"));
        }

        await File.WriteAllBytesAsync(PathOf("a.ndjson.gz"), [.. packed.ToArray()[..^cut], .. Encoding.UTF8.GetBytes(tail)]);

        await CommandAsync(exitCode, "import", PathOf("a.ndjson.gz"), "--collection", Collection);

        Assert.Equal(2, (await ScenesAsync()).Count);
    }

    [Fact]
    public async Task A_static_catalog_is_followed_through_its_children_with_masks_that_lie_beside_it()
    {
        var item = TestItems.Make("a");
        item["assets"] = JsonNode.Parse("""{"scl": {"href": "./SCL.tif"}}""");
        Write("2024/a/a.json", item);
        Mask("2024/a/SCL.tif", 45);
        Write("2024/unlisted.json", TestItems.Make("unlisted"));
        Write("2024/collection.json", Catalog(("item", "a/a.json"), ("item", "gone.json"), ("child", "../catalog.json")));

        var output = await FailedImportAsync(Write("catalog.json", Catalog(("child", "./2024/collection.json"))), "--wait");

        Assert.Contains("gone.json is missing", output);
        Assert.Equal(45, P(Assert.Single(await ScenesAsync()).Value));
    }

    [Fact]
    public async Task A_catalog_on_the_web_gives_absolute_hrefs_and_cannot_lead_elsewhere()
    {
        await using var server = await LoopbackServer.StartAsync();
        await using var other = await LoopbackServer.StartAsync();
        var item = TestItems.Make("a").With("quality:status", "done").With("quality:cloud_percent", 1);
        item["assets"] = JsonNode.Parse("""{"red": {"href": "B04.tif"}}""");
        server.Serve("/a/a.json", item);
        var local = new Uri(Write("local.json", TestItems.Make("local"))).AbsoluteUri;
        var root = server.Serve(
            "/catalog.json", Catalog(("item", "a/a.json"), ("item", other.Serve("/b.json", item)), ("item", local)));

        Assert.Contains("2 failed", await FailedImportAsync(root));

        var scene = Assert.Single(await ScenesAsync()).Value;
        Assert.Equal(($"{server.Url}/a/B04.tif", null), ((string?)scene["assets"]!["red"]!["href"], P(scene)));
        Assert.Empty(other.Requests);
    }

    [Fact]
    public async Task Another_catalog_like_this_one_is_read_to_its_last_page()
    {
        var source = await Client.NewCollectionAsync();
        await Client.LoadAsync(source, Enumerable.Range(0, 250).Select(n => TestItems.Make($"s{n}")));

        await ImportAsync($"{Service.Url}collections/{source}");

        var scenes = await ScenesAsync();
        Assert.Equal(250, scenes.Count);
        Assert.Equal($"{Service.Url}collections/{source}/items/s7", scenes["s7"].Link("via"));
    }

    [Fact]
    public async Task Paging_by_POST_merges_each_links_body_into_the_last()
    {
        await using var server = await LoopbackServer.StartAsync();
        var bodies = new List<string>();
        server.On("/search", async context =>
        {
            bodies.Add(await new StreamReader(context.Request.Body).ReadToEndAsync());
            await context.Response.WriteAsync(bodies.Count switch
            {
                1 => Page("a", """{"rel": "next", "href": "search", "method": "POST", "body": {"limit": 1, "token": "b"}}"""),
                2 => Page("b", """{"rel": "next", "href": "search", "method": "POST", "merge": true, "body": {"token": "c"}}"""),
                _ => Page("c"),
            });
        });

        await ImportAsync(server.Serve("/", Catalog(("search", "search"))));

        Assert.Equal(["", """{"limit":1,"token":"b"}""", """{"limit":1,"token":"c"}"""], bodies);
        Assert.Equal(3, (await ScenesAsync()).Count);
    }

    [Fact]
    public async Task A_read_that_broke_off_goes_on_from_the_page_it_reached()
    {
        await using var server = await LoopbackServer.StartAsync();
        var start = server.Serve("/items", Page("a", """{"rel": "next", "href": "/two"}"""));

        Assert.Contains("two answered 404", await FailedImportAsync(start));
        server.Serve("/two", Page("b"));
        await ImportAsync(start);

        Assert.Equal(["/items?limit=100", "/two", "/two"], server.Requests);
        Assert.Equal(2, (await ScenesAsync()).Count);
    }

    [Fact]
    public async Task Paging_that_goes_in_a_circle_ends_as_a_failure()
    {
        await using var server = await LoopbackServer.StartAsync();

        Assert.Contains(
            "leads back", await FailedImportAsync(server.Serve("/items", Page("a", """{"rel": "next", "href": "items"}"""))));
    }

    [Fact]
    public async Task A_service_that_is_briefly_unavailable_is_waited_for()
    {
        await using var service = await LoopbackServer.StartAsync();
        var tries = 0;
        service.On("/collections/c/bulk_items", context =>
        {
            context.Response.StatusCode = ++tries == 1 ? 503 : 200;
            return context.Response.WriteAsync("{}");
        });
        using var client = new ServiceClient(new(service.Url), key: null);
        var options = new ImportOptions(Write("a.json", TestItems.Make("a")), "c");

        var exitCode = await new Importer(options, client, Folder.Path, TextWriter.Null, TextWriter.Null).RunAsync(default);

        Assert.Equal((0, 2), (exitCode, tries));
    }

    private static string Line(JsonNode item) => item.ToJsonString();

    private static string Page(string id, string link = "") =>
        $$"""{"type": "FeatureCollection", "features": [{{TestItems.Make(id)}}], "links": [{{link}}]}""";

    private static JsonObject Catalog(params (string Rel, string Href)[] links) => new()
    {
        ["type"] = "Catalog",
        ["stac_version"] = "1.0.0",
        ["links"] = new JsonArray([.. links.Select(link => new JsonObject { ["rel"] = link.Rel, ["href"] = link.Href })]),
    };
}
