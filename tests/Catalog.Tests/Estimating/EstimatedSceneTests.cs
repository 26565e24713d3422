using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Estimating;
using Catalog.Testing;
using Catalog.Tests.Import;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using static Catalog.Tests.Estimating.SensorTests;

namespace Catalog.Tests.Estimating;

public class EstimatedSceneTests : ImportTest
{
    private const string Spot = "green red nir swir16";

    private static readonly SpectralFiles<float> Reflectances = new(Spectra.Landscape, (_, value) => value);

    [Fact]
    public async Task Import_sends_the_infrared_bands_of_a_packed_product_only_when_it_has_no_mask()
    {
        string[] names = ["B02_10m", "B03_10m", "B04_10m", "B08_10m", "B11_20m", "B12_20m"];
        var files = new SpectralFiles<ushort>(Spectra.Landscape, (_, value) => (value * 1e4) + 1000);
        foreach (var tile in new[] { "36UUA", "36UUB" })
        {
            var start = $"{ProviderSamples.Sentinel2Id.Replace("36UUA", tile)}.SAFE/T{tile}_20230614T084559";
            names.Zip(Spectra.Bands).ToList().ForEach(band => files.Write(PathOf($"{start}_{band.First}.tif"), band.Second));
            files.Write(PathOf($"{start}_B05_20m.tif"), "other");
            new SpectralFiles<byte>(Spectra.Landscape, (_, value) => value * 1000)
                .Write(PathOf($"{start}_TCI_10m.tif"), "red green blue");
        }

        Mask($"{ProviderSamples.Sentinel2Id}.SAFE/T36UUA_20230614T084559_SCL_20m.tif", 10);
        await ZipFile.CreateFromDirectoryAsync(Source, Folder.File("order.zip"));

        await ImportAsync(Folder.File("order.zip"), "--wait");

        var scenes = (await ScenesAsync()).Values.ToDictionary(scene => (bool)scene["properties"]!["quality:estimated"]!);
        AssertEstimate(scenes[true]["properties"]!, "blue green red nir swir16 swir22");
        Assert.Equal((7, 1), (ImagesOf(scenes[true]), ImagesOf(scenes[false])));
        Assert.All(scenes.Values, scene => Assert.EndsWith("TCI_10m.tif", Title(scene, "image")));
        Assert.Null(scenes[false]["properties"]!["quality:estimate_confidence"]);
    }

    [Fact]
    public async Task A_SPOT_4_scene_is_calibrated_by_its_DIMAP_which_lists_the_bands_in_another_order()
    {
        Dictionary<string, (string Name, double Gain, double Sun)> bands = new()
        {
            ["green"] = ("XS1", 0.55, 1843),
            ["red"] = ("XS2", 0.7, 1570),
            ["nir"] = ("XS3", 1.1, 1052),
            ["swir16"] = ("SWIR", 6, 236),
        };
        var light = Math.Sin(double.DegreesToRadians(60)) / Math.PI;
        new SpectralFiles<byte>(Spectra.Landscape, (band, value) => value * light * bands[band].Sun * bands[band].Gain)
            .Write(PathOf("SCENE01/IMAGERY.TIF"), "nir red green swir16");
        var gains = bands.Values.Select(band => $"<Spectral_Band_Info><BAND_DESCRIPTION>{band.Name}</BAND_DESCRIPTION>"
            + $"<PHYSICAL_GAIN>{band.Gain}</PHYSICAL_GAIN><PHYSICAL_BIAS>0</PHYSICAL_BIAS></Spectral_Band_Info>");
        Write(
            "SCENE01/METADATA.DIM",
            ProviderSamples.Dimap1.Replace("<Dataset_Sources>", $"{string.Concat(gains)}<Dataset_Sources>"));

        await ImportAsync(Source, "--wait");

        AssertEstimate(Assert.Single(await ScenesAsync()).Value["properties"]!, Spot);
    }

    [Fact]
    public async Task Loose_band_files_and_a_described_stack_are_a_scene_each()
    {
        var counts = new SpectralFiles<byte>(Spectra.Summer, (_, value) => value * 370);
        foreach (var (i, band) in Spectra.Bands[..4].Index())
        {
            counts.Write(PathOf($"CBERS_4_MUX_20171121_057_094_L4_BAND{5 + i}.tif"), band);
        }

        Reflectances.Write(PathOf("valley_20230501.tif"), Spot, Spot);

        await ImportAsync(Source, "--wait");

        var scenes = await ScenesAsync();
        Assert.Equal(2, scenes.Count);
        AssertEstimate(scenes["CBERS_4_MUX_20171121_057_094_L4"]["properties"]!, "blue green red nir", EstimateDoubts.Scale);
        AssertEstimate(scenes["valley_20230501"]["properties"]!, Spot);
    }

    [Fact]
    public async Task An_Items_asset_keys_tell_its_band_files()
    {
        var item = TestItems.Make("keys", "2023-01-01T00:00:00Z");
        item["assets"] = new JsonObject();
        foreach (var (i, band) in Spot.Split(' ').Index())
        {
            item["assets"]![band] = new JsonObject { ["href"] = Path.GetFileName(Reflectances.Write(PathOf($"{i}.tif"), band)) };
        }

        await ImportAsync(Write("item.json", item), "--wait");

        AssertEstimate((await ScenesAsync())["keys"]["properties"]!, Spot);
    }

    [Fact]
    public async Task A_manifests_columns_tell_its_band_files()
    {
        var paths = Spot.Split(' ').Select((band, i) => Reflectances.Write(PathOf($"{i}.tif"), band));

        await ImportAsync(Write("list.csv", $"id,date,green,red,nir,swir16\nrow,2023-01-01,{string.Join(',', paths)}"), "--wait");

        AssertEstimate((await ScenesAsync())["row"]["properties"]!, Spot);
    }

    [Fact]
    public async Task Confidence_is_a_queryable_and_goes_when_a_mask_comes()
    {
        await UploadAsync("sure", Spot);
        await UploadAsync("unsure", "blue green red nir");
        var search = $"search?collections={Collection}&filter=quality:estimate_confidence='low'";

        Assert.Equal(["unsure"], (await Client.GetJsonAsync(search)).Ids());
        var queryable = (await Client.GetJsonAsync("queryables"))["properties"]!["quality:estimate_confidence"]!;
        Assert.Equal("""["high","low"]""", queryable["enum"]!.ToJsonString());

        await Client.MeasureAsync(
            Collection, ("id", "unsure"), ("datetime", "2024-06-01T10:00:00Z"), ("mask", $"@{Mask("SCL.tif", 10)}"));
        Assert.Empty((await Client.GetJsonAsync(search)).Ids());
    }

    [Fact]
    public async Task An_edit_that_tells_the_sensor_redoes_the_estimate()
    {
        var image = Reflectances.Write(PathOf("own.tif"), "nir red green swir16");
        var before = await Client.MeasureAsync(Collection, ("id", "a"), ("datetime", "2009-06-14"), ("image", $"@{image}"));
        Assert.Equal("low", (string?)before["properties"]!["quality:estimate_confidence"]);

        var url = $"collections/{Collection}/items/a";
        (await Client.PatchAsJsonAsync(url, new { properties = new { platform = "spot-4" } })).EnsureSuccessStatusCode();

        AssertEstimate((await Client.SettledAsync(url))["properties"]!, Spot);
    }

    [Fact]
    public async Task An_estimate_stamped_by_the_first_release_is_stale()
    {
        await UploadAsync("old", Spot);
        await UploadAsync("new", Spot);
        await Service.Settings.SqlAsync(
            "UPDATE measurements SET method_version = '1' WHERE step = 'cloud' "
            + $"AND scene_key = (SELECT key FROM scenes WHERE collection_id = '{Collection}' AND id = 'old')");

        var search = new { collections = new[] { Collection } };
        var run = await Client.PostAsJsonAsync("reprocess", new { search }).JsonAsync();

        run = await Eventually.Async(() => Client.GetJsonAsync($"reprocess/{run["id"]}"), now => (string?)now["state"] == "done");
        Assert.Equal((1, 0), ((int)run["processed"]!, (int)run["failed"]!));
    }

    private static int ImagesOf(JsonNode scene) =>
        scene["assets"]!.AsObject()
            .Count(asset => asset.Key.StartsWith("image", StringComparison.Ordinal) && asset.Key != "image_report");

    private Task<JsonNode> UploadAsync(string id, string bands)
    {
        var image = (Reflectances with { Rows = row => row < 20 ? Spectra.Cloud : Spectra.Snow })
            .Write(PathOf($"{id}.tif"), bands, bands);
        return Client.MeasureAsync(Collection, ("id", id), ("datetime", "2024-06-01T10:00:00Z"), ("image", $"@{image}"));
    }
}
