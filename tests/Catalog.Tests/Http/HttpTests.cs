using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Support;
using Npgsql;

namespace Catalog.Tests.Http;

public sealed partial class HttpTests : ServiceTest
{
    [Fact]
    public async Task Behind_a_proxy_every_link_has_the_public_address()
    {
        await AddScenesAsync(Client);
        using var proxied = new HttpClient { BaseAddress = Service.Url };
        proxied.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
        proxied.DefaultRequestHeaders.Add("X-Forwarded-Host", "example.org");
        proxied.DefaultRequestHeaders.Add("X-Forwarded-Prefix", "/stac");

        await AssertLinksAsync(proxied, "");
    }

    [Fact]
    public async Task A_configured_public_url_holds_whether_or_not_the_proxy_strips_its_prefix()
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_PUBLIC_URL", "https://example.org/stac/"), worker: false);
        await AddScenesAsync(catalog.Client);

        await AssertLinksAsync(catalog.Anonymous, "");
        await AssertLinksAsync(catalog.Anonymous, "stac/");
    }

    [Fact]
    public async Task Every_link_of_the_landing_page_and_a_collection_answers_with_its_stated_type()
    {
        var links = (await Client.GetJsonAsync(""))["links"]!.AsArray().Concat(
            (await Client.GetJsonAsync($"collections/{Collection}"))["links"]!.AsArray());
        foreach (var link in links)
        {
            using var response = await Client.GetAsync((string)link!["href"]!);

            Assert.True(response.IsSuccessStatusCode, $"{link["href"]}: {response.StatusCode}");
            Assert.Equal(((string)link["type"]!).Split(';')[0], response.Content.Headers.ContentType?.MediaType);
        }
    }

    [Fact]
    public async Task Other_sites_may_read_and_answers_are_compressed()
    {
        using var preflight = await Client.SendAsync(new(HttpMethod.Options, "search")
        {
            Headers = { { "Origin", "https://example.org" }, { "Access-Control-Request-Method", "POST" } },
        });
        using var answer = await Client.SendAsync(
            new(HttpMethod.Get, "search") { Headers = { { "Origin", "https://example.org" }, { "Accept-Encoding", "gzip" } } });
        using var refusal = await Client.SendAsync(
            new(HttpMethod.Get, "search?kmax=1") { Headers = { { "Origin", "https://example.org" } } });

        Assert.All(
            [preflight, answer, refusal], response =>
                Assert.Equal(["*"], response.Headers.GetValues("Access-Control-Allow-Origin")));
        Assert.Equal(["gzip"], answer.Content.Headers.ContentEncoding);
    }

    [Fact]
    public async Task Routing_errors_are_problems_too()
    {
        Assert.Contains("/nothing", await Client.GetAsync("nothing").ProblemAsync(HttpStatusCode.NotFound));
        Assert.Contains("DELETE", await Client.DeleteAsync("conformance").ProblemAsync(HttpStatusCode.MethodNotAllowed));
    }

    [Fact]
    public async Task A_statement_past_its_time_limit_is_a_503_that_says_so()
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With(Settings.Database, $"{settings.Text(Settings.Database)};Command Timeout=3"), worker: false);
        await using var source = DataSources.Create(catalog.Settings);
        await using var holder = await source.OpenConnectionAsync();
        await using var hold = new NpgsqlCommand("BEGIN; LOCK TABLE api_keys", holder) { CommandTimeout = 0 };
        await hold.ExecuteNonQueryAsync();

        var cause = await catalog.Client.GetAsync("keys").ProblemAsync(HttpStatusCode.ServiceUnavailable);

        Assert.StartsWith("The database took too long.", cause);
    }

    [Fact]
    public async Task A_503_for_the_storage_says_what_is_wrong_with_it()
    {
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        Directory.Delete(new DataFolder(catalog.Settings).Files, recursive: true);

        var cause = await catalog.Client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);

        Assert.Matches("file storage.* mounted", cause);
    }

    private async Task AddScenesAsync(HttpClient client)
    {
        var mask = TestMasks.Write(Folder.File("m.tif"), (_, _) => 1, size: 20);
        await client.UploadAsync(Collection, ("mask", mask), ("mask_format", "fmask"), ("id", "a"), ("datetime", "2025-01-01"))
            .JsonAsync();
        await client.LoadAsync(Collection, TestItems.Make("b"));
    }

    private async Task AssertLinksAsync(HttpClient client, string prefix)
    {
        var own = $"collections/{Collection}";
        string[] lists = [$"{own}/items?limit=1", $"search?collections={Collection}&limit=1", $"collections?ids={Collection}"];
        foreach (var path in (string[])["", own, $"{own}/items/a", .. lists])
        {
            var json = await client.GetStringAsync(prefix + path);

            Assert.NotNull(JsonNode.Parse(json));
            Assert.NotEmpty(Hrefs().Matches(json));
            Assert.All(Hrefs().Matches(json), href => Assert.StartsWith("https://example.org/stac/", href.Groups[1].Value));
        }
    }

    [GeneratedRegex("\"href\":\"([^\"]*)\"")]
    private static partial Regex Hrefs();
}
