using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Clouds;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Tests.Operations;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Reprocessing;

/// <summary>What is made from a mask's stored runs must be what the file itself would give.</summary>
public class StoredRunsTests : ServiceTest
{
    private const int Side = 300;

    private static readonly string[] Drawn = ["mask_preview", "triangulation", "zones"];

    [Theory]
    [InlineData(32633)]
    [InlineData(4326)]
    [InlineData(3857)]
    [InlineData(null)]
    public async Task New_settings_need_no_file_and_give_what_a_new_upload_would(int? epsg)
    {
        var path = WriteMask(epsg);
        await UploadAsync("old", path);
        File.Delete(Path.Combine(new DataFolder(Service.Settings).Files, await StorageKeyAsync("old")));
        object[] changes =
        [
            new { preferred_p_max = 1, k_max = 100 },
            new { min_object_pixels = 30 },
            new { concentration_ratio = "printed", plot_metres = 200, k_max = 100 },
            new { concentration_ratio = "printed", plot_metres = 200, k_max = 1 },
        ];

        HashSet<string> outcomes = [];
        foreach (var settings in changes)
        {
            await Client.PutAsJsonAsync($"collections/{Collection}/settings/cloud", settings).JsonAsync();
            var run = await RunAsync("stale");
            await UploadAsync("new", path);

            Assert.Equal((1, 0), ((int)run["processed"]!, (int)run["failed"]!));
            Assert.Equal(await OutcomeAsync("new"), await OutcomeAsync("old"));
            Assert.True(outcomes.Add(await OutcomeAsync("old")));
            await Client.DeleteAsync($"collections/{Collection}/items/new").JsonAsync();
            Assert.Equal(0, (int)(await RunAsync("stale"))["total"]!);
        }

        Assert.Equal(1, (int)(await RunAsync("all"))["failed"]!);
    }

    [Fact]
    public async Task New_limits_do_not_even_read_the_stored_runs()
    {
        await UploadAsync("s", WriteMask(32633));
        await Service.Settings.SqlAsync(
            $"UPDATE stored_masks SET directory = '\\xff' FROM scenes WHERE key = scene_key AND collection_id = '{Collection}'");
        await Client.PutAsJsonAsync($"collections/{Collection}/settings/cloud", new { preferred_p_max = 0, partial_p_max = 0 })
            .JsonAsync();

        var run = await RunAsync("stale");

        // Other tests' searches must not meet the damaged runs.
        await Client.DeleteAsync($"collections/{Collection}").JsonAsync();
        Assert.Equal((0, "cloudy"), ((int)run["failed"]!, (string?)run["suitability_changes"]![0]!["to"]));
    }

    [Fact]
    public async Task Pictures_and_zones_take_no_file_and_are_those_of_the_mask()
    {
        var path = WriteMask(32633);
        var item = await UploadAsync("s", path);
        var decoded = MaskReader.Read(path, "fmask.tif", "fmask");
        var analysis = CloudAnalysis.Of(decoded.Mask, decoded.Grid);
        byte[][] expected =
        [
            MaskPictures.Preview(decoded.Mask), MaskPictures.Triangulation(analysis),
            ConcentrationZones.ToGeoJson(analysis, decoded.Grid)!,
        ];

        Assert.Equal(expected, await Task.WhenAll(Drawn.Select(name => Client.GetByteArrayAsync(Href(item, name)))));
        Assert.Equal("1", await Service.Settings.SqlAsync($"SELECT count(*) {FilesOf("s")}"));

        using var first = await Client.GetAsync(Href(item, "zones"));
        using var again = new HttpRequestMessage(HttpMethod.Get, Href(item, "zones"));
        again.Headers.IfNoneMatch.Add(first.Headers.ETag!);
        Assert.Equal(HttpStatusCode.NotModified, (await Client.SendAsync(again)).StatusCode);

        var echoed = await Client.PutAsJsonAsync($"collections/{Collection}/items/s", item).JsonAsync();
        Assert.Equal(item["assets"]!.ToJsonString(), echoed["assets"]!.ToJsonString());
    }

    [Fact]
    public async Task A_picture_follows_the_runs_even_when_the_file_and_the_settings_are_the_same()
    {
        var url = Href(await UploadAsync("s", WriteMask(32633)), "mask_preview");
        using var before = await Client.GetAsync(url);

        // As when an Item's new metadata tell another way to read the file.
        await Client.MeasureAsync(Collection, Folder.Scene("other", 20));
        var (own, other) = (await StorageKeyAsync("s"), await StorageKeyAsync("other"));
        var root = new DataFolder(Service.Settings).Files;
        File.Copy(Path.Combine(root, other), Path.Combine(root, own), overwrite: true);
        await RunAsync("all");

        using var after = await Client.GetAsync(url);
        Assert.NotEqual(before.Headers.ETag, after.Headers.ETag);
        Assert.NotEqual(await before.Content.ReadAsByteArrayAsync(), await after.Content.ReadAsByteArrayAsync());
    }

    [Fact]
    public async Task A_collection_can_do_without_fetched_masks_and_fetches_one_again_only_to_decode_it()
    {
        await using var provider = await MockProvider.StartAsync("earth-search", seasons: false);
        await using var service = await TestCatalog.StartAsync();
        var client = service.Client;
        var item = provider.Add(provider.Collection, new MockPass("2025-03-06"))[0];
        item.Remove("collection");
        await client.PutAsJsonAsync("sources/mock", provider.Source).JsonAsync();
        await client.PostAsJsonAsync("collections", new { id = "c" }).JsonAsync();
        await client.PutAsJsonAsync("collections/c/settings/storage", new { keep_fetched_masks = false }).JsonAsync();

        await client.LoadAsync("c", item);
        var scene = await client.SettledAsync($"collections/c/items/{item["id"]}");
        await client.MeasureAsync("c", Folder.Scene("uploaded", 20));

        Assert.Null(scene["assets"]!["mask"]);
        Assert.NotEmpty(await client.GetByteArrayAsync(Href(scene, "mask_preview")));
        Assert.NotEmpty(await client.GetByteArrayAsync("collections/c/items/uploaded/assets/mask"));
        var area = Path.Combine(new DataFolder(service.Settings).Files, "scenes");
        await Eventually.Async(
            () => Task.FromResult(Directory.GetFiles(area, "*", SearchOption.AllDirectories)), all => all is [_]);

        await client.PutAsJsonAsync("collections/c/settings/cloud", new { min_object_pixels = 9 }).JsonAsync();
        foreach (var (scope, downloads) in new[] { ("stale", 1), ("all", 2) })
        {
            var run = await client.EndOfRunAsync(await client.StartRunAsync(scope, new { }));
            Assert.Equal((2, 0, downloads), ((int)run["processed"]!, (int)run["failed"]!, provider.Files.Count(200)));
        }
    }

    private static string Href(JsonNode item, string asset) => (string)item["assets"]![asset]!["href"]!;

    /// <summary>Seeded clouds of many sizes, and a corner of fill.</summary>
    private string WriteMask(int? epsg)
    {
        var random = new Random(13);
        var pixels = Enumerable.Range(0, Side * Side).Select(i => (byte)((i % Side) + (i / Side) < 40 ? 0 : 1)).ToArray();
        for (var cloud = 0; cloud < 80; cloud++)
        {
            var (left, top, size) = (random.Next(40, Side - 16), random.Next(Side - 16), random.Next(1, 16));
            Enumerable.Range(top, size).ToList().ForEach(y => pixels.AsSpan((y * Side) + left, size).Fill(2));
        }

        var place = epsg == 4326 ? GeoTransform.NorthUp(15, 60, 0.0003) : GeoTransform.NorthUp(500_000, 5_100_000, 30);
        var grid = epsg is null ? new RasterGrid(Side, Side) : Crs.Grid(epsg.Value, Side, Side, place);
        RasterWriter.Write<byte>(Folder.File("fmask.tif"), grid, [pixels]);
        return Folder.File("fmask.tif");
    }

    private Task<JsonNode> UploadAsync(string id, string path) =>
        Client.MeasureAsync(Collection, ("mask", $"@{path}"), ("id", id), ("datetime", "2024-06-01"), ("mask_format", "fmask"));

    private async Task<JsonNode> RunAsync(string scope) =>
        await Client.EndOfRunAsync(await Client.StartRunAsync(scope, new { collections = new[] { Collection } }));

    private string FilesOf(string id) =>
        $"FROM scene_files JOIN scenes ON key = scene_key WHERE collection_id = '{Collection}' AND id = '{id}'";

    private async Task<string> StorageKeyAsync(string id) =>
        (await Service.Settings.SqlAsync($"SELECT storage_key {FilesOf(id)}"))!;

    /// <summary>The measures, and a fingerprint of each drawing.</summary>
    private async Task<string> OutcomeAsync(string id)
    {
        var item = await Client.GetJsonAsync($"collections/{Collection}/items/{id}");
        var drawings = await Task.WhenAll(
            Drawn.Where(name => item["assets"]![name] is not null).Select(name => Client.GetByteArrayAsync(Href(item, name))));
        var measures = item["properties"]!.AsObject()
            .Where(member => member.Key.StartsWith("quality:", StringComparison.Ordinal));
        return $"{string.Join(' ', measures)} {Hashes.Of(drawings.Select(Convert.ToBase64String))}";
    }
}
