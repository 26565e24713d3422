using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Masks;

/// <summary>Synthetic masks as other tools leave them. The top fifth is cloud, and the right half may be fill.</summary>
public sealed class ExportedMaskTests : ServiceTest
{
    private const int Side = 100;
    private const string Maja = "SENTINEL2B_20241005-103807-924_L2A_T31TGM_C_V4-0";

    private static RasterGrid Grid => Crs.Grid(32633, Side, Side, GeoTransform.NorthUp(500_000, 5_100_000, 20));

    [Theory]
    [InlineData("--config GDAL_TIFF_INTERNAL_MASK YES -b 1 -mask 2")]
    [InlineData("--config GDAL_TIFF_INTERNAL_MASK NO -b 1 -mask 2")]
    [InlineData("--config GDAL_TIFF_INTERNAL_MASK YES -b 1 -mask 2 -of COG")]
    [InlineData("-colorinterp gray,alpha -co ALPHA=YES")]
    [InlineData("-of PNG")]
    public async Task A_mask_band_inside_or_beside_the_file_or_an_alpha_band_marks_fill(string options)
    {
        var both = Write("both.tif", [Sky<byte>(0, 1, 0), Sky<byte>(255, 255, 0)]);
        await Programs.OutputAsync("gdal_translate", [.. options.Split(' '), both, Folder.File("x_OCM_v1.tif")]);

        Assert.Equal("20 of 5000", Result(Folder.File("x_OCM_v1.tif")));
    }

    [Theory]
    [InlineData("NO")]
    [InlineData("YES")]
    public async Task A_mask_band_that_hides_one_pixel_of_a_large_mask_is_heeded(string isTiled)
    {
        const int Width = 1500, Height = 1100;
        byte[][] bands =
        [
            TestImages.Pixels(Width, Height, (_, y) => (byte)(y < Height / 5 ? 1 : 0)),
            TestImages.Pixels(Width, Height, (x, y) => (byte)((x, y) == (Width - 1, Height - 1) ? 0 : 255)),
        ];
        RasterWriter.Write(Folder.File("both.tif"), Grid with { Width = Width, Height = Height }, bands);
        await Programs.OutputAsync(
            "gdal_translate", "--config", "GDAL_TIFF_INTERNAL_MASK", "YES", "-b", "1", "-mask", "2", "-co", $"TILED={isTiled}",
            Folder.File("both.tif"), Folder.File("x_OCM_v1.tif"));

        Assert.Equal($"20 of {(Width * Height) - 1}", Result(Folder.File("x_OCM_v1.tif")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("-dstalpha")]
    [InlineData("-dstnodata 65535")]
    [InlineData("-ot Float32 -dstnodata nan")]
    public async Task A_mask_that_GDAL_has_reprojected_keeps_its_P(string options)
    {
        var mask = Write("provider.tif", [Sky<ushort>(21824, 22280, 1)]);
        string[] more = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        await Programs.OutputAsync(
            "gdalwarp", ["-t_srs", "EPSG:3413", "-tr", "5", "5", .. more, mask, Folder.File("QA_PIXEL.tif")]);

        var decoded = MaskReader.Read(Folder.File("QA_PIXEL.tif"), "QA_PIXEL.tif");

        Assert.Equal(20, 100.0 * decoded.Mask.Count(PixelClass.Cloud) / decoded.Mask.ValidPixels, tolerance: 0.1);
        Assert.Empty(decoded.Warnings);
    }

    [Fact]
    public void A_stack_is_read_by_its_bands_names_or_by_mask_band_and_never_by_default()
    {
        ushort[][] bands = [Sky<ushort>(500, 7000), Sky<ushort>(700, 7000), Sky<ushort>(0, 0), Sky<ushort>(4, 9)];
        var named = Write("openEO_2023-05-01Z.tif", bands, names: ["B02", "B03", "MSK_CLDPRB", "SCL"]);
        var nameless = Write("stack_SCL.tif", bands);

        Assert.Equal("20 of 10000", Result(named));
        Assert.Equal("20 of 10000", Result(named, "sentinel2-scl"));
        Assert.Equal("20 of 10000", Result(named, "cloud=8-10,fill=0", band: "scl"));
        Assert.Equal("20 of 10000", Result(nameless, band: "4"));
        Assert.Contains("1 'B02'", Refusal(named, "cloud=8-10,shadow=3,fill=0"));
        Assert.Contains("mask_band", Refusal(nameless));
        Assert.Contains("mask_band", Refusal(nameless, "cloud=8-10,shadow=3,fill=0"));
        Assert.Contains("4 bands", Refusal(nameless, band: "5"));
        Assert.Contains("does not use", Refusal(nameless, band: "1"));
        Assert.Contains("mask_band", Refusal(Write("dates.tif", bands[2..], names: ["20230501_SCL", "20230506_SCL"])));
        Assert.Contains("3 bands that differ", Refusal(Write("three.tif", bands[1..]), "binary"));
    }

    [Fact]
    public void The_fourth_band_of_a_stack_of_bytes_is_not_alpha_just_because_GDAL_says_so()
    {
        byte[][] bands = [Sky<byte>(4, 9), Sky<byte>(9, 9), Sky<byte>(9, 9), Sky<byte>(0, 80)];

        Assert.Equal("20 of 10000", Result(Write("SCL.tif", bands, ["ALPHA=YES", "PHOTOMETRIC=RGB"]), band: "1"));
    }

    [Fact]
    public async Task SCL_in_its_standard_colours_is_read_at_any_depth_or_with_a_palette()
    {
        const string Name = "2023-05-01-00_00_2023-05-01-23_59_Sentinel-2_L2A_Scene_classification_map.tiff";
        int[] vegetation = [0, 160, 0];
        var bytes = Write(Name, [.. vegetation.Select(level => Sky((byte)level, (byte)255, (byte)0))]);
        Assert.Equal("20 of 5000", Result(bytes));
        Assert.Equal(
            "20 of 10000", Result(Write(Name, [.. vegetation.Select(level => Sky((ushort)(257 * level), ushort.MaxValue))])));
        Assert.Equal("20 of 10000", Result(Write(Name, [.. vegetation.Select(level => Sky(level / 255f, 1f))])));
        Assert.Contains(
            "no standard colour", Refusal(Write(Name, [Sky<byte>(90, 255), Sky<byte>(120, 255), Sky<byte>(70, 255)])));

        await File.WriteAllTextAsync(
            Folder.File("palette.vrt"),
            $"""
            <VRTDataset rasterXSize="{Side}" rasterYSize="{Side}"><VRTRasterBand dataType="Byte" band="1">
            <ColorInterp>Palette</ColorInterp>
            <ColorTable><Entry c1="255" c2="255" c3="255" c4="255"/><Entry c1="0" c2="160" c3="0" c4="255"/></ColorTable>
            <SimpleSource><SourceFilename>{Write("indexes.tif", [Sky<byte>(1, 0)])}</SourceFilename></SimpleSource>
            </VRTRasterBand></VRTDataset>
            """);
        await Programs.OutputAsync("gdal_translate", Folder.File("palette.vrt"), Folder.File("SCL.png"));
        Assert.Equal("20 of 10000", Result(Folder.File("SCL.png")));
    }

    [Theory]
    [InlineData(255, "20 of 5000")]
    [InlineData(1, "60 of 10000 nodata_ambiguous")]
    public void White_that_is_transparent_in_a_coloured_SCL_is_never_cloud_in_silence(byte opaque, string expected)
    {
        byte[][] bands = [Sky<byte>(0, 255, 255), Sky<byte>(160, 255, 255), Sky<byte>(0, 255, 255), Sky<byte>(opaque, opaque, 0)];

        Assert.Equal(expected, Result(Write("SCL.tif", bands, ["ALPHA=YES", "PHOTOMETRIC=RGB"])));
    }

    [Fact]
    public void Fractions_that_resampling_took_past_1_are_not_read_as_the_percents_of_a_clear_sky()
    {
        float[] Clouds(int overshot) => TestImages.Pixels(Side, Side, (_, y) => y < overshot ? 1.04f : y < 20 ? 0.9f : 0.02f);

        Assert.StartsWith("20 of 10000", Result(Write("CLDPRB.tif", [Clouds(overshot: 1)])));
        Assert.Contains("cut them off at 1", Refusal(Write("CLDPRB.tif", [Clouds(overshot: 5)])));
        Assert.Equal("0 of 10000 format_uncertain", Result(Write("CLDPRB.tif", [Sky(0.1f, 1.6f)])));
    }

    [Theory]
    [InlineData("x_binary.tif", 0, 65535, "cloud=65535", "20 of 10000")]
    [InlineData("x_binary.tif", 0, 65535, "cloud=1,fill=65535", "0 of 8000")]
    [InlineData("CLDPRB.tif", 0, 1, "cloud=1", "20 of 10000")]
    [InlineData("CLDPRB.tif", 0, 1, "cloud=50-100", "0 of 10000")]
    [InlineData("x_Fmask.tif", 1, 4, "cfmask", "20 of 10000")]
    [InlineData("x_Fmask.tif", 1, 4, "fmask", "0 of 10000")]
    public void What_format_uncertain_advises_settles_it(string name, ushort most, ushort top, string advice, string expected)
    {
        var path = Write(name, [Sky(most, top)]);

        Assert.Contains(QualityWarnings.FormatUncertain, Result(path));
        Assert.Contains($" {advice} ", QualityWarnings.Explain(QualityWarnings.FormatUncertain));
        Assert.Equal(expected, Result(path, advice).Replace(" fill_unknown", ""));
    }

    [Fact]
    public void MAJAs_255_is_cloud_unless_it_is_tagged_or_no_edge_mask_tells_the_fill()
    {
        var mask = Write($"{Maja}_CLM_R2.tif", [Sky<byte>(0, 255, 255)]);
        Assert.Equal("0 of 4000 fill_guessed fill_unknown", Result(mask));

        Write($"{Maja}_EDG_R2.tif", [Sky<byte>(0, 0, 1)]);
        Assert.Equal("20 of 5000", Result(mask));
        Assert.Equal("0 of 4000", Result(Write($"{Maja}_CLM_R2.tif", [Sky<byte>(0, 255, 255)], noData: 255)));
    }

    [Theory]
    [InlineData(0.05, 0.95, double.NaN)]
    [InlineData(0.499, 0.5, double.NegativeInfinity)]
    [InlineData(0.9, 50, -9999)]
    [InlineData(49.9, 100, float.MinValue)]
    public void Probabilities_may_be_fractions_or_percents(double clear, double cloud, double fill) => Assert.StartsWith(
        "20 of 5000", Result(Write("20230501_cloud_probability.tif", [Sky((float)clear, (float)cloud, (float)fill)])));

    [Fact]
    public void Probabilities_of_just_0_and_1_are_not_taken_for_a_clear_sky_in_silence()
    {
        Assert.Contains("binary", Refusal(Write("CLDPRB.tif", [Sky(0f, 1f)])));
        Assert.Contains("format_uncertain", Result(Write("CLDPRB.tif", [Sky<byte>(0, 1)])));
    }

    [Fact]
    public void A_flag_beside_a_mask_is_not_alpha_and_a_flag_made_from_an_SCL_is_not_an_SCL()
    {
        Assert.Equal("20 of 10000", Result(Write("SCL.tif", [Sky<byte>(4, 9), Sky<byte>(0, 1)])));
        Assert.Equal("20 of 10000", Result(Write("SCL.tif", [Sky<byte>(4, 9), Sky<byte>(1, 0)]), band: "1"));
        Assert.Contains("cloud=1", Refusal(Write("SCL_mask.tif", [Sky<byte>(0, 1)])));
    }

    [Fact]
    public void An_empty_QA60_does_not_hide_another_mask_of_its_stack() => Assert.Equal(
        "20 of 10000", Result(Write("export.tif", [Sky<ushort>(0, 0), Sky<ushort>(3, 90)], names: ["QA60", "probability"])));

    [Fact]
    public void Heavy_haze_in_a_udm2_is_cloud_and_light_haze_is_not()
    {
        byte[][] bands = [.. Enumerable.Repeat(Sky<byte>(0, 0), 8)];
        (bands[3], bands[4]) = (Sky<byte>(1, 0), Sky<byte>(0, 1));

        Assert.Equal("20 of 10000", Result(Write("x_udm2.tif", bands)));
    }

    [Theory]
    [InlineData("x_OCM.tif", 0, 1, null, null, "20 of 10000 fill_unknown")]
    [InlineData("x_OCM.tif", 0, 1, null, 255, "20 of 10000 fill_unknown")]
    [InlineData("x_OCM.tif", 0, 1, 255, 255, "20 of 5000")]
    [InlineData("x_OCM.tif", 0, 1, null, 0, "20 of 10000 nodata_ambiguous fill_unknown")]
    [InlineData("x_OCM.tif", 0, 1, 255, null, "20 of 5000 fill_guessed fill_unknown")]
    [InlineData("MSK_CLDPRB.tif", 3, 90, null, null, "20 of 10000")]
    [InlineData("HLS_Fmask.tif", 64, 66, 0, null, "20 of 5000 fill_guessed")]
    [InlineData("x_Fmask.tif", 0, 4, 255, 255, "20 of 5000 format_uncertain fill_unknown")]
    [InlineData("x_cfmask.tif", 0, 4, 255, 255, "20 of 5000 fill_unknown")]
    [InlineData("x_Fmask.tif", 1, 4, null, null, "0 of 10000 format_uncertain")]
    [InlineData("x_Fmask.tif", 1, 2, 255, 255, "20 of 5000 format_uncertain")]
    [InlineData("x_Fmask.tif", 1, 2, 0, 0, "20 of 5000")]
    [InlineData("HLS_Fmask.tif", 64, 66, 0, 255, "20 of 5000 fill_guessed")]
    [InlineData("x_SCL.tif", 4, 9, 255, null, "20 of 5000")]
    public void What_the_file_cannot_tell_is_a_warning(
        string name, int clear, int cloud, int? fill, int? noData, string expected) =>
        Assert.Equal(expected, Result(Write(name, [Sky((byte)clear, (byte)cloud, (byte?)fill)], noData: noData)));

    [Fact]
    public void A_footprint_settles_the_fill_unless_the_mask_is_a_clip_of_a_larger_scene()
    {
        var path = Write("x_OCM.tif", [Sky<byte>(0, 1, 0)]);
        var imaged = MaskFootprint.Of(RunMask.Create(Side, Side, (x, _) => x < 50 ? PixelClass.Clear : PixelClass.Fill), Grid);

        Assert.Equal("20 of 5000", Describe(MaskReader.Read(path, "x_OCM.tif", footprint: imaged)));
        Assert.Equal(
            "10 of 10000 fill_unknown",
            Describe(MaskReader.Read(path, "x_OCM.tif", footprint: GeoJson.Factory.ToGeometry(new(14.5, 15.5, 45.5, 46.5)))));
    }

    [Fact]
    public async Task An_edge_mask_gives_the_fill_of_the_mask_that_it_came_with_and_of_no_other()
    {
        var mask = Write($"{Maja}_CLM_R2.tif", [Sky<byte>(0, 3, 0)]);
        var edge = Write($"{Maja}_EDG_R2.tif", [Sky<byte>(0, 0, 1)]);
        (string, string)[] scene = [("mask", $"@{mask}"), ("id", "s"), ("datetime", "2024-10-05")];
        var search = $"search?collections={Collection}&filter=";
        Assert.Equal("20 of 5000", Result(mask));

        var whole = (await Client.MeasureAsync(Collection, [.. scene, ("mask_companion", $"@{edge}")]))["properties"]!;
        Assert.Equal((20, null), ((double)whole["quality:cloud_percent"]!, whole["quality:warnings"]));
        Assert.Equal(["s"], (await Client.GetJsonAsync($"{search}quality:warnings IS NULL")).Ids());

        await File.WriteAllBytesAsync(Folder.File("cut_CLM_R2.tif"), (await File.ReadAllBytesAsync(mask))[..500]);
        var failed = await Client.MeasureAsync(Collection, [("mask", $"@{Folder.File("cut_CLM_R2.tif")}"), .. scene[1..]]);
        Assert.NotNull(failed["assets"]!["previous_mask_companion"]);

        var again = await Client.MeasureAsync(Collection, scene);
        Assert.DoesNotContain(again["assets"]!.AsObject(), asset => asset.Key.Contains("companion"));
        var alone = again["properties"]!;
        Assert.Equal(10, (double)alone["quality:cloud_percent"]!);
        Assert.Equal(["s"], (await Client.GetJsonAsync($"{search}a_contains(quality:warnings, ('fill_unknown'))")).Ids());
    }

    [Fact]
    public async Task A_world_file_and_a_prj_place_a_mask_and_one_that_has_no_place_says_so()
    {
        RasterWriter.Write(Folder.File("SCL.tif"), new RasterGrid(Side, Side), [Sky<byte>(4, 9)]);
        (string, string)[] scene = [("mask", $"@{Folder.File("SCL.tif")}"), ("datetime", "2024-10-05")];
        await File.WriteAllTextAsync(Folder.File("SCL.tfw"), "20,0\r\n0\r\n0\r\n-20\r\n500010\r\n5099990\r\n");
        await File.WriteAllTextAsync(
            Folder.File("SCL.prj"), await Programs.OutputAsync("gdalsrsinfo", "-o", "wkt_esri", "EPSG:32633"));
        Assert.Equal(Grid.Transform, MaskReader.Read(Folder.File("SCL.tif"), "SCL.tif").Grid.Transform);

        var lost = await Client.MeasureAsync(Collection, scene);
        var placed = await Client.MeasureAsync(
            Collection,
            [.. scene, ("mask_companion", $"@{Folder.File("SCL.tfw")}"), ("mask_companion", $"@{Folder.File("SCL.prj")}")]);

        Assert.Equal("""["not_georeferenced"]""", lost["properties"]!["quality:warnings"]!.ToJsonString());
        Assert.Equal(15, (double)placed["bbox"]![0]!, tolerance: 0.001);
        Assert.Null(placed["properties"]!["quality:warnings"]);
    }

    [Fact]
    public async Task An_upload_takes_mask_band_and_says_which_band_was_read()
    {
        var stack = Write("stack.tif", [Sky<ushort>(500, 7000), Sky<ushort>(4, 9)]);

        var item = await Client.MeasureAsync(
            Collection, ("mask", $"@{stack}"), ("datetime", "2024-10-05"), ("mask_format", "sentinel2-scl"), ("mask_band", "2"));

        var properties = item["properties"]!;
        Assert.Equal((20, 2), ((double)properties["quality:cloud_percent"]!, (int)properties["quality:mask_band"]!));
    }

    [Theory]
    [InlineData("CBERS-4_AWFI_CMASK_2017-11-17.tif", null, null, "32.14 of 21594 fill_unknown")]
    [InlineData("20151119_025740_0c74_3B_udm2_clip.tif", null, null, "0 of 2096075")]
    [InlineData("LE70220491999322EDC01_stack.gtif", "cfmask", "8", "0 of 62500 fill_unknown")]
    public void Real_files_read_as_their_values_say(string name, string? format, string? band, string expected) =>
        Assert.Equal(expected, Result(SharedData.PathOf($"samples/formats/{name}"), format, band));

    private static T[] Sky<T>(T clear, T cloud, T? fill = null)
        where T : struct =>
        TestImages.Pixels(Side, Side, (x, y) => fill is { } never && x >= Side / 2 ? never : y < Side / 5 ? cloud : clear);

    private static string Describe(DecodedMask decoded) =>
        $"{100.0 * decoded.Mask.Count(PixelClass.Cloud) / decoded.Mask.ValidPixels:0.##} of {decoded.Mask.ValidPixels}"
        + string.Concat(decoded.Warnings.Select(warning => $" {warning}"));

    private static string Result(string path, string? format = null, string? band = null) =>
        Describe(MaskReader.Read(path, Path.GetFileName(path), format, band: band));

    private static string Refusal(string path, string? format = null, string? band = null) =>
        Assert.Throws<InputException>(() => Result(path, format, band)).Message;

    private string Write<T>(string name, T[][] bands, string[]? options = null, double? noData = null, string[]? names = null)
        where T : unmanaged
    {
        RasterWriter.Write(Folder.File(name), Grid, bands, options: options, noData: noData, names: names);
        return Folder.File(name);
    }
}
