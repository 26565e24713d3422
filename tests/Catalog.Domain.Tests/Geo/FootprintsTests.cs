using System.Text.Json;
using Catalog.Domain.Geo;
using Catalog.Testing;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Catalog.Domain.Tests.Geo;

public class FootprintsTests
{
    [Theory]
    [InlineData("POLYGON((178 0,-178 0,-178 1,178 1,178 0))", 4, 178, -178)]
    [InlineData("POLYGON((178 0,178 1,-178 1,-178 0,178 0))", 4, 178, -178)]
    [InlineData("POLYGON((165 0,165 1,-165 1,-165 0,165 0))", 30, 165, -165)]
    [InlineData("POLYGON((178 0,182 0,182 1,178 1,178 0))", 4, 178, -178)]
    [InlineData("POLYGON((-182 0,-178 0,-178 1,-182 1,-182 0))", 4, 178, -178)]
    [InlineData("POLYGON((200 0,201 0,201 1,200 1,200 0))", 1, -160, -159)]
    [InlineData("POLYGON((179 0,-180 0,-180 1,179 1,179 0))", 1, 179, 180)]
    [InlineData("POLYGON((179 0,180 0,-180 0,-179 0,-179 1,-180 1,180 1,179 1,179 0))", 2, 179, -179)]
    [InlineData("POLYGON((178 0,-178 0,-178 3,178 3,178 0),(-179 1,179 1,179 2,-179 2,-179 1))", 10, 178, -178)]
    [InlineData("MULTIPOLYGON(((178 0,180 0,180 1,178 1,178 0)),((-180 0,-178 0,-178 1,-180 1,-180 0)))", 4, 178, -178)]
    [InlineData("POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))", 64800, -180, 180)]
    [InlineData("POLYGON((0 -90,360 -90,360 90,0 90,0 -90))", 64800, -180, 180)]
    [InlineData("POLYGON((-180 60,180 60,180 70,-180 70,-180 60))", 3600, -180, 180)]
    [InlineData("POLYGON((-179 -60,179 -60,179 60,-179 60,-179 -60))", 42960, -179, 179)]
    [InlineData("POLYGON((-135 80,-45 80,45 80,135 80,-135 80))", 3600, -180, 180)]
    [InlineData("POLYGON((10 -80,-110 -80,130 -80,10 -80))", 3600, -180, 180)]
    [InlineData("POLYGON((-180 80,-60 80,60 80,180 80,180 90,-180 90,-180 80))", 3600, -180, 180)]
    [InlineData("POLYGON((-180 70,-60 70,60 70,180 70,180 80,-180 80,-180 70))", 3600, -180, 180)]
    [InlineData("POLYGON((0 0,2 2,2 0,0 2,0 0))", 2, 0, 2)]
    [InlineData("MULTIPOLYGON(((0 0,2 0,2 1,0 1,0 0)),((1 0,3 0,3 1,1 1,1 0)))", 3, 0, 3)]
    [InlineData("POLYGON((0 0,1 1,2 2,0 0))", 0, 0, 2)]
    [InlineData("LINESTRING(179 0,-179 1)", 0, 179, -179)]
    [InlineData("POINT(190 5)", 0, -170, -170)]
    public void A_footprint_covers_only_where_the_scene_is(string wkt, double area, double west, double east) =>
        AssertCovers(Footprints.Normalize(Parse(wkt)), area, west, east);

    [Theory]
    [InlineData("POLYGON((-170 0,170 0,170 1,-170 1,-170 0))", 340, -170, 170)]
    [InlineData("POLYGON((-100 0,-100 1,100 1,100 0,-100 0))", 200, -100, 100)]
    [InlineData("POLYGON((-150 0,150 0,0 10,-150 0))", 1500, -150, 150)]
    [InlineData("POLYGON((170 0,-170 0,-170 1,170 1,170 0))", 20, 170, -170)]
    [InlineData("POLYGON((179 0,179 1,-179 1,-179 0,179 0))", 2, 179, -179)]
    public void A_wide_search_area_is_not_mistaken_for_one_across_180(string wkt, double area, double west, double east) =>
        AssertCovers(Footprints.NormalizeArea(Parse(wkt)), area, west, east);

    [Theory]
    [InlineData(178, -178, 4, 178, -178)]
    [InlineData(178, 182, 4, 178, -178)]
    [InlineData(-170, 170, 340, -170, 170)]
    [InlineData(-200, 200, 360, -180, 180)]
    [InlineData(180, -179, 1, -180, -179)]
    [InlineData(5, 5, 0, 5, 5)]
    public void A_bbox_runs_eastward_from_its_west(double from, double to, double area, double west, double east) =>
        AssertCovers(Footprints.FromBbox([from, 0, to, 1]), area, west, east);

    [Theory]
    [InlineData(new double[] { 0, 0, 1 }, "4 numbers")]
    [InlineData(new double[] { 0, 5, 1, 4 }, "south (5)")]
    [InlineData(new double[] { 0, 0, 1, 91 }, "off the Earth")]
    [InlineData(new double[] { 0, 0, 9, 1, 1, 8 }, "height")]
    public void A_bad_bbox_is_refused_with_its_cause(double[] bbox, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Footprints.FromBbox(bbox)).Message);

    [Fact]
    public void Moving_a_polygon_across_180_keeps_its_area()
    {
        var random = new Random(1);
        for (var run = 0; run < 300; run++)
        {
            var corners = random.Next(4, 12);
            var star = Enumerable.Range(0, corners)
                .Select(i => (Angle: Math.Tau * i / corners * (run % 2 == 0 ? 1 : -1), Radius: 0.2 + (random.NextDouble() * 4)))
                .Select(ray => new Coordinate(ray.Radius * Math.Cos(ray.Angle), ray.Radius * Math.Sin(ray.Angle)))
                .ToList();
            var east = 177 + (random.NextDouble() * 6);
            var moved = Ring(star.Select(point => new Coordinate(Antimeridian.Wrap(point.X + east), point.Y)));

            Assert.Equal(Ring(star).Area, Footprints.Normalize(moved).Area, 1e-9);
            Assert.Equal(Ring(star).Area, Footprints.NormalizeArea(moved).Area, 1e-9);
        }
    }

    [Fact]
    public void Any_ring_becomes_valid_and_stays_as_it_is_when_normalized_again()
    {
        var random = new Random(2);
        for (var run = 0; run < 1500; run++)
        {
            var (west, width) = (run % 3) switch { 0 => (0, 4), 1 => (178, 5), _ => (-180, 361) };
            var points = Enumerable.Range(0, random.Next(3, 8))
                .Select(_ => new Coordinate(Antimeridian.Wrap(west + random.Next(width)), 80 + random.Next(5)));

            var normal = Footprints.Normalize(Ring(points));

            Assert.True(normal.IsValid && !normal.IsEmpty, normal.AsText());
            Assert.True(new Envelope(-180, 180, -90, 90).Covers(normal.EnvelopeInternal), normal.AsText());
            if (width < 180)
            {
                Assert.Equal(normal.Area, Footprints.Normalize(normal).Area, 1e-9);
            }
        }
    }

    [Fact]
    public void A_scribble_is_refused_but_a_detailed_outline_is_not()
    {
        var random = new Random(7);
        var outline = Enumerable.Range(0, 20_000)
            .Select(i => (Angle: Math.Tau * i / 20_000, Radius: 1 + (random.NextDouble() / 100)))
            .Select(ray => new Coordinate(ray.Radius * Math.Cos(ray.Angle), ray.Radius * Math.Sin(ray.Angle)))
            .ToArray();
        Assert.Equal(20_001, Footprints.Normalize(Ring(outline)).NumPoints);

        random.Shuffle(outline);

        Assert.Contains("tangled", Assert.Throws<InputException>(() => Footprints.Normalize(Ring(outline))).Message);
    }

    [Fact]
    public void Real_items_on_180_stay_a_few_degrees_wide()
    {
        var files = Directory.GetFiles(SharedData.PathOf("data/metadata/stac_items"), "*.json", SearchOption.AllDirectories);
        var boxes = files.Select(file => JsonElement.Parse(File.ReadAllBytes(file)))
            .Where(item => item.TryGetProperty("geometry", out var geometry) && geometry.ValueKind == JsonValueKind.Object)
            .Select(item => Footprints.Bbox(Footprints.Normalize(GeoJson.Read(item.GetProperty("geometry"), "geometry"))))
            .ToList();

        Assert.InRange(boxes.Count(box => box[0] > box[2]), 9, 99);
        Assert.All(boxes, box => Assert.InRange((box[2] - box[0] + 360) % 360, 1e-6, 30));
    }

    private static Geometry Parse(string wkt) => GeoJson.Factory.CreateGeometry(new WKTReader().Read(wkt));

    private static Polygon Ring(IEnumerable<Coordinate> corners)
    {
        var points = corners.ToList();
        return GeoJson.Factory.CreatePolygon([.. points, points[0]]);
    }

    private static void AssertCovers(Geometry geometry, double area, double west, double east)
    {
        var box = Footprints.Bbox(geometry);
        Assert.True(geometry.IsValid);
        Assert.Equal(4326, geometry.SRID);
        Assert.Equal((area, west, east), (Math.Round(geometry.Area, 9), box[0], box[2]));
    }
}
