using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;

namespace Catalog.Domain.Tests.Search;

public sealed class SceneSearchTests
{
    private const string Item = """
        {"type":"Feature","id":"a","geometry":null,"assets":{"red":{"href":"r"},"nir":{"href":"n"}},
         "properties":{"datetime":"d","gsd":10,"nested":{"id":1}}}
        """;

    [Fact]
    public void A_query_string_and_a_body_make_the_same_search()
    {
        var get = FromQuery(
            "collections=a&collections=b&bbox=178,-5,-178,5&datetime=2024-05-01/..&p_max=15&k_min= 1.5&usable=True&count=true"
            + "&sortby= gsd,-properties.datetime&limit=7&filter=platform='x'&query={\"gsd\":{\"lt\":20}}&ids=");
        var post = SceneSearch.FromJson(JsonElement.Parse("""
            {"collections":"a, b","bbox":[178,-5,-178,5],"datetime":"2024-05-01/..","p_max":15,"k_min":1.5,"usable":true,
             "count":true,"sortby":[{"field":"gsd"},{"field":"datetime","direction":"desc"}],"limit":7,"ids":null,
             "filter":{"op":"=","args":[{"property":"platform"},"x"]},"query":{"gsd":{"lt":20}}}
            """));

        Assert.All([get, post], search =>
        {
            Assert.Equal(["a", "b"], search.Collections);
            Assert.Empty(search.Ids);
            Assert.Equal((40, 7, true), (search.Area!.Area, search.Limit, search.Count));
            Assert.Equal(new TimeRange(new DateTime(2024, 5, 1), null), search.Period);
            Assert.Equal([("gsd", false), ("datetime", true)], search.Sort.Select(key => (key.Property.Name, key.Descending)));
            Assert.Equal(
                "and(<=(quality:cloud_percent, 15), >=(quality:cloud_concentration, 1.5), =(quality:suitability, 'preferred'), "
                + "=(platform, 'x'), true, <(gsd, 20))",
                search.Filter!.ToString());
        });
    }

    [Theory]
    [InlineData("kmax=45", "kmax", "Did you mean 'k_max'?")]
    [InlineData("p_max=15&p_max=20", "p_max", "more than once")]
    [InlineData("p_max=12,5", "p_max", "12.5")]
    [InlineData("p_max=NaN", "p_max", "number")]
    [InlineData("p_max=150", "p_max", "0 to 100")]
    [InlineData("k_min=50&k_max=40", "k_min", "greater")]
    [InlineData("usable=yes", "usable", "true or false")]
    [InlineData("limit=0", "limit", "from 1")]
    [InlineData("limit=2.5", "limit", "whole")]
    [InlineData("bbox=1,2,3", "bbox", "4 numbers")]
    [InlineData("bbox=1,2,3,4&intersects={\"type\":\"Point\",\"coordinates\":[1,2]}", "intersects", "not both")]
    [InlineData("intersects=POINT(1 2)", "intersects", "JSON")]
    [InlineData("sortby=quality:k", "sortby", "quality:k")]
    [InlineData("sortby=geometry", "sortby", "no order")]
    [InlineData("filter=a=1&filter-lang=sql", "filter-lang", "'sql'")]
    [InlineData("filter=a=1&filter-crs=EPSG:3857", "filter-crs", "CRS84")]
    [InlineData("filter={\"op\":\"=\",\"args\":[{\"property\":\"a\"},\"\\ud800\"]}", "filter", "Unicode")]
    [InlineData("query={\"gsd\":{\"below\":5}}", "query", "'below'")]
    [InlineData("query={\"quality:cloud\":{\"lt\":5}}", "query", "quality:cloud")]
    [InlineData("aoi_clear_min=90", "intersects", "bbox")]
    [InlineData("sortby=aoi:clear_percent", "intersects", "bbox")]
    public void A_parameter_that_cannot_be_applied_is_refused_by_name(string query, string field, string cause)
    {
        var error = Assert.Throws<InputException>(() => FromQuery(query));

        Assert.Equal(field, error.Field);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void A_limit_past_the_page_size_is_lowered() => Assert.Equal(SearchLimits.PageSize, FromQuery("limit=1000000").Limit);

    [Fact]
    public void A_geometry_past_the_limit_on_vertices_is_refused()
    {
        string positions = string.Join(',', Enumerable.Range(0, SearchLimits.Vertices + 1).Select(i => $"[{i % 90},{i % 7}]"));

        var error = Assert.Throws<InputException>(
            () => FromQuery($$"""intersects={"type":"LineString","coordinates":[{{positions}}]}"""));

        Assert.Contains("vertices", error.Message);
    }

    [Theory]
    [InlineData(
        "",
        """{"type":"Feature","id":"a","geometry":null,"assets":{"red":{"href":"r"},"nir":{"href":"n"}},"""
        + """ "properties":{"datetime":"d"}}""")]
    [InlineData("gsd", """{"type":"Feature","id":"a","properties":{"gsd":10}}""")]
    [InlineData("assets.red,-type", """{"id":"a","assets":{"red":{"href":"r"}}}""")]
    [InlineData("-assets,-geometry,-nested", """{"type":"Feature","id":"a","properties":{"datetime":"d","gsd":10}}""")]
    [InlineData("-properties,+properties.gsd", """{"type":"Feature","id":"a","properties":{"gsd":10}}""")]
    [InlineData("properties,-properties.nested,-gsd", """{"type":"Feature","id":"a","properties":{"datetime":"d"}}""")]
    [InlineData("geometry,-geometry", """{"type":"Feature","id":"a","geometry":null}""")]
    public void Fields_keep_what_the_longest_path_says(string fields, string expected) =>
        Assert.Equal(
            expected.Replace(" ", ""),
            FromQuery($"fields={fields}").Fields!.Apply(JsonNode.Parse(Item)!.AsObject()).ToJsonString());

    [Fact]
    public void Area_values_join_the_properties_of_the_Item_and_not_those_of_something_in_it()
    {
        byte[] item = """{"extra":{"properties":{"a":1}},"properties":{"datetime":"d"}}"""u8.ToArray();

        var json = JsonNode.Parse(Encoding.UTF8.GetString(new AoiValues(1, 100, 62.5, 30, 7.5, 0).AddTo(item)))!;

        Assert.Equal((62.5, "d"), ((double)json["properties"]!["aoi:clear_percent"]!, (string)json["properties"]!["datetime"]!));
        Assert.Single(json["extra"]!["properties"]!.AsObject());
    }

    private static SceneSearch FromQuery(string query) =>
        SceneSearch.FromQuery(
            query.Split('&').Select(pair => pair.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1])));
}
