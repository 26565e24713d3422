using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Tests.Masks;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace Catalog.Domain.Tests.Clouds;

/// <summary>The tuned geometry against slow and obvious ways of getting the same answers.</summary>
public sealed class GeometryOracleTests
{
    private static readonly GeometryFactory Factory = new();

    [Fact]
    public void Labelling_runs_finds_what_a_flood_fill_finds() => ForRandomMasks(300, mask =>
        Assert.Equal(FloodFill(mask).ToHashSet(), [.. CloudLabeller.Find(mask, 1)]));

    [Fact]
    public void Scattered_points_get_the_triangles_that_NetTopologySuite_gives()
    {
        var random = new Random(4);
        for (var i = 0; i < 40; i++)
        {
            const int Far = 100_000 * Cloud.Unit;
            Cloud[] points =
                [.. Enumerable.Range(0, random.Next(3, 300)).Select(_ => new Cloud(random.Next(Far), random.Next(Far), 1))];
            var oracle = new DelaunayTriangulationBuilder();
            oracle.SetSites(
                [.. points.Select(point => new Coordinate((double)point.X / Cloud.Unit, (double)point.Y / Cloud.Unit))]);
            var theirs = oracle.GetTriangles(Factory).Select(triangle => triangle.Normalized().AsText()).ToHashSet();

            var ours = Triangles(new Triangulation(points)).Select(triangle => triangle.Normalized().AsText()).ToHashSet();

            // Its frame of far points costs it a few slivers on the hull.
            Assert.Subset(ours, theirs);
            Assert.InRange(ours.Count - theirs.Count, 0, 8);
        }
    }

    [Theory]
    [InlineData(80, 80)]
    [InlineData(9000, 1)]
    [InlineData(2, 5000)]
    [InlineData(3000, 3000)]
    public void Enough_points_for_two_threads_get_a_mesh_that_tiles_the_hull_with_no_edge_to_flip(int columns, int rows)
    {
        var random = new Random(6);
        var places = Enumerable.Range(0, 9000).Select(_ => new Cloud(random.Next(columns), random.Next(rows), 1));
        Cloud[] points = [.. places.Distinct()];

        var mesh = new Triangulation(points);

        var hull = new ConvexHull([.. points.Select(point => new Coordinate(point.X, point.Y))], Factory).GetConvexHull();
        var corners = Enumerable.Range(0, 3 * mesh.Count).Select(side => mesh.CloudAt(side)).Chunk(3).ToList();
        Assert.Equal(hull.Area, corners.Sum(three => Cloud.Turn(three[0], three[1], three[2]) / 2.0));
        Assert.Equal(rows == 1 ? 0 : points.Length, corners.SelectMany(three => three).Distinct().Count());
        Assert.All(Enumerable.Range(0, 3 * mesh.Count).Where(side => mesh.Twin(side) >= 0), side =>
        {
            var three = corners[side / 3];
            var opposite = mesh.CloudAt(Triangulation.Next(Triangulation.Next(mesh.Twin(side))));
            Assert.False(Cloud.InCircle(three[0], three[1], three[2], opposite));
        });
    }

    [Fact]
    public void Grids_lines_and_circles_get_empty_circumcircles_that_tile_the_hull()
    {
        var random = new Random(5);
        for (var i = 0; i < 400; i++)
        {
            var (columns, rows, step) = (random.Next(1, 12), random.Next(1, 12), i % 2 == 0 ? 1 : 9000 * Cloud.Unit);
            var places = Enumerable.Range(0, random.Next(1, 150))
                .Select(_ => (X: random.Next(columns), Y: random.Next(rows)))
                .Distinct();
            Cloud[] points = [.. places.Select(place => new Cloud(place.X * step, place.Y * step, 1))];

            var mesh = new Triangulation(points);

            Coordinate[] cells = [.. points.Select(point => new Coordinate(point.X / step, point.Y / step))];
            var hull = new ConvexHull(cells, Factory).GetConvexHull();
            var corners = Enumerable.Range(0, 3 * mesh.Count).Select(side => mesh.CloudAt(side)).Chunk(3).ToList();
            Assert.Equal(hull.Area, corners.Sum(three => Cloud.Turn(three[0], three[1], three[2]) / step / step / 2.0));
            Assert.All(corners, three => Assert.True(Cloud.Turn(three[0], three[1], three[2]) > 0));
            Assert.DoesNotContain(corners, three => points.Any(point => Cloud.InCircle(three[0], three[1], three[2], point)));
            Assert.Equal(mesh.Count == 0 ? 0 : points.Length, corners.SelectMany(three => three).Distinct().Count());
        }
    }

    [Fact]
    public void Walking_borders_counts_the_pixels_that_testing_each_would() => ForRandomMasks(60, mask =>
    {
        var mesh = new Triangulation(CloudLabeller.Find(mask, 1));
        var inside = mask.Pixels()
            .Where(pixel => mask[pixel.X, pixel.Y] != PixelClass.Fill)
            .Select(pixel => Enumerable.Range(0, mesh.Count).FirstOrDefault(triangle => Holds(mesh, triangle, pixel), -1))
            .Where(triangle => triangle >= 0)
            .ToList();

        (long, long) expected =
            (inside.Count(triangle => mesh.ClassOf(triangle) != Concentration.Low), inside.Count(mesh.CountsAsPrinted));
        Assert.Equal(expected, TriangleCoverage.Count(mesh, mask));
    });

    [Fact]
    public void Zones_are_valid_polygons_with_the_area_of_their_triangles() => ForRandomMasks(150, mask =>
    {
        var mesh = new Triangulation(CloudLabeller.Find(mask, 1));

        var (zones, isComplete) = ZoneTracer.Trace(mesh, int.MaxValue);

        Assert.True(isComplete);
        Assert.All(zones, zone => Assert.True(ToPolygon(zone).IsValid));
        foreach (var level in new[] { Concentration.Medium, Concentration.High })
        {
            var area = Triangles(mesh).Where((_, triangle) => mesh.ClassOf(triangle) == level).Sum(triangle => triangle.Area);
            Assert.Equal(area, zones.Where(zone => zone.Class == level).Sum(zone => ToPolygon(zone).Area), 1e-6);
        }
    });

    [Fact]
    public void Past_the_limit_on_vertices_the_largest_zones_are_kept()
    {
        var random = new Random(6);
        var mesh = new Triangulation(CloudLabeller.Find(Drawn.Clouds(300, (_, _) => random.Next(90) == 0), 1));
        var all = ZoneTracer.Trace(mesh, int.MaxValue).Zones;

        var (kept, isComplete) = ZoneTracer.Trace(mesh, 500);

        Assert.False(isComplete);
        Assert.InRange(kept.Sum(zone => zone.Rings.Sum(ring => ring.Length)), 400, 500);
        Assert.Equal(all.Max(zone => Area.OfRing(zone.Rings[0])), Area.OfRing(kept[0].Rings[0]));
    }

    private static void ForRandomMasks(int count, Action<RunMask> check)
    {
        for (var seed = 0; seed < count; seed++)
        {
            check(Drawn.Noise(new Random(seed)));
        }
    }

    private static Polygon ToPolygon(Zone zone) =>
        Factory.CreatePolygon(new LinearRing(zone.Rings[0]), [.. zone.Rings.Skip(1).Select(ring => new LinearRing(ring))]);

    private static IEnumerable<Polygon> Triangles(Triangulation mesh) => Enumerable.Range(0, 3 * mesh.Count)
        .Select(side => new Coordinate(mesh.Start(side).X, mesh.Start(side).Y))
        .Chunk(3)
        .Select(corners => Factory.CreatePolygon([.. corners, corners[0]]));

    /// <summary>A centre on an edge counts as just left of it or, on a level edge, just below it.</summary>
    private static bool Holds(Triangulation mesh, int triangle, (int X, int Y) pixel)
    {
        var centre = new Cloud((pixel.X * Cloud.Unit) + (Cloud.Unit / 2), (pixel.Y * Cloud.Unit) + (Cloud.Unit / 2), 0);
        for (var side = 3 * triangle; side < (3 * triangle) + 3; side++)
        {
            var (a, b) = (mesh.CloudAt(side), mesh.CloudAt(Triangulation.Next(side)));
            if ((Cloud.Turn(a, b, centre), b.Y - a.Y, b.X - a.X).CompareTo((0, 0, 0)) < 0)
            {
                return false;
            }
        }

        return true;
    }

    private static IEnumerable<Cloud> FloodFill(RunMask mask)
    {
        var unseen = mask.Pixels().Where(pixel => mask[pixel.X, pixel.Y] == PixelClass.Cloud).ToHashSet();
        var groups = new List<List<(int X, int Y)>>();
        foreach (var seed in mask.Pixels().Where(unseen.Remove))
        {
            List<(int X, int Y)> group = [seed];
            for (var i = 0; i < group.Count; i++)
            {
                var (x, y) = group[i];
                group.AddRange(Enumerable.Range(0, 9).Select(n => (x + (n % 3) - 1, y + (n / 3) - 1)).Where(unseen.Remove));
            }

            groups.Add(group);
        }

        return groups
            .GroupBy(group => (X: OnGrid(group.Average(pixel => pixel.X)), Y: OnGrid(group.Average(pixel => pixel.Y))))
            .Select(same => new Cloud(same.Key.X, same.Key.Y, same.Sum(group => group.Count)));

        static int OnGrid(double mean) => (int)Math.Round((mean + 0.5) * Cloud.Unit, MidpointRounding.AwayFromZero);
    }
}
