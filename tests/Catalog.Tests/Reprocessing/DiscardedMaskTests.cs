using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Imaging;
using Catalog.Tests.Operations;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Reprocessing;

/// <summary>A clear scene whose mask was fetched, measured and deleted.</summary>
public sealed class DiscardedMaskTests : IAsyncLifetime
{
    private const string Day = "2025-03-06";

    /// <summary>Every mock mask has a strip of cloud and a clear one, each 4 of its 76 valid rows.</summary>
    private const double ClearP = 5.2632;

    private MockProvider _provider = null!;
    private TestCatalog _catalog = null!;
    private JsonObject _item = null!;

    private HttpClient Client => _catalog.Client;

    private string Url => $"collections/c/items/{_item["id"]}";

    public async ValueTask InitializeAsync()
    {
        _provider = await MockProvider.StartAsync("earth-search", seasons: false);
        _catalog = await TestCatalog.StartAsync();
        _item = _provider.Add(_provider.Collection, new MockPass(Day))[0];
        _item.Remove("collection");
        await Client.PutAsJsonAsync("sources/mock", _provider.Source).JsonAsync();
        await Client.PostAsJsonAsync("collections", new { id = "c" }).JsonAsync();
        await Client.PutAsJsonAsync("collections/c/settings/storage", new { keep_fetched_masks = false }).JsonAsync();
        await Client.LoadAsync("c", _item);
        Assert.Equal(("done", ClearP), (await Client.SettledAsync(Url)).Result());
    }

    public async ValueTask DisposeAsync()
    {
        await _catalog.DisposeAsync();
        await _provider.DisposeAsync();
    }

    [Fact]
    public async Task A_file_that_the_provider_has_changed_becomes_the_scenes_mask()
    {
        const string Recorded = "SELECT sha256 FROM scene_files";
        var before = await _catalog.Settings.SqlAsync(Recorded);
        _provider.Add(_provider.Collection, new MockPass(Day, PixelClass.Cloud, PixelClass.Cloud));

        var scene = await ReprocessAsync();

        Assert.Equal(("done", 94.7368), scene.Result());
        Assert.NotEqual(before, await _catalog.Settings.SqlAsync(Recorded));
        await NoFileIsLeftAsync();
    }

    [Fact]
    public async Task A_new_edition_of_the_item_with_the_same_file_leaves_no_file()
    {
        await Client.PutAsJsonAsync(Url, _item.With("updated", "2026-01-01T00:00:00Z")).JsonAsync();

        var scene = await Client.SettledAsync(Url);

        Assert.Equal(2, _provider.Files.Count(200));
        Assert.Null(scene["assets"]!["mask"]);
        await NoFileIsLeftAsync();
    }

    [Theory]
    [InlineData(true, "could not be fetched again")]
    [InlineData(false, "no longer links to it")]
    public async Task A_mask_that_is_gone_fails_its_scene_with_the_cause(bool isLinked, string cause)
    {
        _provider.Files.Content.Clear();
        if (!isLinked)
        {
            _item["assets"] = new JsonObject();
            await Client.PutAsJsonAsync(Url, _item).JsonAsync();
        }

        var scene = await ReprocessAsync();

        Assert.Equal(("failed", ClearP), scene.Result());
        Assert.Contains(cause, (string?)scene["properties"]!["quality:error"]);
    }

    [Fact]
    public async Task Linking_to_the_mask_again_mends_the_scene()
    {
        var unlinked = _item.DeepClone();
        unlinked["assets"]!["scl"]!["href"] = "https://example.invalid/SCL.tif";
        await Client.PutAsJsonAsync(Url, unlinked).JsonAsync();
        Assert.Equal(("failed", ClearP), (await ReprocessAsync()).Result());

        await Client.PutAsJsonAsync(Url, _item).JsonAsync();

        await Eventually.Async(() => Client.GetJsonAsync(Url), scene => scene.Result() == ("done", ClearP));
        await NoFileIsLeftAsync();
    }

    [Fact]
    public async Task Linking_to_the_mask_again_mends_image_metrics_that_exclude_clouds()
    {
        using var folder = new TempFolder();
        var settings = new { metrics = new[] { "interpixel" }, exclude_clouds = true };
        await Client.PutAsJsonAsync("collections/c/settings/imaging", settings).JsonAsync();
        var unlinked = _item.DeepClone();
        unlinked["assets"] = new JsonObject();
        await Client.PutAsJsonAsync(Url, unlinked).JsonAsync();
        var image = $"@{folder.Image("a.tif", TestImages.A)}";
        var scene = await Client.MeasureAsync("c", ("id", (string)_item["id"]!), ("image", image));
        Assert.Contains("Link to it again", (string?)scene["properties"]!["quality:error"]);

        await Client.PutAsJsonAsync(Url, _item).JsonAsync();

        Assert.Equal(("done", ClearP), (await Client.SettledAsync(Url)).Result());
    }

    [Fact]
    public async Task Fetching_the_mask_again_leaves_a_failed_image_that_does_not_need_it()
    {
        const string FailedAt = "SELECT updated_at::text FROM measurements WHERE step = 'image' AND state = 'failed'";
        using var folder = new TempFolder();
        var image = folder.Image("a.tif", TestImages.A);
        await File.WriteAllBytesAsync(image, (await File.ReadAllBytesAsync(image))[..600]);
        await Client.MeasureAsync("c", ("id", (string)_item["id"]!), ("image", $"@{image}"));
        var before = await _catalog.Settings.SqlAsync(FailedAt);
        Assert.NotNull(before);

        await Client.PutAsJsonAsync(Url, _item.With("updated", "2026-01-01T00:00:00Z")).JsonAsync();
        await Client.SettledAsync(Url);

        Assert.Equal(2, _provider.Files.Count(200));
        Assert.Equal(before, await _catalog.Settings.SqlAsync(FailedAt));
    }

    [Fact]
    public async Task A_link_that_is_mended_while_the_dead_one_is_being_read_mends_the_scene()
    {
        var (dead, release) = await LinkToDeadAddressAsync();

        // A new proj: field has the clouds measured again.
        await Client.PutAsJsonAsync(Url, dead.With("proj:code", "EPSG:32633")).JsonAsync();
        await MendLinkWhileItIsReadAsync(_item.With("proj:code", "EPSG:32633"), release);

        Assert.Equal(("done", ClearP), (await Client.SettledAsync(Url)).Result());
    }

    [Fact]
    public async Task A_link_that_is_mended_while_image_metrics_read_the_dead_one_mends_the_scene()
    {
        using var folder = new TempFolder();
        await Client.MeasureAsync("c", ("id", (string)_item["id"]!), ("image", $"@{folder.Image("a.tif", TestImages.A)}"));
        var (_, release) = await LinkToDeadAddressAsync();

        var settings = new { metrics = new[] { "interpixel" }, exclude_clouds = true };
        await Client.PutAsJsonAsync("collections/c/settings/imaging", settings).JsonAsync();
        var run = await Client.StartRunAsync("stale", new { });
        await MendLinkWhileItIsReadAsync(_item, release);
        await Client.EndOfRunAsync(run);

        Assert.Equal(("done", ClearP), (await Client.SettledAsync(Url)).Result());
    }

    [Fact]
    public async Task A_clip_of_the_scene_becomes_a_scene_of_its_own()
    {
        using var folder = new TempFolder();
        var id = (string)_item["id"]!;
        var clip = TestMasks.Write(folder.File("clip_SCL.tif"), (_, _) => 4, size: 100);

        using var form = Requests.Form(("id", id), ("mask", clip), ("datetime", Day));
        var scene = await Client.PostAsync("collections/c/scenes?separate_clips=true", form).JsonAsync();

        Assert.NotEqual(id, (string?)scene["id"]);
        Assert.Equal(("done", ClearP), (await Client.GetJsonAsync(Url)).Result());
    }

    /// <summary>From now on the dead address gives its 404 only once it is released.</summary>
    private async Task<(JsonObject Item, TaskCompletionSource Release)> LinkToDeadAddressAsync()
    {
        var dead = _item.DeepClone().AsObject();
        dead["assets"]!["scl"]!["href"] = $"{_provider.Files.Url}/dead/SCL.tif";
        await Client.PutAsJsonAsync(Url, dead).JsonAsync();
        await Client.SettledAsync(Url);
        var release = new TaskCompletionSource();
        _provider.Files.Hold = request => request.Path.Value!.Contains("/dead/") ? release.Task : Task.CompletedTask;
        return (dead, release);
    }

    private async Task MendLinkWhileItIsReadAsync(JsonObject mended, TaskCompletionSource release)
    {
        await Eventually.Async(() => Task.FromResult(_provider.Files.Open), open => open > 0);
        await Client.PutAsJsonAsync(Url, mended).JsonAsync();
        await Eventually.Async(
            () => _catalog.Settings.SqlAsync("SELECT state FROM measurements WHERE step = 'fetch'"), state => state == "done");
        release.SetResult();
    }

    private async Task<JsonNode> ReprocessAsync()
    {
        await Client.EndOfRunAsync(await Client.StartRunAsync("all", new { }));
        return await Client.SettledAsync(Url);
    }

    private Task<string[]> NoFileIsLeftAsync()
    {
        var area = Path.Combine(new DataFolder(_catalog.Settings).Files, "scenes");
        return Eventually.Async(
            () => Task.FromResult(Directory.GetFiles(area, "*", SearchOption.AllDirectories)), all => all is []);
    }
}
