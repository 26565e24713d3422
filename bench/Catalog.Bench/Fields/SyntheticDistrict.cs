using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Bench.Fields;

/// <summary>
/// Synthetic fields of about 3 to 50 ha, strewn over a square of 40 km, under a series of scenes of one Sentinel-2 tile. Each
/// scene is one real 5,490 x 5,490 classification, shifted by its own offset, as a tiled and deflated GeoTIFF.
/// </summary>
internal sealed class SyntheticDistrict : IDisposable
{
    public const string Id = "district";

    private const string Source =
        "data/masks/S2A_MSIL2A_20221005T115411_N0400_R023_T29UNU_20221005T164454/T29UNU_20221005T115411_SCL_20m.jp2";

    public SyntheticDistrict(string shared, int scenes, int fields)
    {
        using var raster = Raster.Open(Path.Combine(shared, Source), "mask");
        var (grid, random) = (raster.Grid, new Random(1));
        var pixels = new byte[grid.Width * grid.Height];
        raster.Read<byte>(1, 0, 0, grid.Width, grid.Height, pixels);

        Fields = [.. Enumerable.Range(0, fields).Select(_ => RandomField(random, grid))];
        Masks = [.. Enumerable.Range(0, scenes).Select(scene => Path.Combine(Folder, $"scene{scene:D4}_SCL.tif"))];
        var shifts = Masks.Select(_ => random.Next(pixels.Length)).ToArray();
        Parallel.For(0, scenes, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, scene =>
        {
            byte[] shifted = [.. pixels.AsSpan(shifts[scene]), .. pixels.AsSpan(0, shifts[scene])];
            string[] options = ["TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512", "COMPRESS=DEFLATE"];
            RasterWriter.Write<byte>(Masks[scene], grid, [shifted], options: options);
        });
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("catalog-bench-").FullName;

    public IReadOnlyList<string> Masks { get; }

    public IReadOnlyList<JsonNode> Fields { get; }

    public async Task LoadAsync(HttpClient client)
    {
        foreach (var (scene, path) in Masks.Index())
        {
            using var form = new MultipartFormDataContent
            {
                { new StreamContent(File.OpenRead(path)), "mask", Path.GetFileName(path) },
                { new StringContent(Path.GetFileNameWithoutExtension(path)), "id" },
                { new StringContent($"{DateTime.UnixEpoch.AddYears(53).AddDays(5 * scene):O}"), "datetime" },
            };
            (await client.PostAsync($"collections/{Id}/scenes", form)).EnsureSuccessStatusCode();
        }

        (await client.PostAsJsonAsync($"fields/{Id}", Fields)).EnsureSuccessStatusCode();
        while ((int)(await client.GetFromJsonAsync<JsonNode>("search?filter=quality:status='pending'"))!["numberReturned"]! > 0)
        {
            await Task.Delay(500);
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static JsonObject RandomField(Random random, RasterGrid grid)
    {
        const int Corners = 20;
        var (x, y, radius) = (1700 + (random.NextDouble() * 2000), 1700 + (random.NextDouble() * 2000), random.Next(6, 23));
        var ring = Enumerable.Range(0, Corners)
            .Select(i => (Angle: Math.Tau * i / Corners, Reach: radius * (0.8 + (random.NextDouble() / 5))))
            .Select(
                ray =>
                    grid.Transform!.Value.ToWorld(x + (ray.Reach * Math.Cos(ray.Angle)), y + (ray.Reach * Math.Sin(ray.Angle))))
            .Select(point => Projection.For(grid.Wkt!).ToLonLat(point.X, point.Y))
            .ToList();
        var positions = new JsonArray([.. ring.Append(ring[0]).Select(point => new JsonArray(point.Lon, point.Lat))]);
        return new JsonObject { ["type"] = "Polygon", ["coordinates"] = new JsonArray(positions) };
    }
}
