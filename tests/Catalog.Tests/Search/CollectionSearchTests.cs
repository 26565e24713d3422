using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

public sealed class CollectionSearchTests : SearchTest
{
    [Theory]
    [InlineData("", "alps fiji open")]
    [InlineData("sortby=-id", "open fiji alps")]
    [InlineData("sortby=title", "fiji alps open")]
    [InlineData("sortby=-title", "alps fiji open")]
    [InlineData("sortby=-end_datetime", "open alps fiji")]
    [InlineData("sortby=datetime", "open fiji alps")]
    [InlineData("bbox=15.2,46.2,15.3,46.3", "alps open")]
    [InlineData("bbox=-179.5,-18,-179,-17", "fiji open")]
    [InlineData("bbox=0,-18,1,-17", "open")]
    [InlineData("""intersects={"type":"Point","coordinates":[178,-17]}""", "fiji open")]
    [InlineData("datetime=2024-06-01", "alps open")]
    [InlineData("datetime=../2015-01-01T00:00:00Z", "fiji open")]
    [InlineData("q=СНЕГ", "alps")]
    [InlineData("q=coral reefs,glacier", "alps fiji")]
    [InlineData("q=%25", "")]
    [InlineData("filter=a_contains(keywords,('glacier')) or license='CC0-1.0'", "alps fiji")]
    [InlineData("filter=summaries.gsd.0<20", "fiji")]
    [InlineData("filter=summaries.gsd.maximum=30", "alps")]
    [InlineData("""query={"license":{"eq":"CC0-1.0"}}""", "fiji")]
    public async Task Collections_are_found_by_extent_text_and_filter_and_page_in_any_order(string query, string expected)
    {
        string ids = await CreateAsync();
        var first = await Client.GetJsonAsync($"collections?limit=1&ids={ids}&{query}");

        var found = await PageWalk.ThereAndBackAsync(Client, first);

        Assert.Equal(expected, string.Join(' ', found.Select(id => id[Collection.Length..])));
        Assert.Equal(found.Count, (int)first["numberMatched"]!);
    }

    [Fact]
    public async Task A_listed_collection_is_as_its_own_route_serves_it_unless_fields_trims_it()
    {
        var whole = (await Client.GetJsonAsync($"collections?ids={Collection}"))["collections"]![0];
        var trimmed = (await Client.GetJsonAsync($"collections?ids={Collection}&fields=extent.spatial"))["collections"]![0]!;

        Assert.True(JsonNode.DeepEquals(await Client.GetJsonAsync($"collections/{Collection}"), whole));
        Assert.Equal(["extent", "id", "stac_version", "type"], trimmed.AsObject().Select(member => member.Key).Order());
        Assert.Null(trimmed["extent"]!["temporal"]);
    }

    private async Task<string> CreateAsync()
    {
        (string Name, string Json)[] collections =
        [
            ("alps", """{"title":"Снег","keywords":["glacier"]}"""),
            ("fiji", """
                {"title":"Fiji","description":"Coral Reefs","license":"CC0-1.0","summaries":{"gsd":[10]},"extent":{
                 "spatial":{"bbox":[[177,-19,0,-178,-16,10]]},
                 "temporal":{"interval":[["2010-01-01T00:00:00Z","2020-01-01T00:00:00Z"]]}}}
                """),
            ("open", """{"extent":{"spatial":{"bbox":[[-180,-90,180,90]]},"temporal":{"interval":[[null,null]]}}}"""),
        ];
        foreach (var (name, json) in collections)
        {
            var collection = JsonNode.Parse(json)!;
            collection["id"] = Collection + name;
            await Client.PostAsJsonAsync("collections", collection).JsonAsync();
        }

        await Client.LoadAsync(Collection + "alps", TestItems.Make("scene").With("gsd", 30));
        return string.Join(',', collections.Select(collection => Collection + collection.Name));
    }
}
