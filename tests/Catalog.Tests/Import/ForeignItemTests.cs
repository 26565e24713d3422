using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

public sealed class ForeignItemTests : ExportedFileTest
{
    [Fact]
    public async Task Pythons_NaN_is_stored_by_every_route()
    {
        static string Item(string id) =>
            $$"""
            {"type": "Feature", "id": "{{id}}", "geometry": null,
             "properties": {"datetime": "2023-05-01T10:00:00Z", "eo:cloud_cover": NaN},
             "assets": {"red": {"href": "red.tif", "raster:bands": [{"nodata": NaN}, {"nodata": -Infinity}] } } }
            """;

        var route = $"collections/{Collection}";
        await Client.PostAsync($"{route}/items", new StringContent(Item("post"))).JsonAsync();
        await Client.PutAsync($"{route}/items/post", new StringContent(Item("post"))).JsonAsync();
        await Client.PatchAsync($"{route}/items/post", new StringContent(Item("post"))).JsonAsync();
        await Client.PostAsync($"{route}/bulk_items", new StringContent($"{Item("a")}\n{Item("b")} {Item("c")}")).JsonAsync();
        await Client.UploadAsync(Collection, ("metadata", $"@{Write("../upload.json", Item("upload"))}")).JsonAsync();
        Write("file.json", Item("file"));
        Write("list.ndjson", Item("line").ReplaceLineEndings(""));
        Write("page.json", $$"""{"numberMatched": NaN, "features": [{{Item("feature")}}], "type": "FeatureCollection"}""");
        await ImportAsync(Source);

        var scenes = await ScenesAsync();
        Assert.Equal(["a", "b", "c", "feature", "file", "line", "post", "upload"], scenes.Keys.Order());
        Assert.All(scenes.Values, scene =>
        {
            Assert.Equal("""[{"nodata":"nan"},{"nodata":"-inf"}]""", scene["assets"]!["red"]!["raster:bands"]!.ToJsonString());
            Assert.Null(Property(scene, "eo:cloud_cover"));
        });
        await Client.PostAsync("search", new StringContent("""{"p_max": NaN}""")).ProblemAsync();
    }

    [Fact]
    public async Task Ids_with_slashes_are_rewritten_apart_and_found_by_the_original()
    {
        string[] ids = ["33/0313/a_b", "33/0313_a/b", "33_0313_a_b"];
        Write("maxar.ndjson", string.Join('\n', ids.Select(id => TestItems.Make(id).ToJsonString())));

        await ImportAsync(Source);
        await ImportAsync(Source, "--force");

        Assert.Equal(3, (await ScenesAsync()).Count);
        var found = await Client.GetJsonAsync($"search?collections={Collection}&filter=original_id='33/0313/a_b'");
        Assert.StartsWith("33_0313_a_b-", Assert.Single(found.Ids()));
    }
}
