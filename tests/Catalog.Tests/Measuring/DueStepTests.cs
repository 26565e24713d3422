using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Testing;
using Catalog.Tests.Imaging;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Measuring;

public sealed class DueStepTests : IAsyncLifetime
{
    private const string Url = "collections/c/items/s";

    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;
    private IdleWorker _workerWithoutPlaces = null!;

    private HttpClient Client => _catalog.Client;

    public async ValueTask InitializeAsync()
    {
        _catalog = await TestCatalog.StartAsync(
            settings => settings.With(FetchSettings.AllowSetting, _folder.Path), worker: false);
        _workerWithoutPlaces = new(_catalog.Settings.With(FetchSettings.AllowSetting, ""));
        await Client.PostAsJsonAsync("collections", new { id = "c" }).JsonAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _workerWithoutPlaces.Dispose();
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_worker_that_may_not_fetch_a_mask_says_so_and_reprocessing_the_failed_recovers_the_scene()
    {
        await LinkMaskAsync();

        await _workerWithoutPlaces.RunAsync(new MeasureScene(1, Step.Fetch.Name));

        var item = await Client.GetJsonAsync(Url);
        Assert.Equal(("failed", null), item.Result());
        Assert.Contains(FetchSettings.AllowSetting, (string?)item["properties"]!["quality:error"]);

        await _catalog.StartWorkerAsync();
        var run = await Client.EndOfRunAsync(await Client.StartRunAsync("failed", new { }));
        Assert.Equal(1, (int)run["recovered"]!);
        Assert.Equal(("done", 20), (await Client.SettledAsync(Url)).Result());
    }

    [Fact]
    public async Task A_mask_is_not_fetched_again_because_a_worker_with_other_places_measured_it()
    {
        await LinkMaskAsync();
        using var worker = new IdleWorker(_catalog.Settings);
        await worker.RunAsync(new MeasureScene(1, Step.Fetch.Name));
        await _workerWithoutPlaces.RunAsync(new MeasureScene(1, Step.Cloud.Name));

        var edited = await Client.PatchAsJsonAsync(Url, new { properties = new { title = "Edited" } }).JsonAsync();

        Assert.Equal(("done", 20), edited.Result());
    }

    [Fact]
    public async Task A_fetch_is_no_longer_due_once_the_item_stops_linking_to_the_mask()
    {
        await LinkMaskAsync();

        Assert.Equal(("none", null), (await Client.PutAsJsonAsync(Url, TestItems.Make("s")).JsonAsync()).Result());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_new_mask_has_the_image_measured_again_only_if_its_metrics_exclude_clouds(bool excludeClouds)
    {
        var settings = new { metrics = new[] { "interpixel" }, exclude_clouds = excludeClouds };
        await Client.PutAsJsonAsync("collections/c/settings/imaging", settings).JsonAsync();
        await _catalog.StartWorkerAsync();
        var image = ("image", $"@{_folder.Image("a.tif", (x, y) => x < 128 ? 230 : TestImages.A(x, y) / 2)}");
        (string, string) Mask(int cloudWidth) =>
            ("mask", TestMasks.Write(_folder.File("Fmask.tif"), (x, _) => x < cloudWidth ? 2 : 1, TestImages.Side));
        (string, string)[] fields = [("id", "s"), ("datetime", "2024-06-01"), ("mask_format", "fmask")];
        const string MeasuredAt = "SELECT updated_at::text FROM measurements WHERE step = 'image'";

        var before = await Client.MeasureAsync("c", [.. fields, image, Mask(4)]);
        var measuredAt = await _catalog.Settings.SqlAsync(MeasuredAt);
        var after = await Client.MeasureAsync("c", [.. fields, Mask(128)]);

        Assert.Equal(("done", 50), after.Result());
        Assert.Equal(excludeClouds, measuredAt != await _catalog.Settings.SqlAsync(MeasuredAt));
        Assert.Equal(excludeClouds, Interpixel(before) != Interpixel(after));

        static double Interpixel(JsonNode item) => (double)item["properties"]!["quality:interpixel"]!;
    }

    private async Task LinkMaskAsync()
    {
        var item = TestItems.Make("s");
        var path = TestMasks.Write(_folder.File("fmask.tif"), (x, _) => x < 20 ? 2 : 1, size: 100)[1..];
        item["assets"] = new JsonObject { ["fmask"] = new JsonObject { ["href"] = path } };
        Assert.Equal(("pending", null), (await Client.PostAsJsonAsync("collections/c/items", item).JsonAsync()).Result());
    }
}
