using System.Text;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Items;

public sealed class BulkItemsTests : ServiceTest
{
    [Fact]
    public async Task Each_bad_or_duplicate_item_is_named_and_the_rest_are_stored()
    {
        await Client.LoadAsync(Collection, TestItems.Make("old"));
        string[] lines =
        [
            Line("a"), Line("old"), "", """{"id": "cut", "prop""", TestItems.Make("wet")
                .With("eo:cloud_cover", 250)
                .ToJsonString(), Line("a"),
            TestItems.Make("huge").With("n", JsonNode.Parse("1e999999")).ToJsonString(), Line("z"),
        ];

        var report = await LoadAsync(string.Join("\r\n", lines));

        var errors = report["errors"]!.AsArray()
            .Select(error => ((int)error!["line"]!, (string?)error["id"], (int)error["status"]!))
            .Order();
        Assert.Equal([(2, "old", 409), (4, "cut", 400), (5, "wet", 400), (6, "a", 409), (7, "huge", 400)], errors);
        Assert.Equal((2, 5), ((int)report["stored"]!, (int)report["failed"]!));
        await Client.GetJsonAsync($"collections/{Collection}/items/z");
    }

    [Fact]
    public async Task A_collection_that_breaks_off_keeps_the_items_before_and_says_so()
    {
        var report = await LoadAsync(
            $$"""{"type": "FeatureCollection", "features": [{{Line("a")}}, 7, {{Line("b")}}, {{Line("c")[..30]}}""");

        Assert.Equal((2, 2), ((int)report["stored"]!, (int)report["failed"]!));
        Assert.Contains("ends early", (string?)report["errors"]![1]!["description"]);
    }

    [Fact]
    public async Task Several_lists_in_one_body_are_all_stored_and_text_after_them_is_named()
    {
        static string Page(string id) => $$"""{"type": "FeatureCollection", "features": [{{Line(id)}}], "links": []}""";

        var report = await LoadAsync($"{Page("a")}{Page("b")}\n[{Line("c")}] [{Line("d")}]\n{Line("e")}\noops");

        Assert.Equal((5, 1, 4), ((int)report["stored"]!, (int)report["failed"]!, (int)report["errors"]![0]!["line"]!));
    }

    [Fact]
    public async Task Upserting_replaces_an_item_and_keeps_its_measures()
    {
        var mask = TestMasks.Write(Folder.File("m.tif"), (x, _) => x < 50 ? 2 : 1);
        await Client.MeasureAsync(Collection, ("mask", mask), ("mask_format", "fmask"), ("id", "a"), ("datetime", "2024-01-01"));

        var report = await LoadAsync($"{TestItems.Make("a").With("title", "new").ToJsonString()}\n{Line("b")}", "?method=upsert");

        var item = await Client.SettledAsync($"collections/{Collection}/items/a");
        Assert.Equal((2, 1, 0), ((int)report["stored"]!, (int)report["replaced"]!, (int)report["failed"]!));
        Assert.Equal(("new", 25), ((string?)item["properties"]!["title"], (double)item["properties"]!["quality:cloud_percent"]!));
    }

    [Fact]
    public async Task Overlapping_loads_store_each_item_once_while_searches_run()
    {
        var lines = Enumerable.Range(0, 4_500).Select(index => Line($"item-{index}")).ToArray();
        var loads = Task.WhenAll(LoadAsync(string.Join('\n', lines)), LoadAsync(string.Join('\n', lines.Reverse())));
        while (!loads.IsCompleted)
        {
            await Client.GetJsonAsync($"search?collections={Collection}&limit=1");
            await Task.Delay(20);
        }

        var reports = await loads;
        Assert.Equal(lines.Length, reports.Sum(report => (int)report["stored"]!));
        Assert.Equal(
            lines.Length, reports.Sum(report => report["errors"]!.AsArray().Count(error => (int)error!["status"]! == 409)));
        Assert.Equal(
            lines.Length, (int)(await Client.GetJsonAsync($"search?collections={Collection}&count=true"))["numberMatched"]!);
    }

    private static string Line(string id) => TestItems.Make(id).ToJsonString();

    private Task<JsonNode> LoadAsync(string body, string query = "") =>
        Client.PostAsync($"collections/{Collection}/bulk_items{query}", new ByteArrayContent(Encoding.UTF8.GetBytes(body)))
            .JsonAsync();
}
