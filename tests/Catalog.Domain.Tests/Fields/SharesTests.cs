using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Tests.Fields;

public class SharesTests
{
    /// <summary>Ten columns each of clear, cloud, shadow, snow and fill.</summary>
    private static readonly RunMask Stripes = RunMask.Create(50, 10, (x, _) => (PixelClass)(((x / 10) + 1) % 5));

    [Theory]
    [InlineData("POLYGON((0 0,50 0,50 10,0 10,0 0))", 80, 40, 20, 20, 20)]
    [InlineData("POLYGON((-10 0,10 0,10 10,-10 10,-10 0))", 50, 50, 0, 0, 0)]
    [InlineData("POLYGON((0 -30,10 -30,10 10,0 10,0 -30))", 25, 25, 0, 0, 0)]
    [InlineData("POLYGON((0 0,20 0,20 10,0 10,0 0),(11 1,19 1,19 6,11 6,11 1))", 100, 62.5, 37.5, 0, 0)]
    [InlineData("MULTIPOLYGON(((0 0,3 0,3 1,0 1,0 0)),((20 0,21 0,21 1,20 1,20 0)))", 100, 75, 0, 25, 0)]
    [InlineData("POLYGON((12.1 1.1,12.3 1.1,12.3 1.3,12.1 1.1))", 100, 0, 100, 0, 0)]
    [InlineData("POLYGON((9.9 1.1,10.3 1.1,10.3 1.3,9.9 1.1))", 100, 50, 50, 0, 0)]
    [InlineData("POINT(25.5 5.5)", 100, 0, 0, 100, 0)]
    [InlineData("LINESTRING(7.5 5.5,10.5 5.5)", 100, 75, 25, 0, 0)]
    [InlineData("POLYGON((90 0,99 0,99 9,90 0))", 0, 0, 0, 0, 0)]
    public void Every_share_is_of_the_whole_field(
        string wkt, double covered, double clear, double cloud, double shadow, double snow)
    {
        var field = Plane.Field(wkt);

        Assert.Equal(new Shares(covered, clear, cloud, shadow, snow), Plane.Stored(Stripes, field).Over(field));
    }

    [Fact]
    public void A_field_across_180_is_measured_on_both_sides()
    {
        var west = 180 - (10 * Plane.Pixel);
        var field = Plane.Field("POLYGON((7 0,11 0,11 5,7 5,7 0))", west);

        Assert.IsType<MultiPolygon>(field.Geometry);
        Assert.Equal(new Shares(100, 75, 25, 0, 0), Plane.Stored(Stripes, field, west).Over(field));
    }

    [Fact]
    public void Shares_equal_a_count_of_the_pixel_centres_inside()
    {
        var random = new Random(4);
        var mask = Plane.RandomMask(new Random(8), 600, 520);
        for (var run = 0; run < 40; run++)
        {
            var (x, y) = (random.Next(-80, 600), random.Next(-80, 520));
            var corners = Enumerable.Range(0, 7)
                .Select(_ => new Coordinate(x + (random.NextDouble() * 99), y + (random.NextDouble() * 99)))
                .ToList();
            var polygon = Footprints.Repair(GeoJson.Factory.CreatePolygon([.. corners, corners[0]]));
            var locator = new IndexedPointInAreaLocator(polygon);
            var classes = Enumerable.Range(0, 100 * 100).Select(i => (X: x + (i % 100), Y: y + (i / 100)))
                .Where(pixel => locator.Locate(new Coordinate(pixel.X + 0.5, pixel.Y + 0.5)) == Location.Interior)
                .Select(pixel => pixel is { X: >= 0 and < 600, Y: >= 0 and < 520 } ? mask[pixel.X, pixel.Y] : PixelClass.Fill)
                .ToList();
            var field = Plane.Field(polygon);

            var shares = Plane.Stored(mask, field).Over(field);

            Assert.Equal(100.0 * classes.Count(pixel => pixel != PixelClass.Fill) / classes.Count, shares.Covered, 0.001);
            Assert.Equal(100.0 * classes.Count(pixel => pixel == PixelClass.Cloud) / classes.Count, shares.Cloud, 0.001);
            Assert.Equal(100.0 * classes.Count(pixel => pixel == PixelClass.Snow) / classes.Count, shares.Snow, 0.001);
        }
    }

    [Fact]
    public void An_area_the_size_of_a_continent_is_refused() =>
        Assert.Contains(
            "1,500 km", Assert.Throws<InputException>(() => new FieldShape(Footprints.FromBbox([0, 40, 30, 45]))).Message);
}
