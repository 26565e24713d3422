using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Testing;

namespace Catalog.Domain.Tests.Providers;

public class RealMetadataTests
{
    [Fact]
    public void Every_MTL_agrees_with_its_name_and_with_its_twins_in_other_syntaxes()
    {
        var products = Find("*_MTL.*").GroupBy(path => Path.ChangeExtension(path, null)).ToList();

        Assert.True(products.Count > 25);
        Assert.All(products, paths =>
        {
            var item = Read(paths.First());
            var name = ProductName.Parse(item.StringAt("id")!)!;
            Assert.Equal(name.Time!.Value.Date, Instants.Parse(item["properties"].StringAt("datetime")!, "time").Date);
            Assert.Equal(name.Platform, item["properties"].StringAt("platform"));
            Assert.InRange(AreaOf(item), 1, 60);
            Assert.All(paths, twin => Assert.Equal(item.ToJsonString(), Read(twin).ToJsonString()));
        });
    }

    [Fact]
    public void Every_Sentinel2_product_has_a_cover_a_sun_and_a_footprint_no_larger_than_its_tile()
    {
        var folders = Find("*MTD*_TL*.xml").Concat(Find("tileInfo.json")).Select(Path.GetDirectoryName).ToList();

        Assert.True(folders.Count > 12);
        Assert.All(folders, folder =>
        {
            var item = Read([.. Directory.GetFiles(folder!).Where(path => Path.GetExtension(path) is ".xml" or ".json")]);
            var latitude = double.DegreesToRadians((double)item["bbox"]![1]!);
            Assert.InRange(AreaOf(item) * Math.Cos(latitude), 0.001, 1.1);
            Assert.InRange((double)item["properties"]!["eo:cloud_cover"]!, 0, 100);
            Assert.InRange((double)item["properties"]!["view:sun_elevation"]!, 5, 90);
        });
    }

    [Theory]
    [InlineData("*.cmr.xml", "HLS.L30.T06WVS.2024120T211159.v2.0", "2024-04-29T21:11:59.722175Z", 6.0)]
    [InlineData("*AnalyticMS_metadata.xml", "20170831_172754_101c", "2017-08-31T17:27:54Z", null)]
    [InlineData("tileInfo.json", "S2A_MSIL2A_20240109T184751_N0510_R041_T60CWS_20240109T203651", "2024-01-09T18:47:54.43Z", null)]
    public void Other_providers_files_give_their_stated_values(string pattern, string id, string time, double? cover)
    {
        var item = Read(Find(pattern).Single());

        Assert.Equal((id, time), (item.StringAt("id"), item["properties"].StringAt("datetime")));
        Assert.Equal(cover, (double?)item["properties"]!["eo:cloud_cover"]);
        Assert.InRange(AreaOf(item), 0.001, 4);
    }

    private static string[] Find(string pattern) =>
        Directory.GetFiles(SharedData.PathOf("data"), pattern, SearchOption.AllDirectories);

    private static JsonObject Read(params string[] paths) =>
        SceneMetadata.Read([.. paths.Select(path => new MetadataFile(path, File.ReadAllBytes(path)))]);

    /// <summary>In square degrees.</summary>
    private static double AreaOf(JsonObject item) =>
        GeoJson.Read(JsonSerializer.SerializeToElement(item["geometry"]), "geometry").Area;
}
