using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Catalog.Bench.Fields;
using Catalog.Bench.Search;
using Catalog.Domain;
using Catalog.Domain.Tiles;
using Catalog.Tests.Support;
using Catalog.Tests.Tiles;

namespace Catalog.Bench.Tiles;

/// <summary>Times tiles that no cache holds: each is asked for once, of another scene.</summary>
internal static class TilesBench
{
    private const int Scenes = 11;

    /// <summary>The middle of the district's scenes.</summary>
    private const double Longitude = -8.2;
    private const double Latitude = 52.75;

    // What a tile server does: it opens the scene's file, warps one tile and encodes it.
    private const string Gdal = """
        import json, sys, time
        from osgeo import gdal
        gdal.UseExceptions()
        half, times = 20037508.342789244, []
        z, x, y = map(int, sys.argv[1:4])
        size = 2 * half / 2 ** z
        bounds = (x * size - half, half - (y + 1) * size, (x + 1) * size - half, half - y * size)
        for path in sys.argv[4:]:
            start = time.perf_counter()
            tile = gdal.Warp("", path, format="MEM", dstSRS="EPSG:3857", outputBounds=bounds, width=256, height=256)
            gdal.GetDriverByName("PNG").CreateCopy("/vsimem/tile.png", tile, options=["ZLEVEL=2"])
            times.append(1e3 * (time.perf_counter() - start))
        print(json.dumps(times))
        """;

    public static Command Create()
    {
        var command = new Command("tiles", "Map tiles over HTTP against GDAL's warper, and searches during a burst of tiles.");
        command.SetAction((_, _) => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        var shared = Environment.GetEnvironmentVariable("CATALOG_SHARED")
            ?? throw new InputException("CATALOG_SHARED", "Set CATALOG_SHARED to the folder of real masks.");
        using var district = new SyntheticDistrict(shared, Scenes, fields: 1);
        await using var catalog = await RunningCatalog.StartAsync();
        await district.LoadAsync(catalog.Client);
        var items = district.Masks
            .Select(path => $"collections/{SyntheticDistrict.Id}/items/{Path.GetFileNameWithoutExtension(path)}")
            .ToList();
        await BurstAsync(catalog.Client, items, zoom: 13);

        Console.WriteLine($"One tile, median of {Scenes} scenes.\n{"zoom",4} {"ours ms",8} {"GDAL ms",8} {"as fast",8}");
        foreach (var zoom in (int[])[0, 4, 8, 10, 12, 16])
        {
            var tile = TileImages.At(Longitude, Latitude, zoom);
            var ours = await TimeAsync(catalog.Client, items.Select(item => tile.Under(item)));
            var baseline = Programs.Command(
                "/usr/bin/python3", ["-c", Gdal, $"{zoom}", $"{tile.X}", $"{tile.Y}", .. district.Masks]);
            var theirs = Median(JsonSerializer.Deserialize<List<double>>(await baseline.StandardOutputAsync())!);
            Console.WriteLine($"{zoom,4} {ours,8:F1} {theirs,8:F1} {theirs / ours,7:F1}x");
        }

        await PrintSearchesAsync(catalog.Client, items);
    }

    private static async Task PrintSearchesAsync(HttpClient client, List<string> items)
    {
        var searches = Enumerable.Repeat("search?limit=10", 1000);
        await TimeAsync(client, searches);
        var alone = await TimeAsync(client, searches);
        var burst = BurstAsync(client, items, zoom: 14);
        var during = await TimeAsync(client, searches.TakeWhile(_ => !burst.IsCompleted));
        var (tiles, time) = await burst;
        Console.WriteLine($"\n{tiles} tiles asked for at once take {time.TotalSeconds:F1} s.");
        Console.WriteLine($"A search meanwhile takes {during:F1} ms, {during / alone:F1} times its {alone:F1} ms alone.");
    }

    /// <summary>A screenful of every scene.</summary>
    private static async Task<(int Tiles, TimeSpan Time)> BurstAsync(HttpClient client, List<string> items, int zoom)
    {
        var corner = TileImages.At(Longitude, Latitude, zoom);
        var screen = Enumerable.Range(0, 48).Select(i => new MapTile(zoom, corner.X + (i % 8), corner.Y + (i / 8)));
        var start = Stopwatch.GetTimestamp();
        var tiles = await Task.WhenAll(items.SelectMany(_ => screen, (item, tile) => client.GetByteArrayAsync(tile.Under(item))));
        return (tiles.Length, Stopwatch.GetElapsedTime(start));
    }

    private static async Task<double> TimeAsync(HttpClient client, IEnumerable<string> paths)
    {
        var times = new List<double>();
        foreach (var path in paths)
        {
            var start = Stopwatch.GetTimestamp();
            await client.GetByteArrayAsync(path);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return Median(times);
    }

    private static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);
}
