using Catalog.Domain.Fields;
using Catalog.Domain.Rasters;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure.Gdal;
using Catalog.Tests.Support;

namespace Catalog.Tests.Tiles;

public sealed class TilePixelTests : ServiceTest
{
    private const int Width = 700;
    private const int Height = 530;

    private static readonly Dictionary<string, (int Epsg, GeoTransform Transform)> Grids = new()
    {
        ["UTM north"] = (32633, GeoTransform.NorthUp(399_960, 6_100_020, 160)),
        ["UTM south"] = (32721, GeoTransform.NorthUp(699_960, 6_200_020, 10)),
        ["degrees"] = (4326, new(-71.3, 0.0011, 0, 42.7, 0, -0.0007)),
        ["rotated"] = (32631, new(360_000, 58, 13, 4_830_000, 13, -58)),
        ["round the pole"] = (3031, GeoTransform.NorthUp(-1_300_000, 900_000, 3500)),
        ["UTM across 180"] = (32601, GeoTransform.NorthUp(230_000, 5_700_000, 160)),
        ["degrees past 180"] = (4326, GeoTransform.NorthUp(179.31, -16.2, 0.0017)),
    };

    public static TheoryData<string> GridNames => [.. Grids.Keys];

    [Theory]
    [MemberData(nameof(GridNames))]
    public async Task Every_pixel_is_the_one_that_gdalwarp_picks(string name)
    {
        var (epsg, transform) = Grids[name];
        var path = Folder.File("fmask.tif");
        RasterWriter.Write<byte>(path, Crs.Grid(epsg, Width, Height, transform), [Speckle()]);
        await Client.MeasureAsync(Collection, ("mask", $"@{path}"), ("id", "a"), ("datetime", "2025-01-01"));
        MapTile TileAt(double column, double row, int zoom)
        {
            var (x, y) = transform.ToWorld(column, row);
            var (lon, lat) = Projection.For(epsg).ToLonLat(x, y);
            return TileImages.At(lon, lat, zoom);
        }

        // The whole scene, a corner with a few mask pixels to a tile's, and the other corner enlarged.
        var native = (int)Math.Log2(156_543 / (transform.PixelWidth * (epsg == 4326 ? 111_000 : 1)));
        MapTile[] tiles = [TileAt(600, 400, Math.Max(0, native - 6)), TileAt(690, 520, native - 1), TileAt(0, 0, native + 2)];
        foreach (var tile in tiles)
        {
            var expected = await TileImages.WarpAsync(path, tile);
            var actual = await Client.ClassesAsync($"collections/{Collection}/items/a", tile);

            Assert.Contains(expected, pixel => pixel != 0);
            Assert.Equal((tile, 0), (tile, expected.Zip(actual).Count(pair => pair.First != pair.Second)));
        }
    }

    [Theory]
    [InlineData(32660, 700_000, 8_000_000, 600_000)]
    [InlineData(32701, 300_000, 2_000_000, 600_000)]
    [InlineData(3413, 0, 0, 6_000_000)]
    [InlineData(3035, 4_300_000, 3_200_000, 5_000_000)]
    [InlineData(3857, 20_000_000, 0, 40_000_000)]
    [InlineData(4326, 180, 0, 360)]
    [InlineData(8857, 15_000_000, 3_000_000, 30_000_000)]
    public void Estimating_finds_the_same_pixels_as_projecting_each(int epsg, double x, double y, double widest)
    {
        var projection = Projection.For(epsg);
        var random = new Random(1);
        var found = new MaskPixel[MapTile.Side * MapTile.Side];
        var hits = 0;
        for (var round = 0; round < 6; round++)
        {
            var side = random.Next(50, 20_000);
            var size = widest * Math.Pow(0.01, random.NextDouble()) / side;
            var (sin, cos) = Math.SinCos(random.Next(2) * random.NextDouble());
            var turned = new GeoTransform(0, size * cos, size * sin, 0, size * sin, -size * cos);
            var (east, north) = turned.ToWorld(side * random.NextDouble(), side * random.NextDouble());
            var grid = new MaskGrid(side, side, turned with { OriginX = x - east, OriginY = y - north }, projection.Map);
            var (lon, lat) = projection.ToLonLat(x, y);
            var tile = TileImages.At(lon, lat, random.Next(1 + random.Next(18)));

            new TileOnGrid(grid, tile).FindPixels(found);

            Assert.Equal((round, 0), (round, ProjectEach(grid, tile).Zip(found).Count(pair => pair.First != pair.Second)));
            hits += found.Count(pixel => pixel.IsOnMask);
        }

        Assert.NotEqual(0, hits);
    }

    private static IEnumerable<MaskPixel> ProjectEach(MaskGrid grid, MapTile tile)
    {
        var places = Enumerable.Range(0, MapTile.Side * MapTile.Side);
        double[] x = [.. places.Select(place => tile.LongitudeAt(place % MapTile.Side))];
        double[] y = [.. places.Select(place => tile.LatitudeAt(place / MapTile.Side))];
        grid.ToPixels(x, y);
        return x.Zip(y, (column, row) => grid.Holds(column, row) ? new MaskPixel((int)column, (int)row) : MaskPixel.None);
    }

    /// <summary>Neighbours mostly differ, so a slip of one pixel shows. One stored tile is of a single class.</summary>
    private static byte[] Speckle()
    {
        var random = new Random(1);
        return
        [
            .. Enumerable.Range(0, Width * Height)
                .Select(i => (byte)(i % Width / 256 == 1 && i / Width < 256 ? 2 : random.Next(5))),
        ];
    }
}
