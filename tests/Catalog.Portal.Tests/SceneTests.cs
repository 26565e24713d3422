using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class SceneTests
{
    private const int LostBlock = 0xFF006E;
    private const int ClearInMask = 0x4A7066;

    [Fact]
    public async Task An_estimate_of_low_confidence_says_why_on_its_page_and_in_the_results()
    {
        var (catalog, id) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        using var folder = new TempFolder();
        var image = TestMasks.Write(folder.File("grey.tif"), (x, _) => x < 50 ? 240 : 40);
        var item = await catalog.Client.MeasureAsync(id, ("image", image), ("id", "grey"), ("datetime", "2024-06-01"));
        var notice = $"low confidence. {item["properties"]!["quality:estimate_reason"]!.GetValue<string>()}";

        await using var visit = await Visit.OpenAsync(catalog.Url, $"portal/#/scene/{id}/grey");

        await Expect(visit.Page.Locator(".heading")).ToContainTextAsync(notice);
        await visit.GoAsync($"portal/#/search?collection={id}");
        await Expect(visit.Page.Locator(".result")).ToContainTextAsync(notice);
    }

    [Fact]
    public async Task Layers_switch_on_and_off_and_every_metric_is_explained()
    {
        var catalog = await Samples.DemoAsync();
        await using var visit = await Visit.OpenAsync(catalog.Url, $"portal/#/scene/demo/{Samples.Damaged}");
        var viewer = visit.Page.Locator(".viewer");
        await Visit.PaintsAsync(viewer, LostBlock);

        await visit.Input("Data loss").UncheckAsync();
        await Visit.PaintsAsync(viewer, LostBlock, expected: false);
        await visit.Input("Mask").CheckAsync();
        await visit.Input("Image").UncheckAsync();
        await Visit.PaintsAsync(viewer, ClearInMask);
        await visit.Input("Concentration zones").CheckAsync();
        await Expect(visit.Page).ToHaveURLAsync(new Regex("layers=mask,zones$"));

        var item = await catalog.Client.GetJsonAsync($"collections/demo/items/{Samples.Damaged}");
        var metrics = item["properties"]!.AsObject().Select(property => property.Key)
            .Where(name => name.StartsWith("quality:", StringComparison.Ordinal))
            .Except(["quality:reasons", "quality:mos_calibrated"])
            .ToList();
        Assert.Contains("quality:mos", metrics);
        foreach (var name in metrics)
        {
            await Expect(visit.Page.Locator($"th[title='{name}'] small")).ToHaveTextAsync(new Regex(@"\w+ \w+.*\."));
        }
    }

    [Fact]
    public async Task Two_scenes_picked_from_the_results_stand_side_by_side()
    {
        var catalog = await Samples.DemoAsync();
        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/search?collection=demo");
        await Expect(visit.Page.Locator(".result img").First).ToHaveJSPropertyAsync("naturalWidth", 512);
        await visit.Button($"Compare {Samples.Scattered}").ClickAsync();
        await visit.Button($"Compare {Samples.Preferred}").ClickAsync();

        await Expect(visit.Page.Locator(".heading .badge")).ToHaveTextAsync(["Scattered", "Preferred"]);
        await Expect(visit.Page.Locator(".viewer canvas")).ToHaveCountAsync(2);
        var k = await visit.Page.Locator("th[title='quality:cloud_concentration'] ~ td").AllInnerTextsAsync();
        Assert.Equal([await KOfAsync(Samples.Scattered), await KOfAsync(Samples.Preferred)], k);

        await visit.Page.GetByTitle(Samples.Overcast).ClickAsync();
        await Expect(visit.Page.Locator(".heading .badge")).ToHaveTextAsync(["Scattered", "Cloudy"]);
        await visit.Page.GoBackAsync();
        await Expect(visit.Results).ToHaveCountAsync(4);
        await Expect(visit.Text("Pick a second scene")).ToHaveCountAsync(0);

        async Task<string> KOfAsync(string id)
        {
            var item = await catalog.Client.GetJsonAsync($"collections/demo/items/{id}");
            return $"{(double)item["properties"]!["quality:cloud_concentration"]!:0.##}%";
        }
    }

    [Fact]
    public async Task A_title_that_holds_HTML_is_shown_as_text_and_a_senders_assets_are_never_loaded()
    {
        const string Title = "<img src=x onerror=alert(1)><script>alert(2)</script><marquee>Ünï & 'co'</marquee>";
        const string Id = "<marquee>a b?#%20&+é";
        var item = Samples.Item(Id, 5, 5).With("title", Title);
        item["assets"] = new JsonObject
        {
            ["thumbnail"] = new JsonObject { ["href"] = "https://pictures.invalid/thumbnail.png", ["title"] = Title },
            ["script"] = new JsonObject { ["href"] = "javascript:alert(3)" },
        };
        await using var visit = await Samples.SearchAsync([item]);
        await Expect(visit.Page.Locator(".result")).ToContainTextAsync(Title);
        await visit.Region("Map").ClickAsync();
        await Expect(visit.Page.GetByLabel("Scenes at this point")).ToContainTextAsync(Id);
        await Expect(visit.Page.Locator("marquee")).ToHaveCountAsync(0);

        await visit.Page.Locator(".result a").PressAsync("Enter");
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync(Id);
        await Expect(visit.Page.Locator(".heading")).ToContainTextAsync(Title);
        await Expect(visit.Page.Locator(".files")).ToContainTextAsync(Title);
        await Expect(visit.Page.Locator("marquee, main script, main img, a[href^='javascript']")).ToHaveCountAsync(0);
    }
}
