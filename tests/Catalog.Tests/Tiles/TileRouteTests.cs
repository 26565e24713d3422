using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Tiles;
using Catalog.Testing;
using Catalog.Tests.Estimating;
using Catalog.Tests.Release;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Tiles;

public sealed class TileRouteTests : ServiceTest
{
    /// <summary>Holds the whole of a mask of <see cref="TestMasks"/>.</summary>
    private static readonly MapTile Whole = TileImages.At(15.03, 46.03, 8);

    private string Item => $"collections/{Collection}/items/a";

    [Fact]
    public async Task A_tile_is_kept_by_caches_until_its_scene_is_measured_anew()
    {
        await MeasureAsync(PixelClass.Snow);
        using var first = await Service.Anonymous.GetAsync(Whole.Under(Item));
        using var keyed = await Client.GetAsync(Whole.Under(Item));
        using var unchanged = await RevalidateAsync();
        await MeasureAsync(PixelClass.Shadow);
        using var changed = await RevalidateAsync();

        Assert.Equal("image/png", first.Content.Headers.ContentType?.MediaType);
        Assert.Equal((HttpStatusCode.NotModified, HttpStatusCode.OK), (unchanged.StatusCode, changed.StatusCode));
        Assert.All([first, unchanged], response =>
        {
            Assert.Equal("public, max-age=60", $"{response.Headers.CacheControl}");
            Assert.Equal(["Authorization"], response.Headers.Vary);
            Assert.Equal(["*"], response.Headers.GetValues("Access-Control-Allow-Origin"));
        });
        Assert.True(keyed.Headers.CacheControl!.Private);
        Assert.Equal([PixelClass.Fill, PixelClass.Shadow], await ClassesInAsync(Client, Item, Whole));

        // A proxy that compresses weakens the tag.
        Task<HttpResponseMessage> RevalidateAsync() => Service.Anonymous.SendAsync(
            new(HttpMethod.Get, Whole.Under(Item)) { Headers = { { "If-None-Match", $"W/{first.Headers.ETag}" } } });
    }

    [Fact]
    public async Task A_mask_that_is_replaced_midway_is_not_read_by_the_old_directory()
    {
        await MeasureAsync(PixelClass.Snow);
        var reader = Service.Services.GetRequiredService<TileReader>();
        var old = await reader.FindAsync(Collection, "a", default);
        Assert.NotNull(await reader.ReadAsync(old, new TileOnGrid(old.Grid, Whole), default));

        await MeasureAsync(PixelClass.Shadow);

        Assert.Null(await reader.ReadAsync(old, new TileOnGrid(old.Grid, Whole), default));
    }

    [Fact]
    public async Task Tiles_off_the_scene_are_transparent_and_a_burst_of_them_is_all_answered()
    {
        await MeasureAsync(PixelClass.Snow);
        var tiles = Enumerable.Range(0, 64).Select(i => new MapTile(8, Whole.X - 4 + (i % 8), Whole.Y - 4 + (i / 8))).ToList();

        var classes = await Task.WhenAll(tiles.Select(tile => ClassesInAsync(Client, Item, tile)));

        Assert.Equal([Whole], tiles.Where((_, i) => classes[i] is not [PixelClass.Fill]));
        Assert.Equal([PixelClass.Snow], await ClassesInAsync(Client, Item, TileImages.At(15.03, 46.03, MapTile.MaxZoom)));
    }

    [Theory]
    [InlineData("31/0/0.png", "z is a zoom level from 0 to 30, not 31.")]
    [InlineData("-1/0/0.png", "z is a zoom level from 0 to 30, not -1.")]
    [InlineData("3/8/0.png", "At zoom 3, x runs from 0 to 7, so it cannot be 8.")]
    [InlineData("3/0/-1.png", "At zoom 3, y runs from 0 to 7, so it cannot be -1.")]
    [InlineData("{z}/0/0.png", "z must be a whole number")]
    [InlineData("3/0/1.5.png", "y must be a whole number")]
    public async Task A_tile_that_no_map_has_is_refused(string tile, string cause) =>
        Assert.StartsWith(cause, await Client.GetAsync($"{Item}/tiles/{tile}").ProblemAsync());

    [Fact]
    public async Task A_scene_without_tiles_says_why()
    {
        RasterWriter.Write<byte>(Folder.File("fmask.tif"), new RasterGrid(2, 2), [[1, 2, 1, 1]]);
        (string, string)[] unplaced = [("mask", $"@{Folder.File("fmask.tif")}"), ("datetime", "2025-01-01")];
        await Client.MeasureAsync(Collection, [.. unplaced, ("id", "unplaced")]);
        await Client.MeasureAsync(Collection, [.. unplaced, ("id", "failed"), ("mask_format", "landsat-bqa")]);
        await Client.LoadAsync(Collection, TestItems.Make("plain"));
        Task<string> CauseAsync(string id) =>
            Client.GetAsync(Whole.Under($"collections/{Collection}/items/{id}")).ProblemAsync(HttpStatusCode.NotFound);

        Assert.Contains("not georeferenced", await CauseAsync("unplaced"));
        Assert.Contains("could not be measured", await CauseAsync("failed"));
        Assert.Contains("no measured mask", await CauseAsync("plain"));
        Assert.Contains("'missing'", await CauseAsync("missing"));
    }

    [Fact]
    public async Task The_footprint_is_cut_at_180_though_the_item_keeps_its_geometry()
    {
        var (crossing, nowhere) = (TestItems.Make("a", west: 179.5), TestItems.Make("b"));
        nowhere["geometry"] = null;
        await Client.LoadAsync(Collection, crossing, nowhere);

        var footprint = GeoJson.Read(JsonSerializer.SerializeToElement(await Client.GetJsonAsync($"{Item}/footprint")), "");

        Assert.Equal([179.5, 46, -179.5, 47], Footprints.Bbox(footprint));
        Assert.Equal(2, footprint.NumGeometries);
        var missing = Client.GetAsync($"collections/{Collection}/items/b/footprint");
        Assert.Contains("no geometry", await missing.ProblemAsync(HttpStatusCode.NotFound));
    }

    [Fact]
    public async Task An_estimated_mask_has_tiles()
    {
        var image = Folder.File("image.tif");
        new SpectralFiles<float>(Spectra.Landscape, (_, value) => value).Write(image, "blue green red nir swir16 swir22");

        var item = await Client.MeasureAsync(Collection, ("image", $"@{image}"), ("id", "a"), ("datetime", "2025-01-01"));

        Assert.True((bool)item["properties"]!["quality:estimated"]!);
        var tile = TileImages.At((double)item["bbox"]![0]!, (double)item["bbox"]![1]!, 9);
        Assert.Contains(PixelClass.Cloud, await ClassesInAsync(Client, Item, tile));
    }

    [Fact]
    public async Task A_mask_whose_file_was_discarded_has_tiles()
    {
        await using var provider = await MockProvider.StartAsync("earth-search", seasons: false);
        var item = provider.Add(provider.Collection, new MockPass("2025-03-06"))[0];
        item.Remove("collection");
        item["id"] = "a";
        await Client.PutAsJsonAsync($"sources/{Collection}", provider.Source).JsonAsync();
        await Client.PutAsJsonAsync($"collections/{Collection}/settings/storage", new { keep_fetched_masks = false }).JsonAsync();
        await Client.LoadAsync(Collection, item);

        var scene = await Client.SettledAsync(Item);
        await Client.DeleteAsync($"sources/{Collection}").JsonAsync();

        Assert.Null(scene["assets"]!["mask"]);
        var bbox = scene["bbox"]!.AsArray().GetValues<double>().ToList();
        var tile = TileImages.At((bbox[0] + bbox[2]) / 2, (bbox[1] + bbox[3]) / 2, 12);
        Assert.Contains(PixelClass.Clear, await ClassesInAsync(Client, Item, tile));
    }

    [Fact]
    public async Task The_first_releases_scenes_have_tiles_which_need_a_key_when_private_and_have_a_limit_of_their_own()
    {
        var settings = await UpgradeTests.RestoreAsync("1.0.0.zip", Folder);
        await Schema.MigrateAsync(settings);
        await using var catalog = await TestCatalog.StartAsync(
            _ => settings.With("CATALOG_PRIVATE", "true").With("CATALOG_RATE_LIMIT", "1"), worker: false);
        const string Measured = "collections/farm/items/measured";

        var classes = await ClassesInAsync(catalog.Client, Measured, Whole);
        Assert.Equal([PixelClass.Fill, PixelClass.Clear, PixelClass.Cloud], classes);
        for (var request = 0; request < 20; request++)
        {
            await catalog.Anonymous.GetAsync(Whole.Under(Measured)).ProblemAsync(HttpStatusCode.Unauthorized);
        }

        var refusal = await catalog.Anonymous.GetAsync(Whole.Under(Measured)).ProblemAsync(HttpStatusCode.TooManyRequests);
        Assert.Contains("20 requests for maps", refusal);
        await catalog.Anonymous.GetAsync("search").ProblemAsync(HttpStatusCode.Unauthorized);
    }

    private static async Task<PixelClass[]> ClassesInAsync(HttpClient client, string item, MapTile tile) =>
        [.. (await client.ClassesAsync(item, tile)).Distinct().Order().Select(value => (PixelClass)value)];

    private async Task MeasureAsync(PixelClass pixelClass) => await Client.MeasureAsync(
        Collection,
        ("mask", TestMasks.Write(Folder.File("fmask.tif"), (x, _) => x < 10 ? 0 : (int)pixelClass)),
        ("id", "a"),
        ("datetime", "2025-01-01"));
}
