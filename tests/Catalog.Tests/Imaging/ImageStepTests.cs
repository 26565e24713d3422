using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;
using static Catalog.Testing.TestImages;

namespace Catalog.Tests.Imaging;

public class ImageStepTests : ServiceTest
{
    private string SettingsUrl => $"collections/{Collection}/settings/imaging";

    [Fact]
    public async Task A_scene_with_an_image_gets_its_metrics_and_pictures_and_can_be_searched_by_them()
    {
        var item = await MeasureAsync("colour", Folder.Image("rgb.tif", A, B, Inverse));
        await MeasureAsync("smooth", Folder.Image("smooth.tif", (x, y) => 40 + (x + y) / 4));

        var properties = item["properties"]!;
        Assert.Equal(("done", false), ((string?)properties["quality:status"], (bool?)properties["quality:mos_calibrated"]));
        Assert.Equal(154.616, (double)properties["quality:saturation"]!, 1e-3);
        Assert.InRange((int)properties["quality:jpeg2000_ratio"]!, 2, 64);
        foreach (var name in new[] { "thumbnail", "data_loss", "sharpness_map" })
        {
            Assert.Equal("PNG"u8.ToArray(), (await Client.GetByteArrayAsync((string)item["assets"]![name]!["href"]!))[1..4]);
        }

        var search = $"search?collections={Collection}";
        Assert.Equal(["colour"], (await Client.GetJsonAsync($"{search}&filter=quality:interpixel>1")).Ids());
        Assert.Equal(["smooth", "colour"], (await Client.GetJsonAsync($"{search}&sortby=quality:saturation")).Ids());
    }

    [Fact]
    public async Task Lost_data_is_reported_in_pixels_and_on_the_map()
    {
        await ChooseAsync("data_loss");

        var item = await MeasureAsync(
            "hurt", Folder.Image("hurt.tif", (x, y) => (x / 8, y / 8) == (12, 8) || y == 200 ? 0 : A(x, y)));

        Assert.Equal(100.0 * 320 / 65536, (double)item["properties"]!["quality:data_loss_percent"]!, 1e-6);
        Assert.False(item["properties"]!.AsObject().ContainsKey("quality:mos"));
        var regions = await Client.GetJsonAsync((string)item["assets"]!["data_loss_regions"]!["href"]!);
        var block = regions["features"]!.AsArray().Single(feature => (string?)feature!["properties"]!["kind"] == "block")!;
        Assert.Equal(
            """{"kind":"block","x":96,"y":64,"width":8,"height":8,"map_bbox":[502880,5097840,503120,5098080],"epsg":32633}""",
            block["properties"]!.ToJsonString());
        Assert.Equal(15.038, (double)block["geometry"]!["coordinates"]![0]![0]![0]!, 0.003);
    }

    [Fact]
    public async Task An_image_without_a_mask_gets_an_estimated_P_that_a_search_can_leave_out()
    {
        await ChooseAsync();
        var image = Folder.Image("cloudy.tif", (x, _) => x < 64 ? 240 : 40);

        var estimated = (await MeasureAsync("guess", image))["properties"]!;
        await MeasureAsync(
            "known", image, ("mask", TestMasks.Write(Folder.File("Fmask.tif"), (_, _) => 1)), ("mask_format", "fmask"));

        Assert.Equal((25, true), ((double)estimated["quality:cloud_percent"]!, (bool)estimated["quality:estimated"]!));
        Assert.Equal(
            ["known"], (await Client.GetJsonAsync($"search?collections={Collection}&filter=quality:estimated=false")).Ids());
    }

    [Fact]
    public async Task An_unreadable_image_fails_with_its_cause_and_leaves_P_standing()
    {
        File.WriteAllBytes(Folder.File("cut.tif"), File.ReadAllBytes(Folder.Image("whole.tif", A))[..30_000]);

        var mask = TestMasks.Write(Folder.File("Fmask.tif"), (x, _) => x < 100 ? 2 : 1);
        var properties =
            (await MeasureAsync("cut", Folder.File("cut.tif"), ("mask", mask), ("mask_format", "fmask")))["properties"]!;

        Assert.Contains("image is truncated", (string?)properties["quality:error"]);
        Assert.Equal(50, (double)properties["quality:cloud_percent"]!);
    }

    [Fact]
    public async Task PATCH_changes_only_what_it_names_and_a_refused_change_alters_nothing()
    {
        await Client.PutAsJsonAsync(SettingsUrl, new { nodata = 0, exclude_clouds = true }).JsonAsync();
        await Client.PatchAsync(SettingsUrl, new StringContent("""{"bands":[3,2,1],"exclude_clouds":null}""")).JsonAsync();

        Assert.Contains(
            "perceived", await Client.PatchAsJsonAsync(SettingsUrl, new { metrics = new[] { "mos" } }).ProblemAsync());
        var settings = await Client.GetJsonAsync(SettingsUrl);
        Assert.Equal((0, false, 3), ((int)settings["nodata"]!, (bool)settings["exclude_clouds"]!, (int)settings["bands"]![0]!));
        await Client.PutAsJsonAsync("collections/none/settings/imaging", new { }).ProblemAsync(HttpStatusCode.NotFound);
        await Service.Anonymous.PutAsJsonAsync(SettingsUrl, new { }).ProblemAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task After_calibration_the_table_serves_and_an_empty_bin_still_runs_the_test()
    {
        await ChooseAsync("jpeg2000");
        var tested = await MeasureAsync("first", Folder.Image("first.tif", A));
        await MeasureAsync("flat", Folder.Image("flat.tif", (_, _) => 50));

        var job = await Client.PostAsync($"{SettingsUrl}/calibration", null).FinishedAsync(Client);

        var ratio = (int)tested["properties"]!["quality:jpeg2000_ratio"]!;
        Assert.Equal(
            $"[null,{ratio},null,null,null]",
            (await Client.GetJsonAsync(SettingsUrl))["compression_table"]!["jpeg2000"]!.ToJsonString());
        Assert.Single(job["result"]!["scenes"]!.AsArray(), scene => scene!["skipped"] is not null);
        Assert.Equal("table", await SourceAsync("similar", Inverse));
        Assert.Equal("test", await SourceAsync("busy", (x, y) => x * y * 37 % 256));

        async Task<string?> SourceAsync(string id, Func<int, int, int> level)
        {
            var item = await MeasureAsync(id, Folder.Image($"{id}.tif", level));
            return (string?)(await Client.GetJsonAsync((string)item["assets"]!["image_report"]!["href"]!))["jpeg2000"]!["source"];
        }
    }

    [Theory]
    [InlineData("jpeg")]
    [InlineData("jpeg2000")]
    public async Task The_advised_file_can_be_downloaded_with_its_size_and_deviations(string codec)
    {
        await Client.PutAsJsonAsync(
            SettingsUrl, new { metrics = new[] { codec }, tolerances = new[] { 0.01, 0.1, 0.1, 1, 1, 9, 9 } }).JsonAsync();
        var item = await MeasureAsync("scene", Folder.Image("rgb.tif", A, B, A));

        var job = await Client.PostAsync($"collections/{Collection}/items/scene/compression?codec={codec}", null)
            .FinishedAsync(Client);

        var (result, file) = (job["result"]!, await Client.GetByteArrayAsync(job.Link("enclosure")));
        var advised = item["properties"]![codec == "jpeg" ? "quality:jpeg_quality" : "quality:jpeg2000_ratio"]!;
        Assert.Equal(
            ((int)advised, file.Length, true),
            ((int)result["setting"]!, (int)result["bytes"]!, (bool)result["within_tolerance"]!));
        Assert.InRange(file.Length, 500, Side * Side * 3 / 2);
        Assert.All(result["deviations"]!.AsArray(), deviation => Assert.True((double)deviation! > 0));
    }

    [Fact]
    public async Task Refitted_weights_give_later_scenes_a_calibrated_score()
    {
        var weights = new { acutance = 0, noise = 0, saturation = 2.55, illumination = 0, dynamic_range = 0, intercept = 1 };
        await Client.PutAsJsonAsync(SettingsUrl, new { metrics = new[] { "perceived" }, mos_weights = weights }).JsonAsync();

        var properties = (await MeasureAsync("rated", Folder.Image("rgb.tif", A, B, Inverse)))["properties"]!;

        Assert.Equal(2.54616, (double)properties["quality:mos"]!, 1e-4);
        Assert.True((bool)properties["quality:mos_calibrated"]!);
    }

    private Task<JsonNode> ChooseAsync(params string[] metrics) =>
        Client.PutAsJsonAsync(SettingsUrl, new { metrics }).JsonAsync();

    private Task<JsonNode> MeasureAsync(string id, string image, params (string, string)[] more) =>
        Client.MeasureAsync(Collection, [("id", id), ("datetime", "2024-06-01T10:00:00Z"), ("image", $"@{image}"), .. more]);
}
