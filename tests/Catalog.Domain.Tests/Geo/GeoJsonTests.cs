using System.Text.Json;
using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Tests.Geo;

public class GeoJsonTests
{
    [Theory]
    [InlineData("""{"type":"Point","coordinates":[14.123456789012344,46.5]}""")]
    [InlineData("""{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}""")]
    [InlineData("""{"type":"LineString","coordinates":[[1,2],[3,4]]}""")]
    [InlineData("""{"type":"MultiLineString","coordinates":[[[1,2],[3,4]]]}""")]
    [InlineData("""{"type":"Polygon","coordinates":[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]}""")]
    [InlineData("""{"type":"MultiPolygon","coordinates":[[[[0,0],[9,0],[0,9],[0,0]]]]}""")]
    [InlineData("""{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2]}]}""")]
    public void Every_type_is_written_as_it_was_read(string json) =>
        Assert.Equal(json, GeoJson.ToNode(Read(json)).ToJsonString());

    [Fact]
    public void Heights_are_dropped_and_outer_rings_are_written_anticlockwise() => Assert.Equal(
        "[[[0,0],[9,0],[0,9],[0,0]]]",
        GeoJson.ToNode(
            Read("""{"type":"Polygon","coordinates":[[[0,0,5],[0,9,5],[9,0,5],[0,0,5]]]}"""))["coordinates"]!.ToJsonString());

    [Theory]
    [InlineData("[1,2]", "must be a GeoJSON geometry")]
    [InlineData("""{"type":"Circle"}""", "'Circle'")]
    [InlineData("""{"type":"Feature"}""", "is a Feature")]
    [InlineData("""{"type":"Point"}""", "no \"coordinates\"")]
    [InlineData("""{"type":"Point","coordinates":["1","2"]}""", "in numbers")]
    [InlineData("""{"type":"Point","coordinates":[1e999,2]}""", "in numbers")]
    [InlineData("""{"type":"Point","coordinates":[46,114]}""", "impossible position [46, 114]")]
    [InlineData("""{"type":"Polygon","coordinates":[]}""", "empty")]
    [InlineData("""{"type":"Polygon","coordinates":[[0,0],[1,0],[1,1],[0,0]]}""", "nested")]
    [InlineData("""{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,0]]]}""", "at least 4")]
    [InlineData("""{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1]]]}""", "not closed")]
    public void A_bad_geometry_is_refused_with_its_cause(string json, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(json));

        Assert.Equal("intersects", error.Field);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Too_many_vertices_are_refused()
    {
        var positions = string.Join(',', Enumerable.Repeat("[1,2]", GeoJson.MaxVertices + 1));
        var json = $$"""{"type":"LineString","coordinates":[{{positions}}]}""";

        Assert.Contains("500,000 vertices", Assert.Throws<InputException>(() => Read(json)).Message);
    }

    private static Geometry Read(string json) => GeoJson.Read(JsonElement.Parse(json), "intersects");
}
