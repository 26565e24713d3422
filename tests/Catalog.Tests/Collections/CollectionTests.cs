using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Collections;

public sealed class CollectionTests : ServiceTest
{
    private string Url => $"collections/{Collection}";

    [Fact]
    public async Task The_extent_follows_the_scenes_as_they_come_move_and_go()
    {
        Assert.Equal("[[-180,-90,180,90]] [[null,null]]", await ExtentAsync());

        await Client.PostAsJsonAsync($"{Url}/items", TestItems.Make("a", "2024-01-01T00:00:00Z", 10, 40)).JsonAsync();
        await Client.LoadAsync(Collection, TestItems.Make("b", "2024-03-01T00:00:00Z", 20, 50));
        Assert.Equal("""[[10,40,21,51]] [["2024-01-01T00:00:00Z","2024-03-01T00:00:00Z"]]""", await ExtentAsync());

        await Client.PutAsJsonAsync($"{Url}/items/b", TestItems.Make("b", "2024-02-01T00:00:00Z", 12, 30)).JsonAsync();
        Assert.Equal("""[[10,30,13,41]] [["2024-01-01T00:00:00Z","2024-02-01T00:00:00Z"]]""", await ExtentAsync());

        await Client.DeleteAsync($"{Url}/items/a").JsonAsync();
        Assert.Equal("""[[12,30,13,31]] [["2024-02-01T00:00:00Z","2024-02-01T00:00:00Z"]]""", await ExtentAsync());
    }

    [Fact]
    public async Task A_collection_is_replaced_patched_and_deleted_with_its_scenes()
    {
        await Client.LoadAsync(Collection, TestItems.Make("a"));
        await Client.PostAsJsonAsync("collections", new { id = Collection }).ProblemAsync(HttpStatusCode.Conflict);
        await Client.PutAsJsonAsync(Url, new { id = "other" }).ProblemAsync();
        Assert.Contains("extent", await Client.PutAsJsonAsync(Url, new { extent = new { spatial = 5 } }).ProblemAsync());

        await Client.PutAsJsonAsync(Url, new { title = "Farms", keywords = new[] { "crops" } }).JsonAsync();
        var patched = await Client.PatchAsJsonAsync(Url, new { title = "Fields" }).JsonAsync();
        Assert.Equal(("Fields", "crops"), ((string?)patched["title"], (string?)patched["keywords"]![0]));

        await Client.DeleteAsync(Url).JsonAsync(HttpStatusCode.NoContent);
        await Client.GetAsync($"{Url}/items/a").ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task Every_real_collection_is_accepted_and_kept()
    {
        var files = Directory.GetFiles(
            SharedData.PathOf("data/metadata/stac_collections"), "*.json", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        foreach (var file in files)
        {
            var sent = JsonNode.Parse(await File.ReadAllTextAsync(file))!.AsObject();
            sent["id"] = TestCatalog.NewId();

            var served = await Client.PostAsJsonAsync("collections", sent).JsonAsync(HttpStatusCode.Created);

            Assert.All(
                sent.Where(member => member.Key != "links"), member =>
                    Assert.True(JsonNode.DeepEquals(member.Value, served[member.Key]), member.Key));
            Assert.Equal(sent.Link("license"), served.Link("license"));
            Assert.StartsWith(Service.Url.ToString(), served.Link("items"));
        }
    }

    private async Task<string> ExtentAsync()
    {
        var extent = (await Client.GetJsonAsync(Url))["extent"]!;
        return $"{extent["spatial"]!["bbox"]!.ToJsonString()} {extent["temporal"]!["interval"]!.ToJsonString()}";
    }
}
