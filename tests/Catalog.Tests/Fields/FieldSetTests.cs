using System.Net;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using Catalog.Tests.Boundaries;
using Catalog.Tests.Support;

namespace Catalog.Tests.Fields;

public class FieldSetTests
{
    [Fact]
    public async Task An_uploaded_Shapefile_comes_back_as_GeoJSON_with_its_names()
    {
        var catalog = await TestCatalog.SharedAsync();
        var file = SampleFiles.Shapefile(TextDecoder.CodePage("1250").GetBytes("Čebelnjak"), prj: null);
        var form = new MultipartFormDataContent { { new ByteArrayContent(file), "file", "farm.zip" } };

        var set = await catalog.Client.PostAsync($"fields/Kmetija {TestCatalog.NewId()}%25?crs=32633&encoding=cp1250", form)
            .JsonAsync(HttpStatusCode.Created);

        var field = (await catalog.Anonymous.GetJsonAsync(set.Link("items")!))["features"]![0]!;
        Assert.Equal("""{"NAME":"Čebelnjak"}""", Unescaped(field["properties"]!["attributes"]!));
        Assert.Equal(1, (double)field["properties"]!["hectares"]!, 0.002);
        Assert.Equal(15, (double)set["bbox"]![0]!, 1e-6);
    }

    [Fact]
    public async Task A_set_is_replaced_only_on_purpose_and_only_by_a_good_file()
    {
        var catalog = await TestCatalog.SharedAsync();
        var url = $"fields/{TestCatalog.NewId()}";
        await catalog.Client.PutAsync(url, Farm.FileOf(("old", Farm.North), ("older", Farm.South))).JsonAsync(
            HttpStatusCode.Created);

        await catalog.Client.PostAsync(url, Farm.FileOf(("new", Farm.North))).ProblemAsync(HttpStatusCode.Conflict);
        await catalog.Client.PutAsync(url, new StringContent("{")).ProblemAsync();
        await catalog.Anonymous.PutAsync(url, Farm.FileOf(("new", Farm.North))).ProblemAsync(HttpStatusCode.Unauthorized);
        Assert.Equal(["old", "older"], Names(await catalog.Client.GetJsonAsync(url)));

        await catalog.Client.PutAsync(url, Farm.FileOf(("new", Farm.North))).JsonAsync(HttpStatusCode.OK);
        Assert.Equal(["new"], Names(await catalog.Client.GetJsonAsync(url)));

        await catalog.Client.DeleteAsync(url).JsonAsync(HttpStatusCode.NoContent);
        await catalog.Client.GetAsync($"{url}/timeline").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task Fields_are_found_by_part_of_their_name_a_page_at_a_time()
    {
        var client = (await TestCatalog.SharedAsync()).Client;
        var url = $"fields/{TestCatalog.NewId()}";
        await client.PutAsync(url, Farm.FileOf(("Поле 1", Farm.North), ("Луг", Farm.North), ("Дальнее поле", Farm.South)))
            .JsonAsync();

        var first = await client.GetJsonAsync($"{url}?q=ПОЛЕ&limit=1");
        var second = await client.GetJsonAsync(first.Link("next")!);

        Assert.Equal(["Поле 1", "Дальнее поле"], [.. Names(first), .. Names(second)]);
        Assert.Equal((2, null), ((int)second["numberMatched"]!, second.Link("next")));
    }

    [Fact]
    public async Task Anyone_can_turn_a_small_file_into_a_search_area()
    {
        var client = (await TestCatalog.SharedAsync()).Anonymous;
        using var large = new HttpRequestMessage(HttpMethod.Post, "boundaries")
        {
            Content = new ByteArrayContent(new byte[6 << 20]),
        };
        large.Headers.ExpectContinue = true;

        var answer = await client.PostAsync("boundaries", new ByteArrayContent(await SampleFiles.GeoPackageAsync()))
            .JsonAsync();

        Assert.Equal(("Polygon", "Zgornja njiva"), ((string?)answer["area"]!["type"], Names(answer).Single()));
        Assert.Contains("5 MB", await client.SendAsync(large).ProblemAsync(HttpStatusCode.RequestEntityTooLarge));
    }

    private static string Unescaped(JsonNode json) =>
        json.ToJsonString(new() { Encoder = Domain.Items.StacJson.WriterOptions.Encoder });

    private static List<string> Names(JsonNode page) =>
        [.. page.ArrayAt("features").Select(field => (string)field["properties"]!["name"]!)];
}
