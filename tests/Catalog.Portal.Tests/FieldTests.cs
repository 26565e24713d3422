using Catalog.Domain.Quality;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class FieldTests
{
    [Fact]
    public async Task A_calendar_shows_each_pass_with_the_best_dates_and_their_CSV()
    {
        var catalog = await Samples.DemoAsync();
        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/fields/demo");
        await visit.Input("Find a field").FillAsync("acre");
        await Expect(visit.Page.Locator(".farm-grid a")).ToHaveCountAsync(1);
        await visit.Link("Long Acre").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Long Acre");

        var timeline = await catalog.Client.GetJsonAsync("fields/demo/timeline?field_name=Long Acre");
        var clear = timeline["rows"]!.AsArray().Count(row => (double)row!["clear_percent"]! >= 90);
        Assert.InRange(clear, 1, 3);
        await Expect(visit.Page.Locator(".month button")).ToHaveCountAsync(4);
        await Expect(visit.Page.Locator(".month button.clear")).ToHaveCountAsync(clear);

        // 18 April 2025 was a Friday, the fifth column.
        var overcast = visit.Page.GetByRole(AriaRole.Group, new() { Name = "Apr 2025" }).GetByRole(AriaRole.Button);
        await Expect(overcast).ToHaveTextAsync("18");
        await Expect(overcast).ToHaveCSSAsync("grid-column-start", "5");
        await overcast.PressAsync("Enter");
        await Expect(visit.Input("The chosen pass")).ToContainTextAsync(Samples.Overcast);

        await Expect(visit.Page.Locator(".best tbody tr")).ToHaveCountAsync(3);
        await visit.Button("Weekly").ClickAsync();
        await Expect(visit.Page.Locator(".best tbody tr")).ToHaveCountAsync(4);

        await visit.Input("From").FillAsync("2025-06-01");
        await Expect(visit.Page.Locator(".month button")).ToHaveCountAsync(3);
        var csv = (await visit.DownloadAsync(visit.Link("Download CSV"))).Trim().Split('\n');
        Assert.Equal(4, csv.Length);
        Assert.Contains("Long Acre,2025-06-05", csv[1]);
    }

    [Fact]
    public async Task A_look_has_the_browsers_date_and_its_warning_shows_wherever_its_scene_does()
    {
        var (catalog, id) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        using var folder = new TempFolder();
        var mask = TestMasks.Write(folder.File("a_OCM_v1.tif"), (x, y) => x < 50 && y < 10 ? 1 : 0);
        var item = await catalog.Client.MeasureAsync(
            id, ("mask", mask), ("id", "doubtful"), ("datetime", "2023-12-31T22:25:41Z"));
        await catalog.Client.PutAsync($"fields/{id}", new StringContent(item["geometry"]!.ToJsonString())).JsonAsync();
        var warning = QualityWarnings.Explain((string)item["properties"]![QualityProperties.Warnings]![0]!);

        await using var visit = await Visit.OpenAsync(
            catalog.Url, $"portal/#/fields/{id}?from=2024-01-01&to=2024-01-01", timeZone: "Pacific/Auckland");

        await Expect(visit.Input("The chosen pass")).ToContainTextAsync("1 Jan 2024, 11:25 Pacific/Auckland");
        await Expect(visit.Input("The chosen pass")).ToContainTextAsync(warning);
        await visit.Input("The chosen pass").GetByRole(AriaRole.Link, new() { Name = "doubtful" }).ClickAsync();
        await Expect(visit.Page.Locator(".heading")).ToContainTextAsync(warning);
        await visit.GoAsync($"portal/#/search?collection={id}");
        await Expect(visit.Page.Locator(".result")).ToContainTextAsync(warning);
    }

    [Fact]
    public async Task An_imported_boundary_file_becomes_a_field_set()
    {
        using var folder = new TempFolder();
        var path = folder.File("orchards.csv");
        await File.WriteAllTextAsync(path, "name;WKT\n<b>Plums</b>;POLYGON((5 100,5.01 100,5 100.01,5 100))");
        await using var visit = await Visit.OpenAsync((await TestCatalog.SharedAsync()).Url, "portal/#/operator");
        await visit.EnterKeyAsync();
        await Expect(visit.Region("Upload")).ToBeVisibleAsync();
        await visit.Link("Fields").ClickAsync();

        await visit.Button("Import fields").ClickAsync();
        await visit.Input("Choose a file").SetInputFilesAsync(path);
        await visit.Input("Swap axes: the file has latitude first").CheckAsync();
        await visit.Button("Import").ClickAsync();
        await visit.Button("Done").ClickAsync();

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("<b>Plums</b>");
        await Expect(visit.Text("No pass over this field")).ToBeVisibleAsync();
    }
}
