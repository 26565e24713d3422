using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using Catalog.Api.Access;
using Catalog.Cli.Keys;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Access;
using Catalog.Testing;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Time.Testing;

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

    [Fact]
    public async Task Made_up_keys_past_the_limit_cost_no_look_up_and_hinder_neither_valid_keys_nor_revocation()
    {
        await using var other = await TestCatalog.StartAsync(settings => settings.With("CATALOG_RATE_LIMIT", "3"), worker: false);
        await using var flooded = await TestCatalog.StartAsync(_ => other.Settings, worker: false);
        var secret = await NewKeyAsync(other, "read");
        await CountLookUpsAsync(flooded);

        var clock = Stopwatch.StartNew();
        for (var request = 0; request < 200; request++)
        {
            using var stranger = ClientOf(flooded, ApiKey.NewSecret());
            Assert.Equal(request < 3 ? 200 : 429, await StatusAsync(stranger, "conformance"));
        }

        // One for each request within the limit, and one listing a second.
        Assert.InRange(await LookUpsAsync(flooded), 3, 3 + 1 + (int)clock.Elapsed.TotalSeconds);

        using var reader = ClientOf(flooded, secret);
        var name = (await reader.GetJsonAsync("keys/current"))["name"];
        await other.Client.DeleteAsync($"keys/{name}").JsonAsync();
        Assert.Equal(401, await StatusAsync(reader, "keys/current"));
        using var newcomer = ClientOf(flooded, await NewKeyAsync(flooded, "read"));
        Assert.Equal([200, 200, 200, 429], await FourStatusesAsync(newcomer));
    }

    [Fact]
    public async Task A_key_that_another_api_has_made_gets_its_own_limit_within_a_second()
    {
        var catalog = await TestCatalog.SharedAsync();
        var time = new FakeTimeProvider();
        var keys = new KeyRing(catalog.Services.GetRequiredService<IOptions<AccessOptions>>(), time);
        await using var request = catalog.Services.CreateAsyncScope();
        Assert.Equal(Caller.Anonymous, await keys.NameAsync(ApiKey.NewSecret(), request.ServiceProvider));
        var secret = await NewKeyAsync(catalog, "read");

        time.Advance(TimeSpan.FromMilliseconds(999));
        Assert.Equal(Caller.Anonymous, await keys.NameAsync(secret, request.ServiceProvider));
        time.Advance(TimeSpan.FromMilliseconds(1));
        Assert.NotEqual(Caller.Anonymous, await keys.NameAsync(secret, request.ServiceProvider));
    }

    [Fact]
    public void An_empty_key_file_stops_the_start()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.File("api-key"), "\n");

        var error = Assert.Throws<SettingException>(() => AccessOptions.From(Settings.Empty.With(Settings.Data, folder.Path)));
        Assert.Contains("api-key is empty", error.Message);
    }

    /// <summary>Puts a view in the table's place, which advances a sequence once for each query.</summary>
    private static Task<string?> CountLookUpsAsync(TestCatalog catalog) => catalog.Settings.SqlAsync(
        """
        CREATE SEQUENCE look_ups;
        ALTER TABLE api_keys RENAME TO counted_keys;
        CREATE VIEW api_keys AS SELECT * FROM counted_keys WHERE (SELECT nextval('look_ups')) > 0
        """);

    private static async Task<int> LookUpsAsync(TestCatalog catalog) =>
        int.Parse((await catalog.Settings.SqlAsync("SELECT last_value FROM look_ups"))!, provider: null);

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
