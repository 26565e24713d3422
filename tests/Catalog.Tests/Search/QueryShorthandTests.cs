using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

/// <summary>pystac-client cuts a text such as "gsd&lt;10" at its operator, and sends both halves as text.</summary>
public sealed class QueryShorthandTests : SearchTest
{
    [Theory]
    [InlineData("quality:estimated", "eq", "false", "a")]
    [InlineData("quality:estimated", "eq", "True", "b")]
    [InlineData("quality:estimated", "neq", "false", "b")]
    [InlineData("flag", "eq", "true", "a c")]
    [InlineData("flag", "neq", "true", "b")]
    [InlineData("eo:cloud_cover", "lt", "1e1", "a")]
    [InlineData("eo:cloud_cover ", "gte", " 10", "b")]
    [InlineData("platform ", "eq", " 0815", "a")]
    [InlineData("platform", "eq", "815", "b")]
    [InlineData("platform", "eq", "true", "c")]
    [InlineData("row", "eq", "027", "a b")]
    [InlineData("row", "eq", "27", "b")]
    [InlineData("serial", "eq", "9007199254740993", "a")]
    [InlineData("created", "gte", "2024-03-02", "b")]
    [InlineData("seen", "eq", "2024-03-02T04:30:00Z", "a b")]
    [InlineData("seen", "gte", "2024-03-02 04:30:00+00:00", "a b c")]
    [InlineData("seen", "lte", "2024-03-02", "a b")]
    [InlineData("seen", "lt", "2024-03-02", "")]
    [InlineData("seen", "neq", "2024-03-02", "c")]
    [InlineData("seen", "gt", "0001-01-01", "a b c")]
    [InlineData("seen", "lt", "9999-12-31", "a b")]
    public async Task A_text_is_read_as_the_type_of_its_property(string property, string test, string value, string expected)
    {
        await LoadAsync(
            Item("a", """
                "quality:status": "done", "quality:estimated": false, "flag": true, "eo:cloud_cover": 9, "platform": "0815",
                "row": "027", "serial": 9007199254740993, "created": "2024-03-01T00:00:00Z", "seen": "2024-03-01T23:30:00-05:00"
                """),
            Item("b", """
                "quality:status": "done", "quality:estimated": true, "flag": false, "eo:cloud_cover": 10, "platform": "815",
                "row": 27, "serial": 9007199254740992, "created": "2024-03-02T00:00:00Z", "seen": "2024-03-02T04:30:00.000Z"
                """),
            Item("c", """ "flag": "true", "platform": "true", "seen": "never" """));

        Assert.Equal(expected, await MatchesAsync(Query(property, test, value)));
    }

    [Theory]
    [InlineData("quality:estimated", "no", "is true or false, not 'no'")]
    [InlineData("eo:cloud_cover", "low", "needs a number")]
    [InlineData("created", "yesterday", "is not a date")]
    [InlineData("platform!", "a", "write <>")]
    public async Task What_cannot_be_meant_is_refused(string property, string value, string cause) =>
        Assert.Contains(cause, await Client.GetAsync(Url(Query(property, "eq", value))).ProblemAsync());

    private static string Query(string property, string test, string value) =>
        $"query={Uri.EscapeDataString(new JsonObject { [property] = new JsonObject { [test] = value } }.ToJsonString())}";

    private static JsonObject Item(string id, string properties) => JsonNode.Parse($"{{{properties}}}")!.AsObject()
        .Aggregate(TestItems.Make(id), (item, property) => item.With(property.Key, property.Value!.DeepClone()));
}
