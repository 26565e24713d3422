using System.Net;
using Catalog.Api;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Catalog.Portal.Tests;

public sealed class HostingTests
{
    [Fact]
    public async Task A_browser_at_the_root_lands_on_a_portal_that_fits_a_phone()
    {
        var catalog = await Samples.DemoAsync();
        await using var visit = await Visit.OpenAsync(catalog.Url, "", width: 360);
        await visit.Page.GetByRole(AriaRole.Button, new() { Name = "Filters" }).ClickAsync();
        await FitsAsync(".diagram svg");
        await FitsAsync(".result");
        await visit.GoAsync($"portal/#/scene/demo/{Samples.Scattered}?compare=demo/{Samples.Preferred}");
        await FitsAsync(".metrics");
        await visit.GoAsync("portal/#/fields/demo");
        await FitsAsync(".farm-grid");
        await visit.Link("Long Acre").ClickAsync();
        await FitsAsync(".best");
        await visit.Link("Follow a source").ClickAsync();
        await FitsAsync(".providers");
        await visit.Link("Operator").ClickAsync();
        await visit.EnterKeyAsync();
        await FitsAsync(".drop-zone");

        async Task FitsAsync(string selector)
        {
            await Expect(visit.Page.Locator(selector).First).ToBeVisibleAsync();
            Assert.Equal(360, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }
    }

    [Fact]
    public async Task A_private_catalog_behind_a_path_prefix_asks_for_a_key_and_then_works()
    {
        await using var catalog = await TestCatalog.StartAsync(settings => settings
            .With("CATALOG_PRIVATE", "true")
            .With("CATALOG_PUBLIC_URL", "https://catalog.invalid/eo/scenes"));
        using var folder = new TempFolder();
        var mask = TestMasks.Write(folder.File("fmask.tif"), (x, _) => x < 20 ? 2 : 1);
        await catalog.Client.UploadAsync("secret", ("mask", mask), ("id", "one"), ("datetime", "2024-06-01")).JsonAsync();
        await catalog.Client.SettledAsync("collections/secret/items/one");

        await using var visit = await Visit.OpenAsync(new Uri(catalog.Url, "eo/scenes/"), "portal#/search?p=5,15");
        visit.ExpectRefusals(401);
        await Expect(visit.Text("This catalog is private")).ToBeVisibleAsync();
        await visit.EnterKeyAsync();

        await Expect(visit.Input("Least P")).ToHaveValueAsync("5");
        await Expect(visit.Page.Locator(".result img")).ToHaveJSPropertyAsync("naturalWidth", 256);
        await Visit.PaintsAsync(visit.Region("Map"), 0x4A7066);
        await visit.Results.ClickAsync();
        Assert.Contains("quality:cloud_percent", await visit.DownloadAsync(visit.Link("STAC Item")));
    }

    [Fact]
    public async Task An_operator_can_put_tiles_under_the_map()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        await using var server = builder.Build();
        var tile = """<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><rect width="256" height="256"/></svg>""";
        server.MapGet("/{z:int}/{x:int}/{y:int}", () => Results.Text(tile, "image/svg+xml"));
        await server.StartAsync();
        var tiles = server.Urls.First();
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings
                .With("CATALOG_PORTAL_TILES", tiles + "/{z}/{x}/{y}")
                .With("CATALOG_PORTAL_TILES_CREDIT", "<i>Ours</i>"),
            worker: false);

        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/fields", tiles: tiles);
        await Expect(visit.Text("No fields yet")).ToBeVisibleAsync();
        var response = await visit.Page.RunAndWaitForResponseAsync(() => visit.Link("Search").ClickAsync(), $"{tiles}/**");

        Assert.Equal(200, response.Status);
        await Expect(visit.Page.Locator(".credit")).ToHaveTextAsync("<i>Ours</i>");
    }

    [Theory]
    [InlineData("https://tiles.invalid/map.png")]
    [InlineData("https://{a-c}.tiles.invalid/{z}/{x}/{y}.png")]
    [InlineData("file:///tiles/{z}/{x}/{y}.png")]
    public async Task A_tile_URL_that_cannot_work_stops_the_start(string url)
    {
        var settings = (await TestCatalog.SharedAsync()).Settings.With("CATALOG_PORTAL_TILES", url);
        Assert.Equal("CATALOG_PORTAL_TILES", Assert.Throws<SettingException>(() => ApiHost.Create(settings)).Setting);
    }

    [Fact]
    public async Task The_page_allows_only_its_own_scripts_and_is_not_sent_twice()
    {
        var client = (await TestCatalog.SharedAsync()).Anonymous;
        using var page = await client.GetAsync("portal/");
        Assert.StartsWith("default-src 'none'; script-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());

        using var again = await client.SendAsync(
            new(HttpMethod.Get, "portal/") { Headers = { IfNoneMatch = { page.Headers.ETag! } } });
        Assert.Equal(HttpStatusCode.NotModified, again.StatusCode);
        await client.GetAsync("portal/missing.js").ProblemAsync(HttpStatusCode.NotFound);
    }
}
