using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Masks;

/// <summary>We write the file, and GDAL reads it.</summary>
public sealed class CloudClassesFileTests : IDisposable
{
    private const string Laea = """
        PROJCS["Local",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],
        UNIT["degree",0.0174532925199433]],PROJECTION["Lambert_Azimuthal_Equal_Area"],PARAMETER["latitude_of_center",47],
        PARAMETER["longitude_of_center",16],PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_pixel_comes_back_and_the_size_is_as_stated()
    {
        var random = new Random(15);
        int[] sides = [1, 2, 127, 128, 129, 511, 512, 513, 1025];
        for (var round = 0; round < 30; round++)
        {
            var mask = RandomMask(random, sides[random.Next(sides.Length)], sides[random.Next(sides.Length)]);
            var grid = Utm(mask);

            var path = Save(mask, grid);

            Assert.Equal((int)CloudClassesFile.Describe(mask, grid)["file:size"]!, new FileInfo(path).Length);
            AssertPixels(path, mask.Width, mask.Height, (x, y) => mask[x, y]);
        }
    }

    [Fact]
    public async Task It_is_cloud_optimised_with_overviews_that_take_the_class_under_each_centre()
    {
        var mask = RandomMask(new Random(3), 1301, 1100);
        var path = Save(mask, Utm(mask));

        var (exitCode, verdict) = await Programs.RunAsync("gdalinfo", "-json", path);

        Assert.Equal(0, exitCode);
        var info = JsonNode.Parse(verdict)!;
        var band = info["bands"]![0]!;
        Assert.Equal("COG", (string?)info["metadata"]!["IMAGE_STRUCTURE"]!["LAYOUT"]);
        Assert.Equal(0, (double)band["noDataValue"]!);
        Assert.Equal("[255,255,255,255]", band["colorTable"]!["entries"]![(int)PixelClass.Cloud]!.ToJsonString());
        Assert.Equal(["[651,550]", "[326,275]"], band["overviews"]!.AsArray().Select(each => each!["size"]!.ToJsonString()));
        await Programs.OutputAsync("gdal_translate", "-oo", "OVERVIEW_LEVEL=1", path, _folder.File("small.tif"));
        AssertPixels(_folder.File("small.tif"), 326, 275, (x, y) => mask[(int)((x + 0.5) * 1301 / 326), (y * 4) + 2]);
    }

    [Theory]
    [InlineData(32733, 500_000, 30, 0)]
    [InlineData(32633, 500_000, 30, 4)]
    [InlineData(4326, 15, 0.00027, 0)]
    [InlineData(3031, -2_000_000, 30, 0)]
    [InlineData(null, 1000, 10, 0)]
    public void It_lies_on_the_masks_own_grid(int? epsg, double left, double pixel, double turn)
    {
        var mask = RandomMask(new Random(1), 40, 30);
        var transform = new GeoTransform(left, pixel, turn, 46, turn, -pixel);
        var grid = Crs.Grid(new Georeference(transform, epsg, epsg is null ? Laea.ReplaceLineEndings("") : null), 40, 30)!;

        var path = Save(mask, grid);

        using var raster = Raster.Open(path, "mask");
        Assert.Equal((epsg, transform), (raster.Grid.Epsg, raster.Grid.Transform));
        Assert.Equal(Projection.For(grid.Wkt!).ToLonLat(left, 46), Projection.For(raster.Grid.Wkt!).ToLonLat(left, 46));
        Assert.Equal((int)CloudClassesFile.Describe(mask, grid)["file:size"]!, new FileInfo(path).Length);
    }

    /// <summary>Rows of noise, of long runs and of all between.</summary>
    private static RunMask RandomMask(Random random, int width, int height)
    {
        var current = PixelClass.Fill;
        return RunMask.Create(
            width, height, (_, y) => current = random.Next(1 << (y % 11)) == 0 ? (PixelClass)random.Next(5) : current);
    }

    private static RasterGrid Utm(RunMask mask) =>
        Crs.Grid(32633, mask.Width, mask.Height, GeoTransform.NorthUp(500_000, 5_100_000, 30));

    private static void AssertPixels(string path, int width, int height, Func<int, int, PixelClass> expected)
    {
        using var raster = Raster.Open(path, "mask");
        var pixels = new byte[width * height];
        Assert.Equal((width, height), (raster.Width, raster.Height));
        raster.Read(1, 0, 0, width, height, pixels.AsSpan());
        Assert.Equal(TestImages.Pixels(width, height, (x, y) => (byte)expected(x, y)).AsSpan(), pixels.AsSpan());
    }

    private string Save(RunMask mask, RasterGrid grid)
    {
        File.WriteAllBytes(_folder.File("classes.tif"), CloudClassesFile.Write(mask, grid));
        return _folder.File("classes.tif");
    }
}
