using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

/// <summary>It has no worker, so nothing that is saved or followed here is ever contacted.</summary>
public sealed class CatalogWithoutWorker : IAsyncLifetime
{
    internal TestCatalog Service { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Service = await TestCatalog.StartAsync(worker: false);

    public ValueTask DisposeAsync() => Service.DisposeAsync();
}

public class SourceApiTests(CatalogWithoutWorker catalog) : IClassFixture<CatalogWithoutWorker>
{
    private const string Api = "\"url\": \"https://stac.test/v1\"";

    private readonly HttpClient _client = catalog.Service.Client;
    private readonly string _name = TestCatalog.NewId();

    [Theory]
    [InlineData("", "url must be")]
    [InlineData("'url': 'https://me:hunter2@stac.test'", "no login before its host")]
    [InlineData("'url': 'https://stac.test/v1/collections/l2a'", "root of a STAC API")]
    [InlineData("'preset': 'earthsearch'", "earth-search, planetary-computer")]
    [InlineData($"{Api}, 'allow': ['/etc']", "Only CATALOG_FETCH_ALLOW can allow a folder")]
    [InlineData($"{Api}, 'allow': ['https://a.test?key=hunter2']", "no query and no login")]
    [InlineData($"{Api}, 'allow': 'https://a.test'", "a list of texts")]
    [InlineData($"{Api}, 'max_connections': 0", "from 1 to 64")]
    [InlineData($"{Api}, 'mask_format': 'clouds'", "is not a mask format")]
    [InlineData($"{Api}, 'auth': {{'token': 'hunter2'}}", "auth.type is one of")]
    [InlineData($"{Api}, 'auth': {{'type': 'bearer', 'tokn': 'hunter2'}}", "'tokn' is unknown. auth may have")]
    [InlineData($"{Api}, 'auth': {{'type': 'bearer', 'token': 'Bearer hunter2'}}", "Give the value alone")]
    [InlineData($"{Api}, 'auth': {{'type': 'none', 'password': 'hunter2'}}", "does not go with the type none")]
    [InlineData($"{Api}, 'auth': {{'type': 's3', 'secret_key': 'hunter2'}}", "auth.access_key is missing")]
    [InlineData($"{Api}, 'auth': {{'type': 's3', 'region': 'evil.test/'}}", "a name like us-west-2")]
    [InlineData("'preset': 'nasa-hls'", "urs.earthdata.nasa.gov")]
    [InlineData("'preset': 'usgs'", "costs money")]
    [InlineData("'preset': 'copernicus', 'auth': {'password': 'hunter2'}", "auth.username is missing")]
    public async Task A_wrong_source_is_refused_with_the_cause_and_without_its_secret(string members, string cause)
    {
        var problem = await PutAsync(members).ProblemAsync();

        Assert.Contains(cause, problem);
        Assert.DoesNotContain("hunter2", problem);
    }

    [Fact]
    public async Task A_source_shows_only_the_names_of_its_secrets_and_only_to_an_admin()
    {
        var saved = await PutAsync(
            """
            'url': 'https://stac.test/v1/?access_token=hunter2',
            'auth': {'type': 'oidc', 'token_url': 'https://id.test/token?code=hunter2', 'client_id': 'public',
                     'username': 'hunter2', 'password': 'hunter2'}
            """).JsonAsync(HttpStatusCode.Created);

        Assert.Equal("""["username","password","url_query","token_url_query"]""", saved["secrets"]!.ToJsonString());
        Assert.Equal(("https://stac.test/v1", 16), ((string)saved["url"]!, (int)saved["max_connections"]!));
        Assert.DoesNotContain("hunter2", $"{saved}{await _client.GetStringAsync("sources")}");
        await catalog.Service.Anonymous.GetAsync($"sources/{_name}").ProblemAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task Keys_choose_the_presets_s3_sign_in_and_a_pasted_line_break_does_no_harm()
    {
        var saved = await PutAsync(@"'preset': 'copernicus', 'auth': {'access_key': 'a\n', 'secret_key': ' b'}").JsonAsync();

        Assert.Equal(
            """{"type":"s3","endpoint":"https://eodata.dataspace.copernicus.eu","region":"default"}""",
            saved["auth"]!.ToJsonString());
        Assert.Equal(4, (int)saved["max_connections"]!);
    }

    [Fact]
    public async Task Requester_pays_warns_where_it_costs_money_and_nowhere_else()
    {
        Assert.Empty((await PutAsync("'preset': 'earth-search'").JsonAsync())["warnings"]!.AsArray());
        Assert.Contains("needs a login", await FollowAsync(_name, "landsat-c2-l2").ProblemAsync());

        var saved = await PutAsync("'preset': 'earth-search', 'auth': {'access_key': 'a', 'secret_key': 'b'}").JsonAsync();

        Assert.Contains("costs money", $"{saved["warnings"]}");
        Assert.Contains("costs money", $"{(await FollowAsync(_name, "landsat-c2-l2").JsonAsync())["warnings"]}");
        Assert.Empty((await FollowAsync(_name, "sentinel-2-l2a").JsonAsync())["warnings"]!.AsArray());
    }

    [Fact]
    public async Task Following_a_preset_saves_it_unless_it_needs_a_login()
    {
        await FollowAsync("de-africa", "s2_l2a").JsonAsync(HttpStatusCode.Accepted);
        Assert.Equal("af-south-1", (string?)(await _client.GetJsonAsync("sources/de-africa"))["auth"]!["region"]);

        Assert.Contains("`catalog sources add nasa-hls`", await FollowAsync("nasa-hls", "HLSS30_2.0").ProblemAsync());
        Assert.Contains("is not saved", await _client.GetAsync("sources/nasa-hls").ProblemAsync(HttpStatusCode.NotFound));
        Assert.Contains("earth-search", await FollowAsync("nowhere", "c").ProblemAsync(HttpStatusCode.NotFound));
    }

    [Fact]
    public async Task Two_sources_of_one_collection_get_one_of_ours_each_and_following_again_changes_nothing_else()
    {
        await PutAsync(Api).JsonAsync();
        await _client.PutAsJsonAsync($"sources/{_name}b", new { url = "https://other.test" }).JsonAsync();
        var first = await FollowAsync(_name, _name).JsonAsync();
        var second = await FollowAsync($"{_name}b", _name).JsonAsync();

        Assert.Equal((_name, $"{_name}b-{_name}"), ((string)first["collection"]!, (string)second["collection"]!));
        Assert.Equal((string?)second["id"], (string?)(await FollowAsync($"{_name}b", _name).JsonAsync())["id"]);
        Assert.Empty((await _client.GetJsonAsync("harvests"))["harvests"]!.AsArray());

        await _client.DeleteAsync($"sources/{_name}").JsonAsync(HttpStatusCode.NoContent);
        await _client.GetAsync($"follows/{first["id"]}").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Theory]
    [InlineData("since", null, "since is missing")]
    [InlineData("since", "'March'", "is not a date")]
    [InlineData("until", "'2025-02-01'", "until is before since")]
    [InlineData("bbox", null, "either field_set or bbox")]
    [InlineData("bbox", "[1, 95, 2, 96]", "bbox")]
    [InlineData("bbox", "[16, 46, 15, 47]", "round the Earth")]
    [InlineData("field_set", "'farm'", "either field_set or bbox")]
    [InlineData("every_minutes", "0", "at least 1")]
    [InlineData("collection", "'a/b'", "slash")]
    public async Task A_wrong_follow_is_refused_and_saves_no_source(string member, string? value, string cause)
    {
        var request = Request("dea-australia", "c");
        request[member] = value is null ? null : JsonNode.Parse(value.Replace('\'', '"'));

        Assert.Contains(cause, await _client.PostAsJsonAsync("follows", request).ProblemAsync());
        await _client.GetAsync("sources/dea-australia").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_follow_stays_out_of_the_collection_that_a_harvest_fills()
    {
        await PutAsync(Api).JsonAsync();
        var collection = await _client.NewCollectionAsync();
        await catalog.Service.Settings.SqlAsync($"""
            INSERT INTO harvests (id, collection_id, url, every_minutes, next_run_at, stored, failed, errors)
            VALUES ('{_name}', '{collection}', 'https://other.test', 60, now(), 0, 0, ARRAY[]::text[])
            """);

        var follow = await FollowAsync(_name, collection).JsonAsync();

        await _client.DeleteAsync($"harvests/{_name}").JsonAsync(HttpStatusCode.NoContent);
        Assert.Equal($"{_name}-{collection}", (string?)follow["collection"]);
    }

    [Fact]
    public async Task A_follow_may_cross_180_and_warns_of_a_season_that_has_not_begun()
    {
        await PutAsync(Api).JsonAsync();
        var request = Request(_name, _name);
        request["bbox"] = new JsonArray(179, -17, -179, -16);
        request["since"] = "2205-03-01";

        var follow = await _client.PostAsJsonAsync("follows", request).JsonAsync();

        Assert.Contains("2205-03-01, is yet to come", $"{follow["warnings"]}");
    }

    private static JsonObject Request(string source, string collection) => new()
    {
        ["source"] = source,
        ["source_collection"] = collection,
        ["bbox"] = new JsonArray(15, 46, 16, 47),
        ["since"] = "2025-03-01",
    };

    private Task<HttpResponseMessage> FollowAsync(string source, string collection) =>
        _client.PostAsJsonAsync("follows", Request(source, collection));

    private Task<HttpResponseMessage> PutAsync(string members) =>
        _client.PutAsync($"sources/{_name}", new StringContent($"{{{members.Replace('\'', '"')}}}"));
}
