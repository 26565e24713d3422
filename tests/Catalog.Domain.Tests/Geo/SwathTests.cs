using Catalog.Domain.Geo;
using CsCheck;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Vector = (double X, double Y, double Z);

namespace Catalog.Domain.Tests.Geo;

public class SwathTests
{
    private const string HalfOrbit =
        "POLYGON((-150 62,-90 68,-20 30,-20 -60,-80 -86,-170 -82,170 -82,110 -67,40 -59,10 -20,10 70,90 87,153 71,178 70,"
        + "-178 69,-150 62))";

    [Fact]
    public void A_half_orbit_covers_its_swath_at_any_longitude_and_in_either_winding()
    {
        for (var east = 0; east < 360; east += 7)
        {
            Coordinate Moved(double x, double y) => new(Antimeridian.Wrap(x + east + 0.5), y);

            var ring = GeoJson.Factory.CreatePolygon([.. Parse(HalfOrbit).Coordinates.Select(point => Moved(point.X, point.Y))]);
            foreach (var footprint in new[] { ring, ring.Reverse() }.Select(Footprints.Normalize))
            {
                Assert.True(Covers(footprint, Moved(-5.5, -6.5)) && Covers(footprint, Moved(0, 89)), $"{east}");
                Assert.False(Covers(footprint, Moved(-99.5, 0.5)), $"{east}");
            }
        }
    }

    [Fact]
    public void A_search_by_a_half_orbit_in_its_GeoJSON_winding_is_not_inside_out()
    {
        var area = Footprints.NormalizeArea(Parse(HalfOrbit));

        Assert.Equal((true, false), (Covers(area, new(-5.5, -6.5)), Covers(area, new(-99.5, 0.5))));
    }

    [Theory]
    [InlineData("POLYGON((-170 -80,0 -80,170 -80,170 0,170 80,0 80,-170 80,-170 0,-170 -80))")]
    [InlineData("POLYGON((-170 -80,-85 -80,0 -80,85 -80,170 -80,170 0,170 80,85 80,0 80,-85 80,-170 80,-170 0,-170 -80))")]
    [InlineData("POLYGON((-179.99 -60.1,179.98 -60,179.5 85,-179.97 84,-179.99 -60.1))")]
    [InlineData("POLYGON((-168 65,-120 10,-70 -55,20 -40,100 -45,178 -45,179 10,179 70,-168 65))")]
    [InlineData("POLYGON((-100 70,0 20,100 70,-100 70))")]
    public void A_wide_shape_that_was_drawn_on_the_flat_map_stays_as_it_is(string wkt)
    {
        Assert.Equal(Parse(wkt).Area, Footprints.Normalize(Parse(wkt)).Area, 1e-6);
        Assert.Equal(Parse(wkt).Area, Footprints.NormalizeArea(Parse(wkt)).Area, 1e-6);
    }

    [Fact]
    public void Any_strip_of_a_polar_orbit_covers_the_ground_under_it_and_no_other() =>
        Gen.Select(Gen.Int[0, 359], Gen.Int[80, 100], Gen.Int[0, 359], Gen.Int[10, 260], Gen.Int[3, 14], Gen.Bool).Sample(
            (node, inclination, start, length, halfWidth, isReversed) =>
            {
                Coordinate At(double along, double across) => Under(node + 0.3, inclination + 0.3, start + along, across);

                var side = Enumerable.Range(0, (2 * length) + 1).Select(step => step / 2.0).ToList();
                var end = Enumerable.Range(1, (4 * halfWidth) - 1).Select(step => (step / 2.0) - halfWidth).ToList();
                Coordinate[] ring =
                [
                    .. side.Select(along => At(along, -halfWidth)),
                    .. end.Select(across => At(length, across)),
                    .. side.Select(along => At(length - along, halfWidth)),
                    .. end.Select(across => At(0, -across)),
                    At(0, -halfWidth),
                ];

                var footprint = Footprints.Normalize(GeoJson.Factory.CreatePolygon(isReversed ? [.. ring.Reverse()] : ring));

                Assert.True(footprint.IsValid);
                Assert.Equal(footprint.Area, Footprints.Normalize(footprint).Area, 1e-6);
                for (var along = 2; along < 358; along += 9)
                {
                    if (Math.Abs(along - length) > 1)
                    {
                        Assert.Equal(along < length, Covers(footprint, At(along, 0)));
                    }

                    Assert.False(Covers(footprint, At(along, halfWidth + 2)) || Covers(footprint, At(along, -60)));
                }
            },
            seed: "0000000000b1",
            iter: 400,
            threads: 1);

    /// <summary>The place some degrees along an orbit from its ascending node, and some degrees to its left.</summary>
    private static Coordinate Under(double node, double inclination, double along, double across)
    {
        var (sinAlong, cosAlong) = double.SinCosPi(along / 180);
        var (sinAcross, cosAcross) = double.SinCosPi(across / 180);
        var (sinTilt, cosTilt) = double.SinCosPi(inclination / 180);
        Vector flat = (cosAcross * cosAlong, cosAcross * sinAlong, sinAcross);
        Vector tilted = (flat.X, (flat.Y * cosTilt) - (flat.Z * sinTilt), (flat.Y * sinTilt) + (flat.Z * cosTilt));
        return new(Antimeridian.Wrap(node + (180 * double.Atan2Pi(tilted.Y, tilted.X))), 180 * double.AsinPi(tilted.Z));
    }

    private static bool Covers(Geometry footprint, Coordinate place) => footprint.Intersects(GeoJson.Factory.CreatePoint(place));

    private static Geometry Parse(string wkt) => GeoJson.Factory.CreateGeometry(new WKTReader().Read(wkt));
}
