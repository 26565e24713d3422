using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Tests.Rasters;

public sealed class GeoreferenceTests
{
    private static readonly JsonNode Item = JsonNode.Parse("""
        {
          "properties": {"proj:code": "EPSG:32633"},
          "assets": {
            "scl": {"href": "s3://b/SCL.tif", "proj:shape": [600, 1200], "proj:transform": [20, 0, 499980, 0, -20, 5100000]}
          }
        }
        """)!;

    [Fact]
    public void A_rotated_transform_inverts()
    {
        var transform = new GeoTransform(500_000, 28, 9, 5_100_000, 7, -29);

        var (x, y) = transform.ToWorld(12.5, 40);

        Assert.Equal((500_710, 5_098_927.5), (x, y));
        Assert.Equal((12.5, 40), transform.ToPixel(x, y));
    }

    [Fact]
    public void An_items_asset_places_a_copy_reduced_by_a_whole_factor() => Assert.Equal(
        new Georeference(GeoTransform.NorthUp(499_980, 5_100_000, 120), 32633, null),
        Georeference.FromItem(Item, "SCL.tif", 200, 100));

    [Theory]
    [InlineData("SCL.tif", 200, 200)]
    [InlineData("SCL.tif", 1000, 500)]
    [InlineData("CL.tif", 1200, 600)]
    public void It_does_not_place_another_file_or_another_shape(string name, int width, int height) =>
        Assert.Null(Georeference.FromItem(Item, name, width, height));

    [Theory]
    [InlineData("<PAMDataset><SRS>wkt</SRS><GeoTransform> 1e2, 30, 0, 9, 0, -30</GeoTransform></PAMDataset>", true)]
    [InlineData("<PAMDataset><SRS>wkt</SRS></PAMDataset>", false)]
    [InlineData("<PAMDataset><SRS>wkt</SRS><GeoTransform>100, 30, 0, 9, 0, -30", false)]
    public void An_aux_file_counts_only_when_it_is_whole(string xml, bool places) => Assert.Equal(
        places ? new Georeference(GeoTransform.NorthUp(100, 9, 30), null, "wkt") : null,
        Georeference.FromAuxXml(new StringReader(xml)));
}
