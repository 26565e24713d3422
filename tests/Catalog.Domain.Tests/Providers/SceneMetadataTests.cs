using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;
using static Catalog.Testing.ProviderSamples;

namespace Catalog.Domain.Tests.Providers;

public class SceneMetadataTests
{
    [Fact]
    public void A_Landsat_MTL_gives_time_platform_sun_cover_and_frame()
    {
        var item = Read(LandsatText);

        Assert.Equal(LandsatId, item.StringAt("id"));
        Assert.Equal([29, 49, 32, 51], Bbox(item));
        AssertHas(item, """
            {"datetime": "2023-06-14T08:48:10.5Z", "platform": "landsat-8", "instruments": ["oli", "tirs"],
             "eo:cloud_cover": 12.25, "view:sun_azimuth": 329.5, "view:sun_elevation": 59.5, "landsat:wrs_row": "025"}
            """);
    }

    [Fact]
    public void The_corners_of_a_raster_give_way_to_the_footprint_of_its_mask() =>
        Assert.Null(SceneMetadata.Read([File(LandsatText)], hasMask: true)["geometry"]);

    [Fact]
    public void A_cover_of_minus_one_is_unknown_and_one_of_250_is_refused()
    {
        Assert.False(Read(LandsatText.Replace("12.25", "-1"))["properties"]!.AsObject().ContainsKey("eo:cloud_cover"));
        Assert.Contains("cloud cover of 250", Refusal(LandsatText.Replace("12.25", "250")));
    }

    [Fact]
    public void An_MTL_saved_another_way_gives_the_same_item()
    {
        var clean = Read(LandsatText).ToJsonString();
        byte[][] variants =
        [
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(LandsatText.ReplaceLineEndings("\r\n"))],
            [.. Encoding.UTF8.GetBytes(LandsatText), .. new byte[1000]],
            Encoding.UTF8.GetBytes("Scene notes\n\n" + LandsatText.ToLowerInvariant()),
            Encoding.UTF8.GetBytes(LandsatText.Replace("2023-06-14", "14 June 2023").Replace("12.25", "12,25")),
        ];

        Assert.All(variants, bytes => Assert.Equal(clean, SceneMetadata.Read([new("f", bytes)]).ToJsonString()));
    }

    [Fact]
    public void A_file_cut_off_in_a_number_is_refused() =>
        Assert.Contains("cut short", Refusal(LandsatText[..(LandsatText.IndexOf("12.25", StringComparison.Ordinal) + 1)]));

    [Fact]
    public void A_Sentinel2_product_names_the_scene_and_its_tile_dates_it()
    {
        var item = Read(Sentinel2Tile("36UUA"), Sentinel2Product("36UUA"));

        Assert.Equal(Sentinel2Id, item.StringAt("id"));
        Assert.Equal([30, 49, 31, 51], Bbox(item));
        AssertHas(item, """
            {"datetime": "2023-06-14T08:56:01.5Z", "platform": "sentinel-2b", "view:sun_elevation": 60.5,
             "grid:code": "MGRS-36UUA"}
            """);
    }

    [Fact]
    public void A_tile_of_an_old_product_gets_its_own_id_cover_and_part_of_the_footprint()
    {
        var item = Read(Sentinel2Product("36UUA", "36UVA"), Sentinel2Tile("36UUA"));

        Assert.Equal(TileId("36UUA"), item.StringAt("id"));
        AssertHas(item, """{"eo:cloud_cover": 25}""");
        Assert.Equal([30.2, 49.5, 31, 50.5], Bbox(item).Select(edge => Math.Round(edge, 1)));
        Assert.Contains("several tiles", Refusal(Sentinel2Product("36UUA", "36UVA")));
    }

    /// <summary>The expected values are PROJ's.</summary>
    [Theory]
    [InlineData(32636, 300000, 5600040, 30.17866752, 50.51810004)]
    [InlineData(32760, 609780, 1090240, -177.21141808, -80.20341715)]
    [InlineData(32601, 199980, 7700040, 175.39809144, 69.24243058)]
    public void UTM_agrees_with_PROJ_to_a_few_centimetres(int epsg, double x, double y, double longitude, double latitude) =>
        Assert.InRange(Utm.ToGeographic(new(x, y), epsg).Distance(new Coordinate(longitude, latitude)), 0, 3e-7);

    [Fact]
    public void DIMAP_1_gives_a_scene_with_no_cloud_figure()
    {
        var item = Read(Dimap1);

        Assert.Equal("41002470906140901021I", item.StringAt("id"));
        Assert.Equal([29.8, 49.9, 31, 50.5], Bbox(item));
        AssertHas(item, """
            {"datetime": "2009-06-14T09:01:02Z", "platform": "spot-4", "view:incidence_angle": 12.5, "eo:cloud_cover": null}
            """);
    }

    [Fact]
    public void DIMAP_2_is_read_in_its_declared_encoding_and_across_180_degrees()
    {
        var item = SceneMetadata.Read([new("DIM_SPOT7_MS_1.XML", Encoding.Latin1.GetBytes(Dimap2.Replace("TEST", "Pléiades")))]);

        Assert.Equal("SPOT7_MS_1", item.StringAt("id"));
        Assert.Equal([179.8, -17, -179.9, -16], Bbox(item).Select(edge => Math.Round(edge, 9)));
        AssertHas(item, """{"datetime": "2021-03-04T22:05:06.7Z", "eo:cloud_cover": 7.5, "view:sun_elevation": 48}""");
    }

    [Fact]
    public void Planets_fraction_of_cloud_becomes_a_percentage() =>
        AssertHas(Read(PlanetJson), """{"eo:cloud_cover": 7, "view:off_nadir": 3, "platform": "24a1"}""");

    [Fact]
    public void An_item_keeps_what_it_says_and_gains_what_it_lacks()
    {
        var item = Read(LandsatText, """
            {"type": "Feature", "stac_version": "0.7.0", "stac_extensions": ["eo"], "id": "mine", "geometry": null,
             "properties": {"datetime": "2023-06-14", "eo:cloud_cover": 3, "eo:off_nadir": 2}}
            """);

        Assert.Equal(("mine", "1.0.0"), (item.StringAt("id"), item.StringAt("stac_version")));
        Assert.Equal([29, 49, 32, 51], Bbox(item));
        Assert.All(item.ArrayAt("stac_extensions"), schema => Assert.StartsWith("https://", schema.AsString()));
        AssertHas(
            item,
            """{"datetime": "2023-06-14T08:48:10.5Z", "eo:cloud_cover": 3, "view:off_nadir": 2, "platform": "landsat-8"}""");
    }

    [Fact]
    public void An_old_items_own_values_win_over_a_provider_file() => AssertHas(
        Read("""{"type": "Feature", "stac_version": "0.9.0", "properties": {"eo:platform": "mine"}}""", LandsatText),
        """{"platform": "mine"}""");

    [Theory]
    [InlineData(LandsatText)]
    [InlineData(Dimap1)]
    [InlineData(PlanetJson)]
    public void Text_after_the_end_of_a_file_is_refused_with_its_line(string text)
    {
        Assert.Matches("line [0-9]+", Refusal($"{text}\n{text}"));
        Assert.Matches("line [0-9]+", Refusal($"{text}\noops"));
    }

    [Fact]
    public void Files_of_different_scenes_are_refused_together() =>
        Assert.Contains("different scenes", Refusal(LandsatText, Dimap1));

    [Theory]
    [InlineData("""<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;&x;">]><a>&y;</a>""", "entities")]
    [InlineData("""<!DOCTYPE a [<!ENTITY x SYSTEM "other.txt">]><a>&x;</a>""", "entities")]
    [InlineData("<html></html>", "is not a STAC Item")]
    [InlineData("""{"id": 1, "id": 2}""", "not valid JSON")]
    [InlineData("""{"id": "\ud800"}""", "not valid JSON")]
    [InlineData(" ", "is empty")]
    public void What_is_not_metadata_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(text));

    [Theory]
    [InlineData("<a>", 100_000)]
    [InlineData("[", 100_000)]
    [InlineData("GROUP = A\n", 100_000)]
    public void Deep_nesting_is_refused(string opening, int depth) =>
        Assert.Matches("deeper|depth", Refusal(string.Concat(Enumerable.Repeat(opening, depth))));

    private static MetadataFile File(string text) => new("f", Encoding.UTF8.GetBytes(text));

    private static JsonObject Read(params string[] texts) => SceneMetadata.Read([.. texts.Select(File)]);

    private static string Refusal(params string[] texts) => Assert.Throws<InputException>(() => Read(texts)).Message;

    private static double[] Bbox(JsonObject item) => [.. item.ArrayAt("bbox").Select(edge => (double)edge)];

    private static void AssertHas(JsonObject item, string properties) => Assert.All(
        JsonNode.Parse(properties)!.AsObject(),
        expected => Assert.Equal(expected.Value?.ToJsonString(), item["properties"]![expected.Key]?.ToJsonString()));
}
