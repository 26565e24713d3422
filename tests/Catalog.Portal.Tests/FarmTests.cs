using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Quality;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class FarmTests
{
    private const int Fill = 0;
    private const int Clear = 1;
    private const int Cloud = 2;

    [Fact]
    public async Task Every_field_and_date_has_a_mark_that_leads_to_its_look_and_bands()
    {
        var (catalog, id) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        await SaveFieldsAsync(catalog, id, [("West", 15.005, 15.015), ("<i>East</i>", 15.045, 15.07)]);

        // West lies left of column 50, and East across column 150.
        await Task.WhenAll(
            MeasureAsync(catalog, id, "2019-05-06T10:00:00Z", "sentinel-2a", x => x < 150 ? Clear : Cloud),
            MeasureAsync(catalog, id, "2019-05-08T10:00:00Z", "sentinel-2a", x => x < 150 ? Cloud : Fill),
            MeasureAsync(catalog, id, "2019-05-13T10:00:00Z", "sentinel-2a", x => x < 50 ? Cloud : Fill),
            MeasureAsync(catalog, id, "2019-05-13T09:00:00Z", "landsat-8", x => x < 50 ? Clear : Fill),
            MeasureAsync(catalog, id, "2019-05-20T10:00:00Z", "sentinel-2a", x => x < 130 ? Clear : Fill),
            MeasureAsync(catalog, id, "2019-06-03T10:00:00Z", "sentinel-2a", x => x < 50 ? 1 : 0, "omnicloudmask"));
        await using var visit = await Visit.OpenAsync(catalog.Url, $"portal/#/fields/{id}?from=2019-01-01&to=2019-12-31");

        await Expect(visit.Marks("West")).ToHaveClassAsync(
            ["sky clear", "sky cloudy", "sky clear", "sky clear", "sky cloudy warned"]);
        await Expect(visit.Marks("<i>East</i>")).ToHaveClassAsync(
            ["sky partly", "sky cloudy", "sky none", "sky uncovered", "sky clear warned"]);
        await Expect(visit.Marks("Whole farm")).ToHaveCountAsync(5);
        await Expect(visit.Marks("<i>East</i>").Nth(2)).ToHaveAccessibleNameAsync("<i>East</i>, 13 May 2019: no measured pass");

        var look = visit.Input("The chosen pass");
        await visit.Marks("West").First.ClickAsync();
        await Expect(look).ToContainTextAsync("6 May 2019, 10:00 UTC");
        await Expect(visit.Region("Bands").GetByRole(AriaRole.Link)).ToHaveTextAsync(["red"]);
        await Expect(visit.Link("red")).ToHaveAttributeAsync("href", "https://bands.invalid/sentinel-2a-2019-05-06/red.tif");
        await visit.Text("Addresses to copy").ClickAsync();
        await visit.Button("Copy the address of nir").ClickAsync();
        await Expect(visit.Button("Copied")).ToBeVisibleAsync();
        Assert.Equal(
            "s3://bands/sentinel-2a-2019-05-06/nir.tif",
            await visit.Page.EvaluateAsync<string>("navigator.clipboard.readText()"));

        // Two satellites passed on the 13th. The mark is the clearer, and the other is a click away.
        await visit.Marks("West").First.FocusAsync();
        await PressAsync(visit, "ArrowRight", "ArrowRight", "Enter");
        await Expect(look.GetByRole(AriaRole.Link, new() { Name = "landsat-8-2019-05-13" })).ToBeVisibleAsync();
        await visit.Region("Passes of this day").GetByRole(AriaRole.Button).Last.ClickAsync();
        await Expect(look).ToContainTextAsync("Cloud100%");

        await visit.Page.Locator(".farm-grid [tabindex='0']").FocusAsync();
        await PressAsync(visit, "ArrowDown", "End", "Space");
        await Expect(look).ToContainTextAsync(QualityWarnings.Explain(QualityWarnings.FillUnknown));

        await visit.Button("Weeks").ClickAsync();
        await Expect(visit.Marks("West")).ToHaveClassAsync(["sky clear", "sky clear", "sky clear", "sky cloudy warned"]);
        await visit.Marks("West").First.FocusAsync();
        await PressAsync(visit, "Home", "Enter");
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("West");
        await visit.Link("Whole farm").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Clear dates");
    }

    [Fact]
    public async Task A_thousand_fields_come_a_page_at_a_time_and_unmeasured_scenes_are_counted()
    {
        var (catalog, id) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        await SaveFieldsAsync(
            catalog, id, Enumerable.Range(1, 1000).Select(i => ($"Strip {i}", 15 + (i * 0.00007), 15.00006 + (i * 0.00007))));
        await MeasureAsync(catalog, id, "2018-05-06T10:00:00Z", "sentinel-2a", x => x < 100 ? Clear : Cloud);
        await catalog.Client.LoadAsync(id, TestItems.Make("no-mask", "2018-05-09T10:00:00Z"));
        await using var visit = await Visit.OpenAsync(catalog.Url, $"portal/#/fields/{id}?from=2018-01-01&to=2018-12-31");

        await Expect(visit.Page.GetByRole(AriaRole.Rowheader)).ToHaveCountAsync(51);
        await Expect(visit.Marks("Whole farm")).ToHaveAccessibleNameAsync(new Regex(@"6 May 2018: 5\d\.?\d?% clear"));
        await Expect(visit.Text("Not shown: 1 scene over these fields")).ToBeVisibleAsync();
        await visit.Button("Next").ClickAsync();
        await Expect(visit.Text("Fields 51 to 100 of 1,000")).ToBeVisibleAsync();
        await Expect(visit.Marks("Strip 51")).ToHaveClassAsync("sky clear");

        await visit.Input("Find a field").FillAsync("strip 1000");
        await Expect(visit.Page.GetByRole(AriaRole.Rowheader)).ToHaveTextAsync(["Whole farm", "Strip 1000"]);
        await Expect(visit.Marks("Strip 1000")).ToHaveClassAsync("sky cloudy");
        Assert.Equal(1001, (await visit.DownloadAsync(visit.Link("CSV"))).Trim().Split('\n').Length);
    }

    private static async Task PressAsync(Visit visit, params string[] keys)
    {
        foreach (var key in keys)
        {
            await visit.Page.Keyboard.PressAsync(key);
        }
    }

    private static async Task SaveFieldsAsync(
        TestCatalog catalog, string set, IEnumerable<(string Name, double West, double East)> fields)
    {
        var features = fields.Select(field => new
        {
            type = "Feature",
            properties = new { name = field.Name },
            geometry = TestItems.Box(field.West, 46.02, field.East, 46.03),
        });
        await catalog.Client.PutAsJsonAsync($"fields/{set}", new { type = "FeatureCollection", features }).JsonAsync();
    }

    private static async Task MeasureAsync(
        TestCatalog catalog, string collection, string time, string platform, Func<int, int> classOfColumn,
        string format = "fmask")
    {
        var id = $"{platform}-{time[..10]}";
        var item = TestItems.Make(id, time).With("platform", platform);
        item["assets"] = new JsonObject
        {
            ["red"] = new JsonObject { ["href"] = $"https://bands.invalid/{id}/red.tif" },
            ["nir"] = new JsonObject { ["href"] = $"s3://bands/{id}/nir.tif" },
            ["script"] = new JsonObject { ["href"] = "javascript:void(0)", ["roles"] = new JsonArray("data") },
            ["preview"] = new JsonObject { ["href"] = $"https://bands.invalid/{id}/preview.jpg" },
        };
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.File("item.json"), item.ToJsonString());
        var mask = TestMasks.Write(folder.File("mask.tif"), (x, _) => classOfColumn(x));
        await catalog.Client.MeasureAsync(
            collection, ("mask", mask), ("mask_format", format), ("metadata", $"@{folder.File("item.json")}"));
    }
}
