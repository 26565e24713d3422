using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

public sealed class ParameterTests : SearchTest
{
    [Theory]
    [InlineData("p_max=15&k_max=45", "clear corner edge")]
    [InlineData("p_min=11&p_max=11", "corner strewn")]
    [InlineData("k_min=45", "edge overcast strewn")]
    [InlineData("p_min=0", "clear corner edge overcast strewn")]
    [InlineData("usable=true", "clear corner edge")]
    [InlineData("usable=false", "overcast strewn")]
    [InlineData("ids=strewn,unmeasured,nowhere", "strewn unmeasured")]
    [InlineData("ids=strewn,corner&k_max=45", "corner")]
    public async Task Bounds_on_P_and_K_are_inclusive_and_never_match_an_unmeasured_scene(string query, string expected)
    {
        await LoadAsync(
            Measured("clear", 0, 0, "preferred"),
            Measured("corner", 11, 20, "preferred"),
            Measured("edge", 15, 45, "preferred"),
            Measured("strewn", 11, 80, "scattered"),
            Measured("overcast", 100, 100, "cloudy"),
            TestItems.Make("unmeasured").With("eo:cloud_cover", 0));

        Assert.Equal(expected, await MatchesAsync(query));
    }

    [Theory]
    [InlineData("bbox=178,-5,-178,5", "across east west")]
    [InlineData("bbox=178,-5,182,5", "across east west")]
    [InlineData("bbox=-178,-5,178,5", "east greenwich")]
    [InlineData("bbox=-10,-5,10,5", "greenwich")]
    [InlineData("bbox=0.5,0.5,0.5,0.5", "greenwich")]
    [InlineData("bbox=178,-5,-100,-178,5,100", "across east west")]
    [InlineData("bbox=178,-5,100,-178,5,200", "")]
    [InlineData("bbox=30,89,31,89.5", "pole")]
    [InlineData("bbox=30,60,31,70", "")]
    [InlineData("bbox=-180,-90,180,90", "across east greenwich pole west")]
    [InlineData("""intersects={"type":"Point","coordinates":[-179.9,3.5]}""", "across")]
    [InlineData("""intersects={"type":"Polygon","coordinates":[[[179,3],[-179,3],[-179,5],[179,5],[179,3]]]}""", "across")]
    [InlineData(
        """intersects={"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[0.5,0.5]},"""
        + """{"type":"LineString","coordinates":[[178.5,-1],[178.5,1]]}]}""",
        "east greenwich")]
    public async Task An_area_matches_only_where_the_scene_is_across_180_degrees_and_at_the_pole(string query, string expected)
    {
        await LoadAsync(
            TestItems.Make("greenwich", west: 0, south: 0),
            TestItems.Make("east", west: 178, south: 0),
            TestItems.Make("west", west: -179.5, south: 0),
            Shaped("across", TestItems.Box(179.5, 3, -179.5, 4)),
            Shaped(
                "pole", JsonNode.Parse("""{"type":"Polygon","coordinates":[[[-135,85],[-45,85],[45,85],[135,85],[-135,85]]]}""")),
            Shaped("nowhere", null));

        Assert.Equal(expected, await MatchesAsync(query));
    }

    [Theory]
    [InlineData("2020-05-01", "first last year")]
    [InlineData("2020-04-30/2020-05-01", "before first last year")]
    [InlineData("2020-05-02t00:00:00z/", "after year")]
    [InlineData("../2020-05-01T03:00:00%2B03:00", "before first year")]
    [InlineData("2020-05-01T00:00:00Z", "first year")]
    [InlineData("2020-12-31/..", "year")]
    [InlineData("2021-01-01/..", "")]
    [InlineData("0001-01-01/9999-12-31", "after before first last year")]
    public async Task Dates_are_whole_UTC_days_and_a_scene_with_a_span_matches_throughout_it(string datetime, string expected)
    {
        await LoadAsync(
            TestItems.Make("before", "2020-04-30T23:59:59.999999Z"),
            TestItems.Make("first", "2020-05-01T00:00:00Z"),
            TestItems.Make("last", "2020-05-01T23:59:59.999999Z"),
            TestItems.Make("after", "2020-05-02T00:00:00Z"),
            Span("year", "2020-01-01T00:00:00Z", "2020-12-31T12:00:00Z"));

        Assert.Equal(expected, await MatchesAsync($"datetime={datetime}"));
        Assert.Equal(expected, await MatchesAsync($"datetime={datetime}&bbox=15,46,16,47"));
    }

    [Fact]
    public async Task A_scene_longer_than_any_before_it_is_found_at_once()
    {
        await LoadAsync(TestItems.Make("instant", "2020-05-01T00:00:00Z"));
        Assert.Equal("instant", await MatchesAsync("datetime=2020-05-01"));

        await LoadAsync(Span("age", "1500-01-01T00:00:00Z", "2020-05-01T00:00:00Z"));

        Assert.Equal("age instant", await MatchesAsync("datetime=2020-05-01"));
        Assert.Equal("age instant", await MatchesAsync("datetime=2020-05-01&bbox=15,46,16,47"));
    }

    [Fact]
    public async Task A_small_area_finds_its_scenes_on_every_day_before_and_after_1970()
    {
        DateTime[] days = [.. Enumerable.Range(-130, 260).Select(day => DateTime.UnixEpoch.AddDays(day))];
        await LoadAsync(days.Select(day => TestItems.Make($"{day:yyyy-MM-dd}", $"{day:s}Z")));

        foreach (int day in new[] { 0, 1, 2, 3, 129, 130, 131, 257, 258, 259 })
        {
            Assert.Equal($"{days[day]:yyyy-MM-dd}", await MatchesAsync($"bbox=15,46,16,47&datetime={days[day]:yyyy-MM-dd}"));
        }
    }

    [Theory]
    [InlineData("""{"gsd":{"gte":10,"lt":30}}""", "s2")]
    [InlineData("""{"platform":{"neq":"sentinel-2a"}}""", "l8 odd")]
    [InlineData("""{"properties.platform":{"in":["landsat-8","other"]}}""", "l8")]
    [InlineData("""{"platform":{"startsWith":"sentinel-"}}""", "s2")]
    [InlineData("""{"platform":{"endsWith":"%"}}""", "odd")]
    [InlineData("""{"platform":{"contains":"_"}}""", "odd")]
    [InlineData("""{"gsd":{"eq":null}}""", "odd")]
    [InlineData("""{"gsd":{"lt":"20"}}""", "s2")]
    [InlineData("""{"instruments":{"in":["tirs","msi"]}}""", "odd")]
    [InlineData("""{"path":{"eq":"190"}}""", "l8 s2")]
    public async Task The_query_extension_filters(string query, string expected)
    {
        await LoadAsync(
            TestItems.Make("s2").With("platform", "sentinel-2a").With("gsd", 10).With("path", 190),
            TestItems.Make("l8").With("platform", "landsat-8").With("gsd", 30).With("path", "190"),
            TestItems.Make("odd").With("platform", "sentinel_100%").With("instruments", new JsonArray("oli", "tirs")));

        Assert.Equal(expected, await MatchesAsync($"query={Uri.EscapeDataString(query)}"));
    }

    [Theory]
    [InlineData("kmax=45", "kmax")]
    [InlineData("filter=nearly(gsd,10)", "nearly")]
    [InlineData("filter=eo:cloud_cover<'ten'", "eo:cloud_cover")]
    [InlineData("filter=quality:cloud_persent<10", "quality:cloud_persent")]
    [InlineData("f=xlsx", "xlsx")]
    public async Task What_cannot_be_applied_is_a_400_that_names_it(string query, string named)
    {
        Assert.Contains(named, await Client.GetAsync(Url(query)).ProblemAsync());
        Assert.Contains(named, await Client.GetAsync($"collections/{Collection}/items?{query}").ProblemAsync());
    }

    [Theory]
    [InlineData("search", """{"kmax":45}""", "kmax")]
    [InlineData("search", """{"p_max":1,"p_max":99}""", "more than once")]
    [InlineData("search", """{"p_max":"15"}""", "p_max")]
    [InlineData("search", """{"ids":["\ud800"]}""", "Unicode")]
    [InlineData("search", """{"\ud800":1}""", "Unicode")]
    [InlineData("search", """{"fields":{"include":[],"include":[]},"limit":1}""", "more than once")]
    [InlineData("search", "[]", "object")]
    [InlineData("search", "{", "not valid JSON")]
    [InlineData("search?p_max=15", "{}", "p_max")]
    public async Task Nothing_in_a_POST_is_ignored(string url, string body, string named) =>
        Assert.Contains(named, await Service.Anonymous.PostAsync(url, new StringContent(body)).ProblemAsync());

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task A_body_saved_with_a_byte_order_mark_is_read(string encoding)
    {
        await LoadAsync(TestItems.Make("поле"), TestItems.Make("other"));
        byte[] body = Encoding.GetEncoding(encoding).GetBytes(
            $"\uFEFF{{\"collections\":[\"{Collection}\"],\r\n\"ids\":[\"поле\"]}}\r\n");

        Assert.Equal(["поле"], (await Client.PostAsync("search", new ByteArrayContent(body)).JsonAsync()).Ids());
    }

    [Fact]
    public async Task Odd_ids_are_found_and_their_links_lead_back_to_them()
    {
        string[] ids = ["a b", "50%25", "a+b&c=d#?", "сцена", "it's \"x\""];
        await LoadAsync(ids.Select(id => TestItems.Make(id)));

        Assert.Equal(
            ids.Order(StringComparer.Ordinal),
            await FindAsync($"limit=1&sortby=id&ids={Uri.EscapeDataString(string.Join(',', ids))}"));
        foreach (var item in (await Client.GetJsonAsync(Url(""))).AsObject()["features"]!.AsArray())
        {
            Assert.True(JsonNode.DeepEquals(item, await Client.GetJsonAsync(item!.Link("self")!)));
        }
    }

    [Theory]
    [InlineData("search?limit=1&collections={0}")]
    [InlineData("collections/{0}/items?limit=1")]
    [InlineData("collections?ids={0}")]
    [InlineData("collections/{0}/aggregate")]
    public async Task Every_link_is_right_behind_a_proxy_with_a_path_prefix(string route)
    {
        await LoadAsync(TestItems.Make("a"), TestItems.Make("b"));
        using var request = new HttpRequestMessage(HttpMethod.Get, route.Replace("{0}", Collection))
        {
            Headers =
                { { "X-Forwarded-Proto", "https" }, { "X-Forwarded-Host", "maps.example" }, { "X-Forwarded-Prefix", "/stac" } },
        };

        var page = await Client.SendAsync(request).JsonAsync();

        Assert.StartsWith($"https://maps.example/stac/{route.Replace("{0}", Collection)}", page.Link("self"));
        Assert.DoesNotContain("127.0.0.1", page.ToJsonString());
    }

    [Fact]
    public async Task The_items_of_a_collection_are_only_its_own()
    {
        await LoadAsync(TestItems.Make("mine"));
        string other = await Client.NewCollectionAsync();
        await Client.LoadAsync(other, TestItems.Make("theirs"));

        Assert.Equal(["mine"], (await Client.GetJsonAsync($"collections/{Collection}/items")).Ids());
        Assert.Equal("mine theirs", await MatchesAsync($"collections={other}"));
        await Client.GetAsync($"collections/{Collection}/items?collections={other}").ProblemAsync();
        await Client.GetAsync("collections/no-such/items").ProblemAsync(HttpStatusCode.NotFound);
    }
}
