using System.Text.RegularExpressions;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class OperatorTests
{
    [Fact]
    public async Task Dropped_masks_are_measured_and_one_that_fails_is_listed_with_its_cause()
    {
        var (catalog, collection) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        using var folder = new TempFolder();
        var quarter = TestMasks.Write(folder.File("quarter_fmask.tif"), (x, _) => x < 50 ? 2 : 1)[1..];
        var empty = TestMasks.Write(folder.File("empty_fmask.tif"), (_, _) => 0)[1..];
        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/operator");

        visit.ExpectRefusals(401);
        await visit.EnterKeyAsync("not-the-key");
        await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("key");
        await visit.EnterKeyAsync();

        // The name gives no date, so the files come back to the form with the cause.
        visit.ExpectRefusals(400);
        await visit.DropAsync(visit.Region("Upload"), quarter);
        await visit.Input("Collection").FillAsync(collection);
        await visit.Input("Scene id").FillAsync("quarter");
        await visit.Button("Upload 1 scene").ClickAsync();
        await Expect(visit.Input("Uploads")).ToContainTextAsync("datetime");
        await visit.Input("Time taken (UTC)").FillAsync("2024-06-01");
        await visit.Button("Upload 1 scene").ClickAsync();
        await Expect(visit.Input("Uploads")).ToContainTextAsync("P 25%");

        await visit.DropAsync(visit.Region("Upload"), empty);
        await visit.Input("Scene id").FillAsync("empty");
        await visit.Input("Time taken (UTC)").FillAsync("2024-06-02");
        await visit.Button("Upload 1 scene").ClickAsync();
        await Expect(visit.Region("Failed scenes").GetByRole(AriaRole.Listitem)).ToContainTextAsync(
            new Regex("empty.*no valid pixel"));

        await visit.Button("Retry empty").ClickAsync();
        await Expect(visit.Page.Locator(".run").First).ToContainTextAsync(new Regex("empty.*Done.*1 of 1 scene.*1 failed"));
        await visit.Input("Measure again").SelectOptionAsync("all");
        await visit.Input("In").SelectOptionAsync(collection);
        await visit.Button("Start run").ClickAsync();
        await Expect(visit.Page.Locator(".run").First).ToContainTextAsync(new Regex("All scenes.*Done.*2 of 2 scenes"));
    }

    [Fact]
    public async Task Each_stack_is_sent_with_its_band_and_its_own_companions()
    {
        var (catalog, collection) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        using var folder = new TempFolder();
        var source = TestMasks.Write(folder.File("source.tif"), (x, _) => x < 50 ? 9 : 4)[1..];
        foreach (var name in (string[])["T33TWM_20230501T100031_SCL.png", "T33TWM_20230502T100031_SCL.png"])
        {
            // GDAL keeps a PNG's place in an .aux.xml beside it.
            await Programs.OutputAsync("gdal_translate", "-b", "1", "-b", "1", "-b", "1", "-scale_1", "0", "9", "0", "0",
                "-scale_2", "0", "9", "0", "9", "-scale_3", "0", "9", "0", "0", source, folder.File(name));
        }

        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/operator");
        await visit.EnterKeyAsync();
        await visit.Input("Choose files").SetInputFilesAsync(Directory.GetFiles(folder.Path, "T33*"));
        await visit.Input("Collection").FillAsync(collection);
        await visit.Input("Mask band").FillAsync("2");
        await visit.Button("Upload 2 scenes").ClickAsync();

        await Expect(visit.Input("Uploads").GetByText("P 25%")).ToHaveCountAsync(2);
        var scenes = (await catalog.Client.GetJsonAsync($"search?collections={collection}"))["features"]!.AsArray();
        Assert.All(scenes, scene => Assert.NotNull(scene!["geometry"]));
    }

    [Fact]
    public async Task With_no_worker_an_upload_waits_and_a_run_can_be_paused_resumed_and_cancelled()
    {
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        using var folder = new TempFolder();
        string[] names = ["LC81900282024153LGN00_fmask.tif", "LC81900282024169LGN00_fmask.tif"];
        var masks = names.Select(name => TestMasks.Write(folder.File(name), (_, _) => 1)[1..]);
        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/");
        await visit.Link("Upload a scene").ClickAsync();
        await visit.EnterKeyAsync();

        await visit.Input("Choose files").SetInputFilesAsync(masks);
        await visit.Input("Collection").FillAsync("waiting");
        await visit.Button("Upload 2 scenes").ClickAsync();
        await Expect(visit.Page.GetByRole(AriaRole.Progressbar, new() { Name = "Measuring" })).ToHaveCountAsync(2);
        await Expect(visit.Page.Locator(".stats")).ToContainTextAsync("Waiting2");

        await visit.Button("Start run").ClickAsync();
        foreach (var (command, state) in new[] { ("Pause", "Paused"), ("Resume", "Running"), ("Cancel", "Cancelled") })
        {
            await visit.Button(command).ClickAsync();
            await Expect(visit.Page.Locator(".run .badge")).ToHaveTextAsync(state);
        }

        await visit.Button("Forget the key").ClickAsync();
        await visit.Page.ReloadAsync();
        await Expect(visit.Input("API key")).ToBeVisibleAsync();
    }
}
