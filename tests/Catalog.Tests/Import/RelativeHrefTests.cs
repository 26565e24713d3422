using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

public sealed class RelativeHrefTests : ImportTest
{
    [Theory]
    [InlineData("a.json", null, "gone.txt")]
    [InlineData("a.ndjson", null, "gone.txt")]
    [InlineData("a.json", "https://data.test/scenes/a.json", "https://data.test/scenes/gone.txt")]
    public async Task Only_a_file_that_is_there_gets_a_file_address(string file, string? self, string missing)
    {
        var item = TestItems.Make("a");
        item["assets"] = JsonNode.Parse("""{"here": {"href": "./my notes.txt"}, "gone": {"href": "gone.txt"}}""");
        item["links"] = JsonNode.Parse(
            $$"""[{"rel": "self", "href": "{{self ?? file}}"}, {"rel": "license", "href": "gone.txt"}]""");
        Write(file, item.ToJsonString());
        var notes = Write("my notes.txt", "notes");

        await ImportAsync(Source);

        var scene = (await ScenesAsync())["a"];
        Assert.Equal(new Uri(notes).AbsoluteUri, (string?)scene["assets"]!["here"]!["href"]);
        Assert.Equal((missing, missing), ((string?)scene["assets"]!["gone"]!["href"], scene.Link("license")));
    }
}
