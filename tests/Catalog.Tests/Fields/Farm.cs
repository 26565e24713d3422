using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Fields;

/// <summary>
/// A synthetic farm of two fields under a few weeks of synthetic masks, measured by the real worker. Places are given in pixels
/// of the masks' common grid. Tests share it, and only read it.
/// </summary>
internal sealed class Farm
{
    private const int Size = 300;
    private const int Epsg = 32633;

    private static readonly GeoTransform Grid = GeoTransform.NorthUp(400_000, 6_100_000, 30);
    private static readonly Lazy<Task<Farm>> Shared = new(() => Task.Run(CreateAsync));

    private Farm(TestCatalog catalog) => Catalog = catalog;

    /// <summary>Across the corner of four tiles.</summary>
    public static JsonNode North => Square(250, 250, 10);

    public static JsonNode South => Square(100, 280, 10);

    public TestCatalog Catalog { get; }

    public HttpClient Client => Catalog.Client;

    /// <summary>The id of both the collection and the field set.</summary>
    public string Id { get; } = TestCatalog.NewId();

    public static Task<Farm> SharedAsync() => Shared.Value;

    public static JsonNode Square(int left, int top, int side)
    {
        (int X, int Y)[] corners = [(left, top), (left, top + side), (left + side, top + side), (left + side, top), (left, top)];
        var ring = corners.Select(corner => Grid.ToWorld(corner.X, corner.Y))
            .Select(point => Projection.For(Epsg).ToLonLat(point.X, point.Y))
            .Select(point => new JsonArray(point.Lon, point.Lat));
        return new JsonObject { ["type"] = "Polygon", ["coordinates"] = new JsonArray(new JsonArray([.. ring])) };
    }

    public static StringContent FileOf(params (string Name, JsonNode Geometry)[] fields) => new(new JsonArray(
    [
        .. fields.Select(
            field => new JsonObject { ["properties"] = new JsonObject { ["name"] = field.Name }, ["geometry"] = field.Geometry }),
    ]).ToJsonString());

    /// <summary>Some columns of a report on the set and the collection of one id, with "; " between rows.</summary>
    public static async Task<string> RowsAsync(HttpClient client, string id, string report, string columns)
    {
        var rows = (await client.GetJsonAsync($"fields/{id}/{report}&collections={id}"))["rows"]!.AsArray();
        return string.Join("; ", rows.Select(row => string.Join(' ', columns.Split(' ').Select(name => Text(row![name]!)))));

        static string Text(JsonNode cell) =>
            cell.GetValueKind() == JsonValueKind.Number ? $"{(double)cell}" : cell.ToJsonString().Trim('"');
    }

    /// <summary>Uploads a mask that begins at a column of the common grid, and waits until it is measured.</summary>
    public static async Task AddSceneAsync(
        HttpClient client, string collection, string id, string time, Func<int, int, PixelClass> classAt, int left = 0)
    {
        using var folder = new TempFolder();
        var pixels = Enumerable.Range(0, Size * Size).Select(i => (byte)classAt(left + (i % Size), i / Size)).ToArray();
        var transform = Grid with { OriginX = Grid.ToWorld(left, 0).X };
        RasterWriter.Write<byte>(folder.File("mask.tif"), Crs.Grid(Epsg, Size, Size, transform), [pixels]);
        var item = await client.MeasureAsync(
            collection, ("mask", $"@{folder.File("mask.tif")}"), ("id", id), ("datetime", time), ("mask_format", "fmask"));
        Assert.Equal("done", (string?)item["properties"]!["quality:status"]);
    }

    private static async Task<Farm> CreateAsync()
    {
        var farm = new Farm(await TestCatalog.SharedAsync());
        Task Add(string id, string time, Func<int, int, PixelClass> classAt, int left = 0) =>
            AddSceneAsync(farm.Client, farm.Id, id, $"2024-{time}Z", classAt, left);

        await farm.Client.PostAsync($"fields/{farm.Id}", FileOf(("Северное", North), ("=South", South))).JsonAsync();
        await Task.WhenAll(
            Add("cloudy-but-open", "05-06T10:00:00", (x, _) => x < 240 ? PixelClass.Cloud : PixelClass.Clear),
            Add("fine-but-hidden", "05-08T10:00:00", (x, y) => x >= 245 && y >= 245 ? PixelClass.Cloud : PixelClass.Clear),
            Add("mixed", "05-14T10:00:00", (x, _) => x switch
            {
                < 252 => PixelClass.Cloud,
                < 255 => PixelClass.Shadow,
                < 256 => PixelClass.Snow,
                _ => PixelClass.Clear,
            }),
            Add("sliver", "05-21T10:00:00", (x, _) => x is >= 240 and < 251 ? PixelClass.Clear : PixelClass.Fill),
            Add("west", "06-03T10:00:00", (_, _) => PixelClass.Clear, left: -43),
            Add("east", "06-03T10:00:09", (_, _) => PixelClass.Clear, left: 254));

        var unmeasured = TestItems.Make("no-mask", "2024-05-30T10:00:00Z");
        unmeasured["geometry"] = Square(0, 0, Size);
        await farm.Client.LoadAsync(farm.Id, unmeasured);
        return farm;
    }
}
