using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;
using Catalog.Tests.Support;
using CliWrap.Buffered;

namespace Catalog.Tests.Fields;

/// <summary>Shares over real masks, from upload to report, against an independent count with rasterio.</summary>
public class ReferenceShareTests
{
    private const string Python = "/usr/bin/python3";
    private const string Irish =
        "S2A_MSIL2A_20221005T115411_N0400_R023_T29UNU_20221005T164454/T29UNU_20221005T115411_SCL_20m.jp2";
    private const int NoRasterio = 3;

    // The mask is copied to a plain GeoTIFF first, for the reference opens it anew for each field.
    private const string Script = """
        import json, sys
        try:
            from cloud import over_area
            from rasterio.shutil import copy
        except ImportError:
            sys.exit(3)
        copy(sys.argv[2], sys.argv[3], driver="GTiff")
        print(json.dumps([over_area(sys.argv[1], sys.argv[3], geometry) for geometry in json.load(open(sys.argv[4]))]))
        """;

    [Theory]
    [InlineData("S2A_33TWM_20230818_0_L2A/SCL.tif", "slovenia_2021/SI_2021.zip", 100)]
    [InlineData("S2B_33TWM_20230810_0_L2A/SCL.tif", "slovenia_2021/SI_2021_EC21.converted.kml", 100)]
    [InlineData("S2B_33TWL_20230820_0_L2A/SCL.tif", "slovenia_2021/SI_2021_EC21.gpkg", 30)]
    [InlineData(Irish, "ireland/IACS_GSAA_2022.zip", 6)]
    public async Task Real_parcels_agree_with_the_reference(string mask, string parcels, int onTheMask)
    {
        var file = LocalBoundaries.Load(SharedData.PathOf($"data/fields/{parcels}"));
        JsonNode[] geometries =
            [.. BoundaryFile.Read(file, new()).Fields.Select(field => Domain.Geo.GeoJson.ToNode(field.Geometry))];

        Assert.Equal(onTheMask, await CompareAsync(mask, "sentinel2-scl", geometries, new ByteArrayContent(file)));
    }

    [Theory]
    [InlineData("S2A_33TWM_20230818_0_L2A/SCL.tif", "sentinel2-scl", false)]
    [InlineData("S2B_OPER_MSI_L2A_TL_2BPS_20230604T002457_A032603_T01WCR/SCL.jp2", "sentinel2-scl", true)]
    [InlineData("HLS.L30.T06WVS.2024120T211159.v2.0/HLS.L30.T06WVS.2024120T211159.v2.0.Fmask.tif", "hls-fmask", false)]
    public async Task Random_polygons_agree_with_the_reference(string mask, string format, bool on180)
    {
        using var raster = Raster.Open(SharedData.PathOf($"data/masks/{mask}"), "mask");
        var random = new Random(6);
        JsonNode[] geometries = [.. Enumerable.Range(0, 100).Select(i => RandomField(random, raster.Grid, i, on180))];

        Assert.InRange(await CompareAsync(mask, format, geometries, JsonContent.Create(geometries)), 50, 100);
    }

    /// <summary>
    /// From a tenth of a pixel to hundreds across; some with a hole, in two parts, on the raster's edge or on 180°.
    /// </summary>
    private static JsonObject RandomField(Random random, RasterGrid grid, int index, bool on180)
    {
        var (transform, projection) = (grid.Transform!.Value, Projection.For(grid.Wkt!));
        var radius = 0.1 * Math.Pow(1500, random.NextDouble());
        var (x, y) = (index % 5 == 0 ? grid.Width : random.NextDouble() * grid.Width, random.NextDouble() * grid.Height);
        if (on180 && index % 5 is (1 or 2))
        {
            var (east, north) = projection.FromLonLat(180, 67.6 + (0.8 * random.NextDouble()));
            (x, y) = transform.ToPixel(east, north);
        }

        JsonArray Ring(double centre, double size)
        {
            var corners = Enumerable.Range(0, 7)
                .Select(i => (Angle: Math.Tau * i / 7, Reach: size * (0.5 + (random.NextDouble() / 2))))
                .Select(
                    ray => transform.ToWorld(centre + (ray.Reach * Math.Cos(ray.Angle)), y + (ray.Reach * Math.Sin(ray.Angle))))
                .Select(point => projection.ToLonLat(point.X, point.Y))
                .ToList();
            return [.. corners.Append(corners[0]).Select(corner => new JsonArray(corner.Lon, corner.Lat))];
        }

        var first = new JsonArray(Ring(x, radius));
        return new JsonObject
        {
            ["type"] = "MultiPolygon",
            ["coordinates"] = (index % 3) switch
            {
                0 => new JsonArray(new JsonArray(Ring(x, radius), Ring(x, radius / 3))),
                1 => new JsonArray(first, new JsonArray(Ring(x - (3 * radius), radius))),
                _ => new JsonArray(first),
            },
        };
    }

    /// <summary>Checks every field, and returns how many the mask has data for.</summary>
    private static async Task<int> CompareAsync(string mask, string format, JsonNode[] geometries, HttpContent file)
    {
        var path = SharedData.PathOf($"data/masks/{mask}");
        var expected = await ReferenceAsync(format, path, geometries);
        var (client, id) = ((await TestCatalog.SharedAsync()).Client, TestCatalog.NewId());
        await client.MeasureAsync(id, PartsOf(path, format));
        await client.PostAsync($"fields/{id}", file).JsonAsync();

        var rows = (await client.GetJsonAsync($"fields/{id}/timeline?collections={id}"))
            .ArrayAt("rows")
            .ToDictionary(row => (int)row["field"]!);

        Assert.Equal(geometries.Length, expected.Count);
        Assert.All(expected, (shares, i) => Assert.All(
            ["covered_percent", "cloud_percent", "clear_percent"],
            share => Assert.Equal((double)shares![share]!, (double?)rows.GetValueOrDefault(i + 1)?[share] ?? 0, 0.2)));
        return rows.Count;
    }

    /// <summary>Some of the masks have no georeferencing of their own, and are placed by the Item beside them.</summary>
    private static (string, string)[] PartsOf(string mask, string format)
    {
        var item = Directory.GetFiles(Path.GetDirectoryName(mask)!, "S2*_L2A.json").FirstOrDefault();
        var rest = item is null ? ("datetime", "2023-01-01T00:00:00Z") : ("metadata", $"@{item}");
        return [("mask", $"@{mask}"), ("mask_format", format), ("id", "a"), rest];
    }

    private static async Task<JsonArray> ReferenceAsync(string format, string mask, JsonNode[] geometries)
    {
        Assert.SkipUnless(File.Exists(Python), "The reference needs Python.");
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.File("fields.json"), System.Text.Json.JsonSerializer.Serialize(geometries));
        var python = await Programs
            .Command(Python, "-B", "-c", Script, format, mask, folder.File("mask.tif"), folder.File("fields.json"))
            .WithWorkingDirectory(SharedData.PathOf("reference"))
            .ExecuteBufferedAsync();
        Assert.SkipWhen(python.ExitCode == NoRasterio, "The reference needs rasterio, OpenCV and SciPy.");
        Assert.True(python.IsSuccess, python.StandardError);
        return JsonNode.Parse(python.StandardOutput)!.AsArray();
    }
}
