using System.Text.Json.Nodes;
using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Imaging;
using Catalog.Testing;
using Catalog.Tests.Assess;
using Catalog.Tests.Imaging;
using Catalog.Tests.Support;

namespace Catalog.Tests.Estimating;

/// <summary>One synthetic landscape, a fifth of it cloud, in each sensor's files.</summary>
public sealed class SensorTests : IDisposable
{
    private const string Six = "blue green red nir swir16 swir22";
    private const string Spot = "green red nir swir16";
    private const string Four = "blue green red nir";

    private static readonly SpectralFiles<ushort> TenThousand = new(Spectra.Landscape, (_, value) => value * 1e4);

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("swir22 nir red green blue swir16", "swir22 NIR Red green blue swir16", Six)]
    [InlineData("other blue green red nir swir16 swir22", "B1 B2 B3 B4 B8 B11 B12", Six)]
    [InlineData("nir red green swir16", "XS3 XS2 XS1 SWIR", Spot)]
    public async Task A_stack_is_read_by_its_descriptions_and_its_tags(string bands, string descriptions, string read)
    {
        var files = new SpectralFiles<ushort>(Spectra.Landscape, (_, value) => (value + 0.3) / 4e-5);
        var plain = files.Write(_folder.File("plain.tif"), bands, descriptions);
        await Programs.OutputAsync("gdal_translate", "-a_scale", "4e-5", "-a_offset", "-0.3", plain, _folder.File("own.tif"));

        var result = AssessRun.Json("--image", _folder.File("own.tif"));

        AssertEstimate(result, read);
        Assert.Equal(30, (double)result["quality:snow_percent"]!);
    }

    [Theory]
    [InlineData(2e-5, -0.1)]
    [InlineData(0.01, 0)]
    [InlineData(1, -0.5)]
    public async Task Any_tags_that_give_reflectance_are_taken_at_their_word(double scale, double offset)
    {
        var files = new SpectralFiles<float>(Spectra.Landscape, (_, value) => (value - offset) / scale);
        var (plain, tagged) = (files.Write(_folder.File("plain.tif"), Spot, Spot), _folder.File("own.tif"));
        await Programs.OutputAsync("gdal_translate", "-a_scale", $"{scale}", "-a_offset", $"{offset}", plain, tagged);

        AssertEstimate(AssessRun.Json("--image", tagged), Spot);
    }

    [Fact]
    public async Task Tags_that_give_radiance_are_doubted()
    {
        var (plain, tagged) = (TenThousand.Write(_folder.File("plain.tif"), Spot, Spot), _folder.File("own.tif"));
        await Programs.OutputAsync("gdal_translate", "-a_scale", "0.05", plain, tagged);

        AssertEstimate(AssessRun.Json("--image", tagged), Spot, EstimateDoubts.Scale);
    }

    [Theory]
    [InlineData("LC08_L2SP_017036_SR_B3.TIF", true)]
    [InlineData("S2A_MSIL2A_20230614T084559.SAFE/B03.jp2", true)]
    [InlineData("3B_AnalyticMS_SR.tif", true)]
    [InlineData("3B_AnalyticMS.tif", false)]
    [InlineData("S2A_MSIL1C_20230614T084559.SAFE/B03.jp2", false)]
    public void Surface_reflectance_is_known_by_its_name(string path, bool isSurface) =>
        Assert.Equal(isSurface, ImageFile.At(path).IsSurfaceReflectance);

    [Theory]
    [InlineData(Spot)]
    [InlineData("B03 B04 B08 B11")]
    public void Band_files_are_known_by_their_descriptions_and_real_numbers_are_reflectance(string descriptions)
    {
        var files = new SpectralFiles<float>(Spectra.Landscape, (_, value) => value);

        var paths = Spot.Split(' ')
            .Select((band, i) => files.Write(_folder.File($"layer{i}.tif"), band, descriptions.Split(' ')[i]));

        AssertEstimate(AssessRun.Json("--image", string.Join(',', paths)), Spot);
    }

    [Theory]
    [InlineData("N0300", 0, null)]
    [InlineData("N0509", 1000, null)]
    [InlineData("N0509", 0, EstimateDoubts.Scale)]
    public void Sentinel2_bands_of_three_sizes_are_read_with_the_offset_that_they_have(string baseline, int offset, string? doubt)
    {
        var files = new SpectralFiles<ushort>(Spectra.Landscape, (_, value) => (value * 1e4) + offset);
        (string Number, int Side)[] bands =
            [("02", 300), ("03", 300), ("04", 300), ("08", 300), ("11", 150), ("12", 150), ("10", 50)];

        var paths = bands.Zip(Spectra.Bands, (file, band) =>
            (files with { Side = file.Side }).Write(_folder.File($"S2A_MSIL1C_{baseline}_B{file.Number}.tif"), band));

        AssertEstimate(AssessRun.Json("--image", string.Join(',', paths)), $"{Six} cirrus", doubt);
    }

    [Fact]
    public void Landsat_Level_1_is_corrected_for_the_sun_and_doubted_without_it()
    {
        var light = Math.Sin(double.DegreesToRadians(15));
        var files = new SpectralFiles<ushort>(Spectra.Landscape, (_, value) => ((value * light) + 0.1) / 2e-5);
        var image = string.Join(
            ',', Six.Split(' ').Select((band, i) => files.Write(_folder.File($"LC08_L1TP_B{i + 2}.TIF"), band)));
        var mtl = Text("MTL.txt", ProviderSamples.LandsatText.Replace("59.5", "15"));

        AssertEstimate(AssessRun.Json("--image", image, "--metadata", mtl), Six);
        Assert.StartsWith(EstimateDoubts.SunUnknown, (string?)AssessRun.Json("--image", image)["quality:estimate_reason"]);
    }

    [Fact]
    public void Landsat_5_is_calibrated_by_its_MTL()
    {
        var light = Math.Sin(double.DegreesToRadians(59.5));
        var files = new SpectralFiles<byte>(Spectra.Landscape, (_, value) => ((value * light) + 0.01) / 0.003);
        int[] numbers = [1, 2, 3, 4, 5, 7];
        var paths = numbers.Zip(Spectra.Bands, (number, band) => files.Write(_folder.File($"B{number}.TIF"), band));
        var gains = numbers.Select(n => $"REFLECTANCE_MULT_BAND_{n} = 3.0E-03\nREFLECTANCE_ADD_BAND_{n} = -0.01\n");
        var mtl = ProviderSamples.LandsatText.Replace("LANDSAT_8", "LANDSAT_5").Replace("OLI_TIRS", "TM")
            .Replace("LC08_L2SP", "LT05_L1TP").Replace("WRS_PATH", $"DATA_TYPE = \"L1TP\"\n{string.Concat(gains)}WRS_PATH");

        AssertEstimate(AssessRun.Json("--image", string.Join(',', paths), "--metadata", Text("MTL.txt", mtl)), Six);
    }

    [Theory]
    [InlineData(Four)]
    [InlineData("other blue other green other red other nir")]
    public void A_Planet_stack_is_in_Planets_order_whatever_its_colour_tags_say(string bands)
    {
        var files = TenThousand with { Rows = Spectra.Summer };

        AssertEstimate(AssessRun.Json("--image", files.Write(_folder.File("3B_AnalyticMS_SR.tif"), bands)), Four);
    }

    [Fact]
    public void Planets_radiance_is_calibrated_by_its_XML()
    {
        var files = new SpectralFiles<ushort>(Spectra.Summer, (band, value) => value / (band == "nir" ? 9e-5 : 6e-5));
        var bands = "6 6 6 9".Split(' ').Select(
            digit => $"<bandSpecificMetadata><reflectanceCoefficient>{digit}e-05</reflectanceCoefficient>"
                + "</bandSpecificMetadata>");
        var xml = "<EarthObservation><identifier>20230614_080102_24a1</identifier>"
            + $"<acquisitionDateTime>2023-06-14T08:01:02Z</acquisitionDateTime>{string.Concat(bands)}</EarthObservation>";
        var image = files.Write(_folder.File("3B_AnalyticMS.tif"), Four);

        AssertEstimate(AssessRun.Json("--image", image, "--metadata", Text("metadata.xml", xml)), Four);
    }

    [Fact]
    public void SPOT_7_is_red_first_and_calibrated_by_its_DIMAP()
    {
        var files = TenThousand with { Rows = Spectra.Summer };
        var bands = Enumerable.Range(0, 4)
            .Select(n => $"<Band_Reflectance><BAND_ID>B{n}</BAND_ID><GAIN>10000</GAIN></Band_Reflectance>");
        var dimap = ProviderSamples.Dimap2.Replace(
            "<Geometric_Data>",
            $"<RADIOMETRIC_PROCESSING>REFLECTANCE</RADIOMETRIC_PROCESSING>{string.Concat(bands)}<Geometric_Data>");
        var image = files.Write(_folder.File("IMG_R1C1.TIF"), "red green blue nir");

        AssertEstimate(AssessRun.Json("--image", image, "--metadata", Text("DIM_A.XML", dimap)), Four);
    }

    [Fact]
    public void CBERS_counts_of_unknown_gain_give_a_rough_estimate_that_a_range_settles()
    {
        var files = new SpectralFiles<short>(Spectra.Summer, (_, value) => Math.Min(1023, value * 1500));
        var image = string.Join(
            ',', Four.Split(' ').Select((band, i) => files.Write(_folder.File($"CBERS_4A_WFI_L4_BAND{13 + i}.tif"), band)));

        var guessed = AssessRun.Json("--image", image);

        AssertEstimate(guessed, Four, EstimateDoubts.Scale);
        Assert.Equal("""["scale_uncertain"]""", guessed["quality:warnings"]!.ToJsonString());
        AssertEstimate(AssessRun.Json("--image", image, "--range", "0,600"), Four);
    }

    [Fact]
    public void An_Item_may_name_and_scale_each_band_of_a_stack()
    {
        var files = new SpectralFiles<ushort>(Spectra.Landscape, (band, value) => value / (band == "swir16" ? 2e-5 : 2e-4));
        var bands = Spot.Split(' ')
            .Select(b => $$"""{"eo:common_name": "{{b}}", "raster:scale": {{(b == "swir16" ? 2e-5 : 2e-4)}}}""");
        var item = TestItems.Make("a", "2023-01-01T00:00:00Z");
        item["assets"] = JsonNode.Parse($$"""{"data": {"href": "own.tif", "bands": [{{string.Join(',', bands)}}]} }""");
        var image = files.Write(_folder.File("own.tif"), Spot);

        AssertEstimate(AssessRun.Json("--image", image, "--metadata", Text("item.json", item.ToJsonString())), Spot);
    }

    [Fact]
    public void Bands_that_nothing_names_are_never_guessed_in_silence()
    {
        var landsat = AssessRun.Json("--image", TenThousand.Write(_folder.File("HLS.L30.stack.tif"), Six));
        var unknown = AssessRun.Json("--image", TenThousand.Write(_folder.File("stack.tif"), Six));

        AssertEstimate(landsat, Six, EstimateDoubts.AssumedOrder);
        Assert.Contains(EstimateDoubts.UnnamedBands, (string?)unknown["quality:estimate_reason"]);
        Assert.Null(unknown["quality:estimate_bands"]);
    }

    [Fact]
    public void A_band_of_other_ground_is_left_out_and_said_to_be()
    {
        var files = TenThousand with { Rows = Spectra.Summer };
        var paths = Four.Split(' ').Select(band => files.Write(_folder.File($"HLS.S30.{band}.tif"), band))
            .Append((files with { West = 503_000 }).Write(_folder.File("HLS.S30.swir16.tif"), "swir16"));

        AssertEstimate(AssessRun.Json("--image", string.Join(',', paths)), Four, EstimateDoubts.OtherGround);
    }

    [Fact]
    public void A_large_scene_is_estimated_on_a_coarser_grid_of_the_same_extent()
    {
        var image = (TenThousand with { Side = 2200 }).Write(_folder.File("HLS.S30.stack.tif"), Spot, Spot);

        var estimate = MaskEstimator.Estimate([ImageFile.At(image)], new());

        Assert.Equal((1100 * 1100, 1100 * 220), (estimate.Mask.ValidPixels, estimate.Mask.Count(PixelClass.Cloud)));
        Assert.Equal(3000, estimate.Grid.Width * estimate.Grid.Transform!.Value.XPerColumn, 1e-6);
    }

    [Theory]
    [InlineData(250, 250, 250, "low")]
    [InlineData(220, 180, 120, "low")]
    [InlineData(40, 70, 35, "high")]
    public void A_true_colour_picture_is_doubted_over_what_may_be_snow_or_sand(int red, int green, int blue, string confidence)
    {
        var picture = _folder.Image<byte>("rgb.png", (64, 64), null, (_, _) => red, (_, _) => green, (_, _) => blue);

        Assert.Equal(confidence, (string?)AssessRun.Json("--image", picture)["quality:estimate_confidence"]);
        Assert.Contains($"Estimated from a picture, with {confidence} confidence.", AssessRun.Of("--image", picture).Output);
    }

    public void Dispose() => _folder.Dispose();

    internal static void AssertEstimate(JsonNode properties, string bands, string? doubt = null)
    {
        Assert.Equal(bands, string.Join(' ', properties["quality:estimate_bands"]?.AsArray() ?? []));
        Assert.Equal(20, (double)properties["quality:cloud_percent"]!);
        Assert.Equal(doubt, (string?)properties["quality:estimate_reason"]);
        Assert.Equal(doubt is null ? "high" : "low", (string?)properties["quality:estimate_confidence"]);
    }

    private string Text(string name, string content)
    {
        File.WriteAllText(_folder.File(name), content);
        return _folder.File(name);
    }
}
