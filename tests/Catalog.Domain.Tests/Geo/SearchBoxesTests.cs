using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Tests.Geo;

public class SearchBoxesTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_field_is_in_a_small_valid_box_and_every_box_has_a_field(int seed)
    {
        var random = new Random(seed);
        var spread = Math.Pow(10, random.Next(-2, 3));
        var (lon, lat) = (seed % 2 == 0 ? 180 : random.Next(-170, 170), random.Next(-90, 91));
        var parts = Enumerable.Range(0, 300).Select(_ =>
        {
            var x = Antimeridian.Wrap(lon + ((random.NextDouble() - 0.5) * spread));
            var y = Math.Clamp(lat + ((random.NextDouble() - 0.5) * spread), -90, 90);
            var size = random.Next(3) * 0.01;
            return new Envelope(x, Math.Min(180, x + size), y, Math.Min(90, y + size));
        }).ToList();

        var boxes = SearchBoxes.Around(parts);

        Assert.All(parts, part => Assert.Contains(boxes, box => box.Covers(part)));
        Assert.All(boxes, box =>
        {
            Assert.Contains(parts, box.Covers);
            Assert.InRange(box.MaxExtent, 0, SearchBoxes.LargestDegrees);
            Assert.True(box.Area > 0 && new Envelope(-180, 180, -90, 90).Covers(box));
        });
        Assert.Equal(boxes, SearchBoxes.Around(parts));
    }

    [Fact]
    public void A_farm_is_one_search_even_across_a_whole_degree() =>
        Assert.Equal(
            [new Envelope(14.989, 15.021, 45.989, 46.021)],
            SearchBoxes.Around([new(14.99, 14.995, 45.99, 45.995), new(15.01, 15.02, 46.01, 46.02)]));

    [Fact]
    public void A_field_inside_a_large_area_needs_no_search_of_its_own() =>
        Assert.Single(SearchBoxes.Around([new(10, 14, 40, 44), new(13, 13.1, 43, 43.1)]));
}
