using System.Text.Json.Nodes;
using Catalog.Cli.Export;
using Catalog.Cli.Remote;
using Catalog.Domain.Providers;
using Catalog.Testing;
using Catalog.Tests.Fetching;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Import;

public class ExportTests : ExportedFileTest
{
    private readonly string _copy = TestCatalog.NewId();

    [Theory]
    [InlineData("scenes.ndjson")]
    [InlineData("scenes.ndjson.gz")]
    public async Task An_export_imports_again_with_nothing_lost(string name)
    {
        await FillAsync();
        await Client.LoadAsync(
            Collection, Enumerable.Range(0, 600).Select(n => TestItems.Make($"é {n}%").With("own", new JsonArray(n, null))));

        await CommandAsync(0, "export", "--collection", Collection, "--output", PathOf(name));
        await CommandAsync(0, "import", PathOf(name), "--collection", _copy);

        var (before, after) = (await ScenesAsync(), await ScenesAsync(_copy));
        Assert.Equal((601, 30), (after.Count, P(after[ProviderSamples.LandsatId])));
        Assert.All(before, scene => Assert.Equal(Content(scene.Value), Content(after[scene.Key])));
    }

    [Fact]
    public async Task With_its_files_an_export_stands_without_the_collection_it_came_from()
    {
        await FillAsync();
        var before = Assert.Single(await ScenesAsync()).Value;

        await CommandAsync(0, "export", "--collection", Collection, "--output", PathOf("out/s.ndjson"), "--files");
        await Client.DeleteAsync($"collections/{Collection}/items/{before["id"]}").JsonAsync();
        await CommandAsync(0, "import", PathOf("out/s.ndjson"), "--collection", _copy, "--wait");

        var after = Assert.Single(await ScenesAsync(_copy)).Value;
        Assert.True(JsonNode.DeepEquals(before["properties"], after["properties"]), after.ToJsonString());
        Assert.All(before["assets"]!.AsObject(), asset => Assert.Contains(_copy, (string?)after["assets"]![asset.Key]!["href"]));
        Assert.Contains(after["links"]!.AsArray(), link => (string?)link!["rel"] == "xyz");
        Assert.DoesNotContain(Collection, after["links"]!.ToJsonString());
        Assert.Equal(
            File.ReadAllBytes(PathOf("17.tif")), await Client.GetByteArrayAsync((string?)after["assets"]!["mask"]!["href"]));
    }

    [Theory]
    [InlineData("17.tif", "binary", 0, 65535)]
    [InlineData("17.tif", "probability", 0, 1)]
    [InlineData("x_Fmask.tif", "", 1, 4)]
    public async Task An_uncertain_format_is_read_again_as_it_was_and_stays_uncertain(
        string name, string format, ushort most, ushort top)
    {
        var before = await Client.MeasureAsync(
            Collection, ("mask", $"@{Raster(name, Sky(most, top))}"), ("mask_format", format), ("datetime", "2023-06-14"));
        Assert.Contains("format_uncertain", Property(before, "quality:warnings"));

        await CommandAsync(0, "export", "--collection", Collection, "--output", PathOf("out/s.ndjson"), "--files");
        await CommandAsync(0, "import", PathOf("out/s.ndjson"), "--collection", _copy, "--wait");

        var after = Assert.Single(await ScenesAsync(_copy)).Value;
        Assert.True(JsonNode.DeepEquals(before["properties"], after["properties"]), after.ToJsonString());

        // Without its files, another catalog fetches the mask from this one.
        var linked = MaskAssets.Best(before.AsObject())!;
        Assert.Equal(format, linked.Format ?? "");
        Assert.True(linked.Format is not null || linked.FileName == name);
    }

    [Fact]
    public async Task Without_its_measures_our_P_does_not_pass_for_the_providers_figure()
    {
        await FillAsync();
        await Client.LoadAsync(Collection, TestItems.Make("unmeasured"));

        await CommandAsync(0, "export", "--collection", Collection, "--output", PathOf("s.ndjson"), "--search", "p_min=1");
        await CommandAsync(0, "import", PathOf("s.ndjson"), "--collection", _copy, "--no-restore");

        var scene = Assert.Single(await ScenesAsync(_copy)).Value;
        Assert.Equal((null, null), (P(scene), scene["properties"]!["eo:cloud_cover"]));
    }

    [Fact]
    public async Task A_file_that_breaks_off_is_copied_again_from_its_start()
    {
        await using var server = await LoopbackServer.StartAsync();
        var tries = 0;
        var href = server.On("/collections/c/items/a/assets/mask", context =>
        {
            context.Response.ContentLength = 5;
            return context.Response.WriteAsync(++tries == 1 ? "wh" : "whole");
        });
        var item = new JsonObject { ["id"] = "a", ["collection"] = "c", ["assets"] = new JsonObject() };
        item["assets"]!["mask"] = new JsonObject { ["href"] = href };
        using var service = new ServiceClient(new(server.Url), key: null);

        await new ExportedFiles(service, PathOf("s.ndjson")).CopyAsync(item, default);

        Assert.Equal("whole", File.ReadAllText(Assert.Single(Directory.GetFiles(Source, "*", SearchOption.AllDirectories))));
    }

    [Fact]
    public async Task A_failed_export_leaves_an_earlier_file_as_it_was()
    {
        var path = Write("s.ndjson", "earlier");

        await CommandAsync(1, "export", "--collection", _copy, "--output", path);

        Assert.Equal([path], Directory.GetFiles(Source));
        Assert.Equal("earlier", await File.ReadAllTextAsync(path));
    }

    private static string Content(JsonNode item)
    {
        item.AsObject().Remove("collection");
        item.AsObject().Remove("links");
        return item.ToJsonString();
    }

    private Task<JsonNode> FillAsync() => Client.MeasureAsync(
        Collection,
        ("mask", $"@{Mask("17.tif", 30)}"),
        ("mask_format", "fmask"),
        ("id", ProviderSamples.LandsatId),
        ("datetime", "2023-06-14"));
}
