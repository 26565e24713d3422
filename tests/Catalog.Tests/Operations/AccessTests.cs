using System.Net;
using System.Net.Http.Json;
using Catalog.Cli.Keys;
using Catalog.Tests.Support;

namespace Catalog.Tests.Operations;

public sealed class AccessTests
{
    [Theory]
    [InlineData(null, 200, 401, 401)]
    [InlineData("read", 200, 403, 403)]
    [InlineData("write", 200, 201, 403)]
    [InlineData("admin", 200, 201, 200)]
    public async Task Each_scope_allows_what_it_names_and_no_more(string? scope, int read, int write, int admin)
    {
        var catalog = await TestCatalog.SharedAsync();
        using var client = ClientOf(catalog, scope is null ? "catalog_wrong" : await NewKeyAsync(catalog, scope));

        Assert.Equal(read, await StatusAsync(client, "search?limit=1"));
        Assert.Equal(write, (int)(await client.PostAsJsonAsync("collections", new { id = TestCatalog.NewId() })).StatusCode);
        Assert.Equal((admin, admin), (await StatusAsync(client, "keys"), await StatusAsync(client, "jobs")));
        Assert.Equal(scope is null ? 401 : 200, await StatusAsync(client, "keys/current"));
    }

    [Fact]
    public async Task A_key_is_shown_once_stored_hashed_and_dead_as_soon_as_it_is_revoked()
    {
        var (catalog, name) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        var secret = (await catalog.RunAsync(KeysCommand.Create(), "create", name, "--scope", "write")).Output.Trim();
        using var client = ClientOf(catalog, secret);

        Assert.Equal($$"""{"name":"{{name}}","scope":"write"}""", await client.GetStringAsync("keys/current"));
        Assert.Matches($"write .* {name}", (await catalog.RunAsync(KeysCommand.Create(), "list")).Output);
        Assert.DoesNotContain(secret[^20..], await catalog.Client.GetStringAsync("keys"));
        var row = $"SELECT k::text || encode(hash, 'escape') FROM api_keys k WHERE name = '{name}'";
        Assert.DoesNotContain(secret[^20..], await catalog.Settings.SqlAsync(row));
        await catalog.Client.PostAsJsonAsync("keys", new { name, scope = "read" }).ProblemAsync(HttpStatusCode.Conflict);

        await catalog.RunAsync(KeysCommand.Create(), "revoke", name);
        Assert.Equal(401, await StatusAsync(client, "keys/current"));
    }

    [Theory]
    [InlineData("main", "read", "reserved")]
    [InlineData("two words", "read", "letter or digit")]
    [InlineData(null, "read", "letter or digit")]
    [InlineData("fine", "anyone", "read, write or admin")]
    public async Task A_key_needs_a_plain_name_and_a_known_scope(string? name, string scope, string cause) =>
        Assert.Contains(
            cause, await (await TestCatalog.SharedAsync()).Client.PostAsJsonAsync("keys", new { name, scope }).ProblemAsync());

    [Fact]
    public async Task A_private_catalog_shows_nothing_but_its_health_without_a_key()
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_PRIVATE", "true"), worker: false);
        using var reader = ClientOf(catalog, await NewKeyAsync(catalog, "read"));

        foreach (var path in (string[])["search", "collections", "aggregate", "queryables", "metrics", "reprocess"])
        {
            Assert.Equal((401, 200), (await StatusAsync(catalog.Anonymous, path), await StatusAsync(reader, path)));
        }

        await catalog.Anonymous.PostAsJsonAsync("search", new { }).ProblemAsync(HttpStatusCode.Unauthorized);
        Assert.Equal(200, await StatusAsync(catalog.Anonymous, "health/ready"));
    }

    [Theory]
    [InlineData(null, 429)]
    [InlineData("127.0.0.0/8", 200)]
    public async Task Each_key_and_each_address_has_a_rate_limit_of_its_own(string? proxies, int forwardedStatus)
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_RATE_LIMIT", "3").With("CATALOG_TRUSTED_PROXIES", proxies), worker: false);
        using var reader = ClientOf(catalog, await NewKeyAsync(catalog, "read"));

        Assert.Equal([200, 200, 200, 429], await FourStatusesAsync(catalog.Anonymous));
        Assert.Equal([200, 200, 200, 429], await FourStatusesAsync(reader));
        Assert.Equal([200, 200, 200, 200], await FourStatusesAsync(catalog.Client));
        var refused = reader.GetAsync("conformance");
        Assert.Contains("3 requests in a minute", await refused.ProblemAsync(HttpStatusCode.TooManyRequests));
        Assert.NotNull((await refused).Headers.RetryAfter);
        Assert.Equal(200, await StatusAsync(catalog.Anonymous, "health/live"));

        catalog.Anonymous.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.7");
        Assert.Equal(forwardedStatus, await StatusAsync(catalog.Anonymous, "conformance"));
    }

    private static async Task<List<int>> FourStatusesAsync(HttpClient client) =>
        await AsyncEnumerable.Range(0, 4).Select(async (_, _, _) => await StatusAsync(client, "conformance")).ToListAsync();

    private static async Task<int> StatusAsync(HttpClient client, string path)
    {
        using var response = await client.GetAsync(path);
        return (int)response.StatusCode;
    }

    private static HttpClient ClientOf(TestCatalog catalog, string key) =>
        new() { BaseAddress = catalog.Url, DefaultRequestHeaders = { Authorization = new("Bearer", key) } };

    private static async Task<string> NewKeyAsync(TestCatalog catalog, string scope) =>
        (string)(await catalog.Client.PostAsJsonAsync("keys", new { name = TestCatalog.NewId(), scope }).JsonAsync())["key"]!;
}
