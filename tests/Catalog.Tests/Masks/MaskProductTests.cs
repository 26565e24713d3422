using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using NetTopologySuite.Geometries;
using SixLabors.ImageSharp.PixelFormats;
using Point = NetTopologySuite.Geometries.Point;

namespace Catalog.Tests.Masks;

/// <summary>Footprints, zones and pictures.</summary>
public sealed class MaskProductTests
{
    private const int Side = 200;

    private static readonly RunMask Clear = RunMask.Create(Side, Side, (_, _) => PixelClass.Clear);

    /// <summary>EPSG code, left, top and pixel size.</summary>
    public static TheoryData<int, double, double, double> Places => new()
    {
        { 32633, 500_000, 5_100_000, 500 },
        { 32601, 300_000, 7_700_000, 500 }, // Across 180° in Chukotka.
        { 32760, 780_000, 8_200_000, 500 }, // Across 180° in Fiji.
        { 3031, -60_000, 40_000, 500 }, // Over the South Pole.
        { 3413, -30_000, 70_000, 500 }, // Over the North Pole.
        { 3031, 3_000, 50_000, 500 }, // Just beside a pole.
        { 4326, 179.5, 10, 0.005 }, // Longitudes that run past 180°.
    };

    [Theory]
    [MemberData(nameof(Places))]
    public void A_footprint_holds_the_valid_pixels_and_no_fill(int epsg, double left, double top, double size)
    {
        var grid = Crs.Grid(epsg, Side, Side, GeoTransform.NorthUp(left, top, size));
        var mask = RunMask.Create(Side, Side, (x, y) => x + y < 60 ? PixelClass.Fill : PixelClass.Clear);

        var footprint = MaskFootprint.Of(mask, grid)!;

        Assert.True(footprint.IsValid && new Envelope(-180, 180, -90, 90).Covers(footprint.EnvelopeInternal));
        for (var y = -12.5; y < Side + 20; y += 14)
        {
            for (var x = -12.5; x < Side + 20; x += 14)
            {
                var isValid = x is > 0 and < Side && y is > 0 and < Side && x + y > 60;
                Assert.True(Math.Abs(x + y - 60) < 2 || isValid == footprint.Intersects(PlaceOf(grid, x, y)), $"at {x}, {y}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Places))]
    public void Clipping_to_a_masks_footprint_gives_its_valid_area_back(int epsg, double left, double top, double size)
    {
        var grid = Crs.Grid(epsg, Side, Side, GeoTransform.NorthUp(left, top, size));
        var mask = RunMask.Create(Side, Side, (_, y) => y < 50 ? PixelClass.Fill : PixelClass.Clear);

        var clipped = MaskFootprint.Clip(Clear, grid, MaskFootprint.Of(mask, grid)!);

        Assert.InRange(clipped.ValidPixels, mask.ValidPixels - 20, mask.ValidPixels + 20);
        Assert.Equal(Side * Side, MaskFootprint.Clip(Clear, grid, Footprints.FromBbox([-180, -90, 180, 90])).ValidPixels);
    }

    [Fact]
    public void A_global_grid_covers_the_world() => Assert.Equal(
        360 * 180, MaskFootprint.Of(Clear, Crs.Grid(4326, Side, Side, new GeoTransform(-180, 1.8, 0, 90, 0, -0.9)))!.Area, 1e-3);

    [Fact]
    public void A_footprint_from_elsewhere_is_an_error_and_a_point_is_no_footprint()
    {
        var grid = Crs.Grid(32633, Side, Side, GeoTransform.NorthUp(500_000, 5_100_000, 30));

        var error = Assert.Throws<InputException>(
            () => MaskFootprint.Clip(Clear, grid, Footprints.FromBbox([-166, 45, -164, 47])));

        Assert.Contains("does not overlap", error.Message);
        Assert.Same(Clear, MaskFootprint.Clip(Clear, grid, new Point(15, 46)));
    }

    [Theory]
    [MemberData(nameof(Places))]
    public void Zones_are_valid_and_cover_the_share_of_the_scene_that_K_says(int epsg, double left, double top, double size)
    {
        var grid = Crs.Grid(epsg, Side, Side, GeoTransform.NorthUp(left, top, size));
        var random = new Random(7);
        var analysis = CloudAnalysis.Of(
            RunMask.Create(Side, Side, (_, _) => random.Next(90) == 0 ? PixelClass.Cloud : PixelClass.Clear), grid);

        using var json = JsonDocument.Parse(ConcentrationZones.ToGeoJson(analysis, grid));

        var features = json.RootElement.GetProperty("features").EnumerateArray().ToList();
        var zones = features.ConvertAll(feature => GeoJson.Read(feature.GetProperty("geometry"), "zone"));
        Assert.All(zones, zone => Assert.True(zone.IsValid));
        var classes = features.Select(zone => zone.GetProperty("properties").GetProperty("concentration").GetString());
        Assert.Equal(["high", "medium"], classes.Distinct().Order());
        var samples = Enumerable.Range(0, 1600).Select(i => PlaceOf(grid, (i % 40 * 5) + 2.3, (i / 40 * 5) + 2.6));
        Assert.Equal(analysis.Measures.Concentration, samples.Count(place => zones.Exists(place.Intersects)) / 16.0, 3.0);
    }

    [Fact]
    public void A_mask_with_no_georeferencing_has_no_footprint_and_no_zones()
    {
        var grid = new RasterGrid(Side, Side);

        Assert.Null(MaskFootprint.Of(Clear, grid));
        Assert.Null(ConcentrationZones.ToGeoJson(CloudAnalysis.Of(Clear, grid), grid));
    }

    [Fact]
    public void The_pictures_stack_and_leave_fill_transparent()
    {
        var mask = RunMask.Create(128, 64, (x, y) =>
            x is >= 60 and < 68 ? PixelClass.Fill : x % 118 < 10 && y % 54 < 10 ? PixelClass.Cloud : PixelClass.Clear);

        using var preview = SixLabors.ImageSharp.Image.Load<Rgba32>(MaskPictures.Preview(mask));
        using var triangles = SixLabors.ImageSharp.Image.Load<Rgba32>(
            MaskPictures.Triangulation(CloudAnalysis.Of(mask, new(128, 64))));

        Assert.Equal((256, 128, 256, 128), (preview.Width, preview.Height, triangles.Width, triangles.Height));
        Assert.Equal(("FFFFFFFF", "4A7066FF"), (preview[19, 19].ToHex(), preview[20, 19].ToHex()));
        Assert.Equal((0, 0, 0), (preview[128, 50].A, triangles[128, 50].A, triangles[2, 64].A));
        Assert.Equal("F0E44298", triangles[50, 64].ToHex());
    }

    private static Point PlaceOf(RasterGrid grid, double column, double row)
    {
        var (x, y) = grid.Transform!.Value.ToWorld(column, row);
        var (lon, lat) = Projection.For(grid.Wkt!).ToLonLat(x, y);
        return GeoJson.Factory.CreatePoint(new Coordinate(Math.IEEERemainder(lon, 360), lat));
    }
}
