using System.Numerics;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;
using static Catalog.Cli.Demo.Weather;

namespace Catalog.Cli.Demo;

/// <param name="Item">A STAC Item with no geometry, to send as the upload's metadata.</param>
internal sealed record DemoScene(string Id, string MaskPath, string ImagePath, JsonObject Item);

/// <summary>
/// A synthetic growing season over made-up farmland, placed on the Hungarian plain: four overlapping tiles, imaged in turn.
/// The same on every run.
/// </summary>
internal sealed class DemoSeason
{
    /// <summary>The scene whose image has lost blocks and dropped lines.</summary>
    public const int DamagedScene = 26;

    private const int Epsg = 32634;
    private const int PixelMetres = 20;
    private const int Side = 640;
    private const int DaysBetweenScenes = 4;

    private static readonly DateTimeOffset Start = new(2025, 4, 2, 9, 40, 0, TimeSpan.Zero);
    private static readonly GeoTransform Region = GeoTransform.NorthUp(460_000, 5_200_000, PixelMetres);
    private static readonly string[] Tiles = ["NW", "NE", "SE", "SW"];
    private static readonly string[] Compression = ["COMPRESS=DEFLATE", "PREDICTOR=2", "ZLEVEL=1"];

    private static readonly string[] FieldNames =
    [
        "Home Field", "Long Acre", "Mill Field", "Well Piece", "Stork Meadow", "Poplar Side",
        "Old Orchard", "Windmill Rise", "Far Furlong", "Shepherd's Corner", "Sandy Ground", "Heron Flat",
    ];

    // A row for each month or so. Scenes 16 and 20 make the paper's point: one tile, one P, and very different K.
    private static readonly (Weather Weather, double CloudPercent)[] Forecast =
    [
        (Broken, 72), (Bank, 19), (Cumulus, 7), (Bank, 4), (Broken, 91), (Broken, 46), (Bank, 0), (Cumulus, 17),
        (Bank, 9), (Cumulus, 31), (Bank, 22), (Broken, 63), (Cumulus, 4), (Bank, 13), (Broken, 38), (Cumulus, 22),
        (Cumulus, 11), (Bank, 2), (Bank, 17), (Broken, 55), (Bank, 11), (Cumulus, 14), (Bank, 0), (Cumulus, 9),
        (Bank, 6), (Cumulus, 2), (Bank, 3), (Bank, 24), (Cumulus, 19), (Bank, 0), (Broken, 8), (Cumulus, 36),
        (Bank, 1), (Bank, 20), (Cumulus, 6), (Bank, 8), (Broken, 29), (Cumulus, 13), (Bank, 14), (Bank, 41),
        (Broken, 18), (Bank, 5), (Broken, 82), (Bank, 16), (Cumulus, 24), (Broken, 97), (Bank, 7), (Broken, 58),
    ];

    private readonly Noise _noise = new(new Random(2020));
    private readonly Farmland _land;

    public DemoSeason() => _land = new Farmland(new Random(17), _noise);

    public static int SceneCount => Forecast.Length;

    public static string IdOf(int index) => $"DEMO_{TileOf(index)}_{TimeOf(index):yyyyMMdd}";

    /// <summary>Writes one scene's mask and image into a folder. Safe to call from several threads.</summary>
    public DemoScene WriteScene(int index, string folder)
    {
        var (id, tile) = (IdOf(index), TileOf(index));
        var (left, top) = (tile[1] == 'E' ? Farmland.Side - Side : 0, tile[0] == 'S' ? Farmland.Side - Side : 0);
        var (x, y) = Region.ToWorld(left, top);
        var grid = Crs.Grid(Epsg, Side, Side, GeoTransform.NorthUp(x, y, PixelMetres));
        var (mask, image) = Render(index, left, top);
        if (index == DamagedScene)
        {
            Damage(image);
        }

        var scene = new DemoScene(
            id, Path.Combine(folder, $"{id}_fmask.tif"), Path.Combine(folder, $"{id}_rgb.tif"), ItemOf(index));
        RasterWriter.Write(scene.MaskPath, grid, [mask], options: Compression, noData: 0);
        RasterWriter.Write(scene.ImagePath, grid, image, options: [.. Compression, "PHOTOMETRIC=RGB"], noData: 0);
        return scene;
    }

    /// <summary>
    /// A GeoJSON FeatureCollection of parcels in the images, each with a name and a crop. Most lie on all four tiles.
    /// </summary>
    public JsonObject Fields()
    {
        var middle = new Vector2(Farmland.Side / 2f);
        var large = _land.WholeFields
            .Where(parcel => parcel.Area > 1100)
            .OrderBy(parcel => Vector2.Distance(parcel.Centre, middle));
        var features = large.Where((_, rank) => rank % 3 == 0).Zip(FieldNames, FeatureOf);
        return new() { ["type"] = "FeatureCollection", ["features"] = new JsonArray([.. features]) };
    }

    private static string TileOf(int index) => Tiles[index % Tiles.Length];

    private static DateTimeOffset TimeOf(int index) => Start.AddDays(index * DaysBetweenScenes);

    private static string TitleOf(int index) => Forecast[index] switch
    {
        _ when index == DamagedScene => "Damaged downlink",
        (_, 0) => "Clear sky",
        (_, > 80) => "Overcast",
        (Bank, _) => "Cloud bank",
        (Cumulus, _) => "Fair-weather cumulus",
        _ => "Broken cloud",
    };

    private static JsonObject FeatureOf(Parcel parcel, string name)
    {
        var places = parcel.Corners.Append(parcel.Corners[0])
            .Select(corner => Region.ToWorld(corner.X, corner.Y))
            .Select(point => Projection.For(Epsg).ToLonLat(point.X, point.Y))
            .Select(place => new Coordinate(Math.Round(place.Lon, 6), Math.Round(place.Lat, 6)));
        return new()
        {
            ["type"] = "Feature",
            ["id"] = name.Replace("'", "").Replace(' ', '-').ToLowerInvariant(),
            ["properties"] = new JsonObject { ["name"] = name, ["crop"] = parcel.Crop.Name },
            ["geometry"] = GeoJson.ToNode(GeoJson.Factory.CreatePolygon([.. places])),
        };
    }

    private static JsonObject ItemOf(int index) => new()
    {
        ["type"] = "Feature",
        ["stac_version"] = "1.0.0",
        ["id"] = IdOf(index),
        ["geometry"] = null,
        ["properties"] = new JsonObject
        {
            ["datetime"] = $"{TimeOf(index):yyyy-MM-dd'T'HH:mm:ss'Z'}",
            ["title"] = TitleOf(index),
            ["description"] = index == DamagedScene ? "A synthetic scene, damaged on purpose." : "A synthetic scene.",
            ["platform"] = index % 2 == 0 ? "demosat-a" : "demosat-b",
            ["gsd"] = PixelMetres,
        },
        ["links"] = new JsonArray(),
        ["assets"] = new JsonObject(),
    };

    /// <summary>
    /// The faults of a bad downlink: blocks of one wrong colour on the 8-pixel grid, and lines that never came.
    /// </summary>
    private static void Damage(byte[][] image)
    {
        var random = new Random(DamagedScene);
        for (var block = 0; block < 40; block++)
        {
            var size = block % 3 == 0 ? 16 : 8;
            Paint(8 * random.Next(20, 76), 8 * random.Next(4, 76), size, size, () => random.Next(2) == 0 ? 8 : 240);
        }

        foreach (var (top, height) in new[] { (141, 2), (333, 1), (470, 4) })
        {
            Paint(0, top, Side, height, () => 1);
        }

        void Paint(int left, int top, int width, int height, Func<int> levelOfBand)
        {
            foreach (var band in image)
            {
                var level = (byte)levelOfBand();
                for (var y = top; y < top + height; y++)
                {
                    band.AsSpan((y * Side) + left, width).Fill(level);
                }
            }
        }
    }

    private (byte[] Mask, byte[][] Image) Render(int index, int left, int top)
    {
        var random = new Random(index);
        var sky = new Sky(Side, Forecast[index].Weather, Forecast[index].CloudPercent, _noise, random);
        var ground = _land.On(TimeOf(index).DayOfYear);

        // On every other pass over the south-west tile, the swath's edge cuts off its corner.
        var swathEdge = index % 8 == 7 ? 170 : 0;
        var sensorNoise = 1.5f + (index * 7 % 5);
        byte[] mask = new byte[Side * Side];
        byte[][] image = [new byte[mask.Length], new byte[mask.Length], new byte[mask.Length]];
        for (var y = 0; y < Side; y++)
        {
            for (var x = Math.Max(0, swathEdge - ((Side - y) / 4)); x < Side; x++)
            {
                var colour = sky.Over(ground(left + x, top + y), x, y) + new Vector3(sensorNoise * (random.NextSingle() - 0.5f));
                colour = Vector3.Clamp(colour, Vector3.One, new Vector3(byte.MaxValue));
                var i = (y * Side) + x;
                (image[0][i], image[1][i], image[2][i]) = ((byte)colour.X, (byte)colour.Y, (byte)colour.Z);
                mask[i] = (byte)sky.ClassAt(x, y); // Fmask numbers its classes as we do.
            }
        }

        return (mask, image);
    }
}
