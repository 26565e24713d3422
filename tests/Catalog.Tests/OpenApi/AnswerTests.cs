using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.OpenApi;

/// <summary>The service does what its OpenAPI document says.</summary>
public sealed class AnswerTests : ServiceTest
{
    /// <summary>The catalog is its own, since lists would show what other tests store.</summary>
    [Fact]
    public async Task Every_declared_outcome_comes_about_and_fits_its_schema()
    {
        await using var provider = await MockProvider.StartAsync("planetary-computer");
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With(FetchSettings.AllowSetting, (string)provider.Source["url"]!), worker: false);
        var document = await ApiDocument.ReadAsync(catalog.Client);
        using var traffic = new DescribedTraffic(document);
        using var client = new HttpClient(traffic) { BaseAddress = catalog.Url };
        client.DefaultRequestHeaders.Authorization = catalog.Client.DefaultRequestHeaders.Authorization;

        await new ApiTour(client, provider, Folder).RunAsync(catalog);

        var faults = await document.FaultsAsync(traffic.Checks);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
        Assert.True(!traffic.Unseen.Any(), $"Add these to {nameof(ApiTour)}: {string.Join(", ", traffic.Unseen)}");
    }

    [Fact]
    public async Task An_item_with_a_spoilt_measure_does_not_fit()
    {
        var document = await ApiDocument.ReadAsync(Client);
        var item = await Client.PostAsJsonAsync($"collections/{Collection}/items", TestItems.Make("a")).JsonAsync();
        var spoilt = item.DeepClone().AsObject().With("quality:cloud_percent", "12");
        spoilt["id"] = "spoilt";

        var faults = await document.FaultsAsync([SchemaCheck.OfItem(item), SchemaCheck.OfItem(spoilt)]);

        Assert.StartsWith("spoilt: /properties/quality:cloud_percent must be number", Assert.Single(faults));
    }

    [Fact]
    public async Task An_item_fits_when_its_sender_writes_null_for_what_it_lacks()
    {
        var sent = TestItems.Make("a");
        foreach (var name in (string[])["platform", "gsd", "created", "proj:shape", "start_datetime", "eo:cloud_cover"])
        {
            sent["properties"]![name] = null;
        }

        sent["links"] = JsonNode.Parse("""[{"rel": "via", "href": "x", "title": null, "type": null}]""");
        sent["assets"] = JsonNode.Parse("""{"red": {"href": "x", "roles": null, "raster:bands": [{"nodata": null}]}}""");
        var item = await Client.PostAsJsonAsync($"collections/{Collection}/items", sent).JsonAsync();

        Assert.Empty(await (await ApiDocument.ReadAsync(Client)).FaultsAsync([SchemaCheck.OfItem(item)]));
    }

    /// <summary>That the same file compiles, and that its wrong searches do not, is checked with the portal's types.</summary>
    [Fact]
    public async Task A_generated_client_finds_a_scene_by_each_kind_of_search()
    {
        await Client.LoadAsync(
            Collection,
            TestItems.Make("clear").With("quality:cloud_percent", 5).With("platform", "sentinel-2a"),
            TestItems.Make("cloudy", west: 30).With("quality:cloud_percent", 80));
        var portal = Path.Combine(Programs.Repository, "src/Catalog.Api/Portal/Client");
        await Programs.OutputAsync(
            Path.Combine(portal, "node_modules/.bin/esbuild"), Path.Combine(portal, "checks/search.ts"), "--bundle",
            "--format=esm", $"--outfile={Folder.File("search.mjs")}");
        await File.WriteAllTextAsync(
            Folder.File("run.mjs"),
            $"""
            import * as client from "./search.mjs";
            console.log(JSON.stringify(await client.searchEveryWay("{Service.Url}", "{Collection}")));
            """);

        var found = JsonNode.Parse(await Programs.Command("node", Folder.File("run.mjs")).StandardOutputAsync())!.AsArray();

        Assert.NotEmpty(found);
        Assert.All(found, scenes => Assert.Equal("""[{"id":"clear","p":5}]""", scenes!.ToJsonString()));
    }
}
