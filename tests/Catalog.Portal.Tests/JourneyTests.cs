using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using Catalog.Testing;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class JourneyTests
{
    private const string Source = "mock";

    [Fact]
    public async Task An_empty_catalog_leads_from_a_boundary_file_to_a_private_farm_that_fills()
    {
        await using var provider = await MockProvider.StartAsync("earth-search");
        await using var catalog = await TestCatalog.StartAsync();
        using var folder = new TempFolder();
        var well = new { type = "Feature", geometry = new { type = "Point", coordinates = new[] { 15.5, 46.1 } } };
        await File.WriteAllTextAsync(
            folder.File("farm.geojson"),
            JsonSerializer.Serialize(new { type = "FeatureCollection", features = provider.Farm.Features.Append(well) }));
        var auth = provider.Source["auth"]!.AsObject();
        var (accessKey, secretKey) = ((string)auth["access_key"]!, (string)auth["secret_key"]!);
        auth.Remove("access_key");
        auth.Remove("secret_key");
        await catalog.Client.PutAsJsonAsync($"sources/{Source}", provider.Source).JsonAsync();
        var landsat = new TaskCompletionSource();
        provider.Collections[1].Host.Hold = _ => landsat.Task;
        await using var visit = await OpenAsync(catalog, provider, "");

        // The file may come before the key.
        await visit.DropAsync(visit.Region("Bring your fields"), folder.File("farm.geojson"));
        await visit.Input("Keep the set private: its fields and reports need a key").CheckAsync();
        await Expect(visit.Region("Enter the admin key")).ToContainTextAsync("api-key");
        await Expect(visit.Button("Find clear dates")).ToBeDisabledAsync();
        await visit.EnterKeyAsync();

        await visit.Page.GetByRole(AriaRole.Radio, new() { Name = "NASA" }).CheckAsync();
        await Expect(visit.Link("https://urs.earthdata.nasa.gov")).ToBeVisibleAsync();
        await Expect(visit.Input("Token")).ToHaveAttributeAsync("type", "password");
        await visit.Page.GetByRole(AriaRole.Radio, new() { Name = Source }).CheckAsync();
        await Expect(visit.Text("This costs money")).ToBeHiddenAsync();
        await visit.Page.GetByRole(AriaRole.Checkbox, new() { Name = "Landsat" }).CheckAsync();
        await Expect(visit.Text("This costs money")).ToBeVisibleAsync();
        await visit.Input("Access key").FillAsync(accessKey);
        await visit.Input("Secret key").FillAsync(secretKey);
        await visit.Input("From").FillAsync(MockPass.Since);
        await visit.Button("Find clear dates").ClickAsync();

        // Sentinel-2 is measured while Landsat's downloads are held.
        await Expect(visit.Marks("West")).ToHaveCountAsync(MockPass.InSeason);
        await Expect(visit.Text("1 note on the file")).ToBeVisibleAsync();
        await visit.Page.ReloadAsync();
        await Expect(visit.Input("mock/landsat-c2-l2")).ToContainTextAsync(new Regex("Measuring.*0 of 7 scenes.*costs money"));
        await Expect(visit.Input("mock/sentinel-2-l2a")).ToContainTextAsync(new Regex("Up to date.*7 of 7 scenes"));
        await Expect(visit.Marks("East")).ToHaveClassAsync(
            ["sky clear", "sky cloudy", "sky cloudy", "sky clear", "sky cloudy", "sky none", "sky clear"]);
        landsat.SetResult();
        await Expect(visit.Marks("West")).ToHaveCountAsync(2 * MockPass.InSeason);

        await visit.Marks("West").First.ClickAsync();
        await Expect(visit.Link("red")).ToHaveAttributeAsync("href", new Regex($"^{provider.Files.Url}/.*20250306.*B04.tif$"));
        await Expect(visit.Page.Locator(".shares img")).ToHaveJSPropertyAsync("naturalWidth", 320);
        Assert.Contains("West,2025-03-14", await visit.DownloadAsync(visit.Link("CSV")));
        var kept = await visit.Page.EvaluateAsync<string>(
            "JSON.stringify([sessionStorage, localStorage, document.cookie, navigation.entries().map(entry => entry.url)])");
        Assert.Contains("fields/farm", kept);
        Assert.DoesNotContain(accessKey, kept);
        Assert.DoesNotContain(secretKey, kept);

        await catalog.Anonymous.GetAsync("fields/farm").ProblemAsync(HttpStatusCode.Unauthorized);
        await using var stranger = await Visit.OpenAsync(catalog.Url, "portal/#/fields/farm");
        await Expect(stranger.Text("“farm” is private")).ToBeVisibleAsync();
        var reader = await catalog.Client.PostAsJsonAsync("keys", new { name = "reader", scope = "read" }).JsonAsync();
        await stranger.EnterKeyAsync((string)reader["key"]!);
        await Expect(stranger.Marks("West")).ToHaveCountAsync(2 * MockPass.InSeason);
        await stranger.Link("Follow a source").ClickAsync();
        await Expect(stranger.Text("Following a source needs an admin key")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task An_operator_sees_why_a_follow_fails_and_can_check_mend_rerun_and_stop_it()
    {
        await using var provider = await MockProvider.StartAsync("nasa-hls");
        await using var catalog = await TestCatalog.StartAsync();
        var token = (string)provider.Source["auth"]!["token"]!;
        provider.Source["auth"]!["token"] = "long.since.expired";
        await catalog.Client.PutAsJsonAsync($"sources/{Source}", provider.Source).JsonAsync();
        await catalog.Client.PutAsync("fields/farm", new StringContent(provider.Farm.GeoJson)).JsonAsync();
        var request = new
        {
            source = Source,
            source_collection = provider.Collection,
            field_set = "farm",
            since = MockPass.Since,
            until = "2025-12-31",
            collection = "hls",
            every_minutes = 600,
        };
        await catalog.Client.PostAsJsonAsync("follows", request).JsonAsync();
        await using var visit = await OpenAsync(catalog, provider, "portal/#/operator", "Asia/Tokyo");
        await visit.EnterKeyAsync();
        var follow = visit.Input($"{Source}/{provider.Collection}");

        await Expect(follow).ToContainTextAsync(new Regex("Incomplete.*Last run.*7 failed.*token has expired"));
        await visit.Button($"Check {Source}").ClickAsync();
        await Expect(visit.Region("Sources")).ToContainTextAsync(new Regex("Search works.*Download failed.*token has expired"));

        await visit.Link("Change the login, the source or the season").ClickAsync();
        await visit.Input("Token").FillAsync(token);
        await visit.Input("To, or empty to keep it current").FillAsync("2025-12-31");
        await visit.Button("Find clear dates").ClickAsync();
        await Expect(visit.Marks("West")).ToHaveCountAsync(MockPass.InSeason);

        await visit.Link("Operator").ClickAsync();
        await Expect(follow).ToContainTextAsync(new Regex("Up to date.*1 Mar 2025 to 31 Dec 2025.*7 of 7 scenes"));
        provider.Add(provider.Collection, new MockPass("2025-07-01"));
        await visit.Button("Run again").ClickAsync();
        await Expect(follow).ToContainTextAsync(new Regex("Up to date.*8 of 8 scenes"));
        var saved = Assert.Single((await catalog.Client.GetJsonAsync("follows"))["follows"]!.AsArray())!;
        Assert.Equal(("hls", 600), ((string)saved["collection"]!, (int)saved["every_minutes"]!));
        Assert.Equal("2025-02-28T15:00:00Z", (string?)saved["since"]);

        await visit.Button("Stop").ClickAsync();
        await visit.Button("Stop following").ClickAsync();
        await Expect(visit.Text("Nothing is followed")).ToBeVisibleAsync();
    }

    /// <summary>A fault in the page must not make the service contact a real provider, so only the mock may be named.</summary>
    private static async Task<Visit> OpenAsync(TestCatalog catalog, MockProvider provider, string path, string timeZone = "UTC")
    {
        var visit = await Visit.OpenAsync(catalog.Url, path, timeZone: timeZone);
        var endpoint = (string?)provider.Source["auth"]!["endpoint"] ?? "";
        await visit.Page.RouteAsync(new Regex("/(follows|sources/[^/]+)$"), route =>
        {
            string[] needed = route.Request.Method switch
            {
                "PUT" => [provider.Api.Url, provider.Source["allow"]!.ToJsonString(), endpoint],
                "POST" => [$"\"source\":\"{Source}\""],
                _ => [],
            };
            return needed.All(text => route.Request.PostData!.Contains(text)) ? route.ContinueAsync() : route.AbortAsync();
        });
        return visit;
    }
}
