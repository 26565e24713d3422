using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Search;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Search;

/// <summary>What the programs that people point at a catalog need of a search.</summary>
public sealed class ClientTests : SearchTest
{
    [Theory]
    [InlineData(25)]
    [InlineData(3, "-spat", "2.5", "46", "4.5", "47")]
    [InlineData(10, "-where", "\"eo:cloud_cover\" < 10")]
    public async Task GDAL_pages_through_a_collection_as_OGC_API_Features(int expected, params string[] options)
    {
        await LoadAsync(Enumerable.Range(0, 25).Select(i => TestItems.Make($"s{i}", west: i).With("eo:cloud_cover", i)));
        string file = Folder.File("scenes.json");
        string source = $"OAPIF:{Service.Url}collections/{Collection}";

        await Programs.OutputAsync(
            "ogr2ogr", ["--config", "GDAL_HTTP_PROXY", "", "-f", "GeoJSON", "-oo", "PAGE_SIZE=4", .. options, file, source]);

        var features = JsonNode.Parse(await File.ReadAllTextAsync(file))!["features"]!.AsArray();
        Assert.Equal(
            Enumerable.Repeat(1, expected),
            features.CountBy(feature => (double)feature!["properties"]!["eo:cloud_cover"]!).Select(pair => pair.Value));
    }

    [Fact]
    public async Task CSV_opens_in_a_spreadsheet_with_no_formula_in_it()
    {
        await LoadAsync(
            Measured("=1+1", 12.5, 40, "preferred").With("platform", "@SUM(A1)").With("note", "a,\"b\"\nc").With("shift", -3),
            TestItems.Make("поле").With("platform", " -2+3").With("note", new JsonArray("x")));

        byte[] csv = await Client.GetByteArrayAsync(
            Url("f=csv&sortby=id&fields=platform,properties.quality:cloud_percent,note,shift,bbox"));

        Assert.Equal(
            "\uFEFFid,platform,quality:cloud_percent,note,shift,west,south,east,north\r\n"
            + "'=1+1,'@SUM(A1),12.5,\"a,\"\"b\"\"\nc\",-3,15,46,16,47\r\n"
            + "поле,' -2+3,,\"[\"\"x\"\"]\",,15,46,16,47\r\n",
            Encoding.UTF8.GetString(csv));
    }

    [Fact]
    public async Task CSV_holds_every_match_unless_limited_and_then_links_to_the_rest()
    {
        await LoadAsync(Enumerable.Range(0, 15).Select(i => TestItems.Make($"s{i}")));
        using var request = new HttpRequestMessage(HttpMethod.Get, Url("")) { Headers = { { "Accept", "text/csv" } } };
        var body = new { collections = new[] { Collection }, limit = 10 };

        using var whole = await Client.SendAsync(request);
        using var first = await Client.PostAsJsonAsync("search?f=csv", body);
        using var second = await Client.PostAsJsonAsync(first.Headers.GetValues("Link").Single().Split('<', '>')[1], body);

        string[] rows = await RowsAsync(whole);
        Assert.Equal(16, rows.Length);
        Assert.StartsWith("id,collection,datetime,platform,eo:cloud_cover,quality:status,", rows[0]);
        Assert.Equal(rows, (await RowsAsync(first)).Concat((await RowsAsync(second)).Skip(1)));
        Assert.False(second.Headers.Contains("Link"));
    }

    [Fact]
    public async Task Queryables_stand_alone_and_list_the_properties_that_scenes_have()
    {
        await LoadAsync(TestItems.Make("a").With("s2:tile", "33TWM").With("mixed", 1), TestItems.Make("b").With("mixed", "x"));

        using var response = await Client.GetAsync($"collections/{Collection}/queryables");
        var schema = (await response.Content.ReadFromJsonAsync<JsonObject>())!;

        Assert.Equal("application/schema+json", response.Content.Headers.ContentType!.MediaType);
        Assert.Equal(response.RequestMessage!.RequestUri!.ToString(), (string?)schema["$id"]);
        Assert.DoesNotContain("$ref", schema.ToJsonString());
        string[] names = ["quality:cloud_concentration", "s2:tile", "mixed"];
        Assert.Equal(["number", "string", null], names.Select(name => (string?)schema["properties"]![name]!["type"]));
    }

    [Theory]
    [InlineData("queryables", "search")]
    [InlineData("queryables/collections", "collections")]
    public async Task Every_queryable_can_be_filtered_by(string queryables, string route)
    {
        var properties = (await Client.GetJsonAsync(queryables))["properties"]!.AsObject();

        Assert.Contains("datetime", properties);
        foreach (var (name, _) in properties.Where(property => !property.Key.StartsWith("aoi:", StringComparison.Ordinal)))
        {
            await Client.GetJsonAsync($"{route}?ids={Collection}&{Filter($"\"{name}\" is null")}");
        }
    }

    [Theory]
    [InlineData("", "search", "quality:cloud_concentration")]
    [InlineData("collections/{0}", "collections/{0}/items", "s2:tile")]
    [InlineData("collections?ids={0}", "collections", "title")]
    public async Task A_link_leads_to_sortables_that_can_all_be_sorted_by(string from, string route, string offered)
    {
        await LoadAsync(TestItems.Make("a").With("s2:tile", "33TWM").With("list", new JsonArray(1)));
        var owner = await Service.Anonymous.GetJsonAsync(from.Replace("{0}", Collection));

        var schema = await Service.Anonymous.GetJsonAsync(owner.Link("http://www.opengis.net/def/rel/ogc/1.0/sortables")!);

        var properties = schema["properties"]!.AsObject();
        Assert.Contains(offered, properties);
        Assert.Equal("Time", (string?)properties["datetime"]!["title"]);
        Assert.DoesNotContain(
            properties, property => $"{property.Value!["title"]}".StartsWith("quality:", StringComparison.Ordinal));
        foreach (var (name, property) in properties)
        {
            Assert.NotEqual("array", (string?)property!["type"]);
            await Client.GetJsonAsync($"{route.Replace("{0}", Collection)}?ids=a&sortby=-{Uri.EscapeDataString(name)}");
        }
    }

    [Theory]
    [InlineData("/search")]
    [InlineData("/aggregate")]
    public async Task Every_example_in_Swagger_works(string path)
    {
        var route = (await Client.GetJsonAsync("api"))["paths"]![path]!;
        var examples = route["post"]!["requestBody"]!["content"]!["application/json"]!["examples"]!.AsObject();
        var filled = route["get"]!["parameters"]!.AsArray().Where(parameter => parameter!["example"] is not null)
            .Select(parameter => $"{parameter!["name"]}={parameter["example"]!.ToJsonString().Trim('[', ']').Replace("\"", "")}");

        Assert.NotEmpty(examples);
        await Service.Anonymous.GetJsonAsync($"{path}?{string.Join('&', filled)}");
        await Task.WhenAll(
            examples.Select(example => Service.Anonymous.PostAsJsonAsync(path, example.Value!["value"]).JsonAsync()));
    }

    [Fact]
    public async Task A_search_that_outlasts_the_time_limit_says_so_and_the_next_one_works()
    {
        await using var service = await TestCatalog.StartAsync(
            settings => settings.With(SearchOptions.TimeoutSetting, "1"), worker: false);
        await using (var connection = await service.Services.GetRequiredService<NpgsqlDataSource>().OpenConnectionAsync())
        {
            await using var block = new NpgsqlCommand("begin; lock table scenes", connection);
            await block.ExecuteNonQueryAsync();

            string cause = await service.Client.GetAsync("search").ProblemAsync(HttpStatusCode.ServiceUnavailable);

            Assert.Contains("longer than 1 s", cause);
            block.CommandText = "rollback";
            await block.ExecuteNonQueryAsync();
        }

        await Eventually.Async(() => service.Client.GetAsync("search"), response => response.IsSuccessStatusCode);
    }

    private static async Task<string[]> RowsAsync(HttpResponseMessage response)
    {
        Assert.Equal("text/csv", response.Content.Headers.ContentType!.MediaType);
        return (await response.Content.ReadAsStringAsync()).Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
    }
}
