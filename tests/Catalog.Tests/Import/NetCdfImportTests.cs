using System.IO.Compression;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

public sealed class NetCdfImportTests : ExportedFileTest
{
    [Theory]
    [InlineData("FORMAT=NC")]
    [InlineData("FORMAT=NC4")]
    [InlineData("WRITE_BOTTOMUP=NO")]
    public async Task What_gdal_translate_writes_is_measured_the_right_way_up(string option)
    {
        await TranslateAsync(option);

        var scene = await OnlySceneAsync();

        Assert.Equal(("T33TWM_20230501T100031", 20), ((string?)scene["id"], P(scene)));
        Assert.Equal([0], await ClearSharesAsync(500_200, 5_099_900));
    }

    [Fact]
    public async Task A_cube_gives_a_scene_for_each_time_step_that_has_data()
    {
        await CubeAsync("SCL");
        ZipFile.CreateFromDirectory(Source, Folder.File("job.zip"));

        var output = await ImportAsync(Folder.File("job.zip"), "--wait");

        Assert.Matches(@"only fill \(1\):\s+\S+job.zip/openEO.nc, time step 3", output);
        var scenes = await ScenesAsync();
        Assert.Equal(["openEO_20230501T120000", "openEO_20230506T000000"], scenes.Keys.Order());
        var first = scenes["openEO_20230501T120000"];
        Assert.Equal((25, 50), (P(first), P(scenes["openEO_20230506T000000"])));
        Assert.Equal(("2023-05-01T12:00:00Z", "[15,46,17,48]"), (Property(first, "datetime"), first["bbox"]!.ToJsonString()));
        Assert.Contains("0 scenes imported, 2 already there", await ImportAsync(Folder.File("job.zip")));
    }

    [Fact]
    public async Task A_variable_of_another_name_is_skipped_until_it_is_named()
    {
        await CubeAsync("classes");

        Assert.Contains("no variable that is named like a mask", await FailedImportAsync(Source));
        Assert.Contains("2 'classes'", await FailedImportAsync(Source, "--mask-format", "sentinel2-scl"));
        await ImportAsync(Source, "--wait", "--mask-band", "classes", "--mask-format", "sentinel2-scl");

        Assert.Equal([25, 50], (await ScenesAsync()).Values.Select(P).Order());
    }

    [Theory]
    [InlineData("FORMAT=NC")]
    [InlineData("FORMAT=NC4")]
    public async Task A_file_that_is_cut_short_fails_and_an_upload_is_sent_to_import(string option)
    {
        var path = await TranslateAsync(option);
        Assert.Contains("catalog import", await Client.UploadAsync(Collection, ("mask", $"@{path}")).ProblemAsync());

        await File.WriteAllBytesAsync(path, (await File.ReadAllBytesAsync(path))[..^500]);

        Assert.Contains("cut short", await FailedImportAsync(Source));
    }

    private async Task<string> TranslateAsync(string option)
    {
        var path = PathOf("T33TWM_20230501T100031_SCL.nc");
        await Programs.OutputAsync("gdal_translate", "-of", "netCDF", "-co", option, Raster("../a.tif", Sky<byte>(4, 9)), path);
        return path;
    }

    /// <summary>Three steps of two by two degrees, with a band beside the mask, and no CRS but its axes' names.</summary>
    private Task<string> CubeAsync(string variable)
    {
        static string Array(string name, string values, string more, params string[] dimensions) =>
            $"""
            <Array name="{name}"><DataType>{(dimensions.Length > 1 ? "Int16" : "Float64")}</DataType>{more}
              {string.Concat(dimensions.Select(dimension => $"<DimensionRef ref=\"{dimension}\"/>"))}
              <InlineValues>{values}</InlineValues></Array>
            """;

        var description = Write("../cube.vrt", $"""
            <VRTDataset><Group name="/">
              <Dimension name="t" size="3"/><Dimension name="lat" size="2"/><Dimension name="lon" size="2"/>
              {Array("t", "12173.5 12178 12183", "<Unit>days since 1990-01-01</Unit>", "t")}
              {Array("lat", "46.5 47.5", "", "lat")}
              {Array("lon", "15.5 16.5", "", "lon")}
              {Array("B04", "1 1 1 1 1 1 1 1 1 1 1 1", "", "t", "lat", "lon")}
              {Array(variable, "4 4 4 9  4 9 -7 -7  -7 -7 -7 -7", "<NoDataValue>-7</NoDataValue>", "t", "lat", "lon")}
            </Group></VRTDataset>
            """);
        return Programs.OutputAsync("gdalmdimtranslate", "-of", "netCDF", description, PathOf("openEO.nc"));
    }
}
