using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class MapTests
{
    private const int Snow = 0x56B4E9;
    private const int Preferred = 0x0B62A4;

    [Fact]
    public async Task A_click_finds_what_a_search_finds_however_a_footprint_is_written_across_180()
    {
        const double Zoom = 2;
        JsonNode[] scenes =
        [
            Scene("unsplit", "[[[170,0],[-170,0],[-170,20],[170,20],[170,0]]]"),
            Scene("split", "[[[170,0],[180,0],[180,20],[170,20],[170,0]]]", "[[[-180,0],[-170,0],[-170,20],[-180,20],[-180,0]]]"),
            Scene("past", "[[[170,0],[190,0],[190,20],[170,20],[170,0]]]"),
            Scene("belt", "[[[-180,5],[180,5],[180,15],[-180,15],[-180,5]]]"),
            Scene("cap", "[[[0,55],[120,58],[-120,55],[0,55]]]"),
        ];
        await using var visit = await Samples.SearchAsync(scenes, $"&map=-180,0,{Zoom}");
        await Visit.PaintsAsync(visit.Region("Map"), Preferred);
        var map = (await visit.Region("Map").BoundingBoxAsync())!;

        await AssertHereAsync(-5, 10, "belt", "past", "split", "unsplit");
        await AssertHereAsync(-60, 10, "belt");
        await AssertHereAsync(5, 10, "belt", "past", "split", "unsplit");
        await AssertHereAsync(30, 70, "cap");

        async Task AssertHereAsync(double eastOf180, double lat, params string[] ids)
        {
            var radius = 256 * Math.Pow(2, Zoom) / Math.Tau;
            var x = radius * double.DegreesToRadians(eastOf180);
            var y = radius * Math.Asinh(Math.Tan(double.DegreesToRadians(lat)));
            await visit.Page.Mouse.ClickAsync(map.X + (map.Width / 2) + (float)x, map.Y + (map.Height / 2) - (float)y);
            await Eventually.Async(
                () => visit.Page.Locator(".scenes-here .clip").AllTextContentsAsync(), found => found.Order().SequenceEqual(ids));
        }
    }

    [Fact]
    public async Task A_mask_across_180_is_framed_and_shows_single_pixels_on_the_search_map_and_under_a_field()
    {
        // One column of snow just east of 180°, which a preview of a quarter of the width passes over.
        const int Width = 4096;
        const int Height = 64;
        var (catalog, id) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        using var folder = new TempFolder();
        var pixels = Enumerable.Range(0, Width * Height).Select(i => (byte)(i % Width == 2052 ? 4 : 1)).ToArray();
        var grid = Crs.Grid(4326, Width, Height, GeoTransform.NorthUp(180 - 0.4096, -17, 0.0002));
        RasterWriter.Write<byte>(folder.File("fmask.tif"), grid, [pixels]);
        await catalog.Client.MeasureAsync(id, ("mask", $"@{folder.File("fmask.tif")}"), ("id", "a"), ("datetime", "2024-06-01"));
        var field = TestItems.Box(179.997, -17.008, 180.003, -17.004);
        await catalog.Client.PutAsync($"fields/{id}", new StringContent(field.ToJsonString())).JsonAsync();

        await using var visit = await Visit.OpenAsync(catalog.Url, $"portal/#/search?collection={id}");
        await Expect(visit.Page).ToHaveURLAsync(new Regex(@"map=-?1(79|80)[\d.]*,-1[67][\d.]*,[5-9]"));
        await visit.GoAsync($"portal/#/search?collection={id}&map=-179.999,-17.006,15");
        await Visit.PaintsAsync(visit.Region("Map"), Snow);
        await visit.GoAsync($"portal/#/fields/{id}");
        await Visit.PaintsAsync(visit.Input("The chosen pass"), Snow);
    }

    private static JsonObject Scene(string id, params string[] polygons)
    {
        var item = Samples.Item(id, 5, 5);
        item["geometry"] = JsonNode.Parse($$"""{"type":"MultiPolygon","coordinates":[{{string.Join(',', polygons)}}]}""");
        return item;
    }
}
