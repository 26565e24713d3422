using System.Text.Json.Nodes;
using Catalog.Domain.Masks;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Faults;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

/// <summary>A real <c>catalog serve</c> that allows no place of its own, and logs all it can.</summary>
public sealed class ServedCatalog : IAsyncLifetime
{
    private readonly TempFolder _folder = new();

    internal Settings Settings { get; private set; } = Settings.Empty;

    internal ChildProcess Process { get; private set; } = null!;

    internal HttpClient Client { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        if (OperatingSystem.IsLinux())
        {
            Settings = Settings.With(Settings.Database, await TestDatabases.CreateAsync())
                .With(Settings.Data, _folder.Path)
                .With(Settings.ApiKey, TestCatalog.Key)
                .With("CATALOG_VERBOSE", "true");
            Process = ChildProcess.Catalog(Settings, "serve", "--port", "0");
            Client = await Served.ClientAsync(Process, TestCatalog.Key);
        }
    }

    public ValueTask DisposeAsync()
    {
        Client?.Dispose();
        Process?.Dispose();
        _folder.Dispose();
        return default;
    }
}

/// <summary>From a boundary file to clear dates, through each preset's mock. Each has a farm of its own.</summary>
public sealed class PresetJourneyTests(ServedCatalog catalog) : IClassFixture<ServedCatalog>
{
    private const string West = "2025-03-06 2025-04-07 2025-05-25 2025-06-10";
    private const string East = "2025-03-06 2025-04-23 2025-06-10";
    private const string WestWithLandsat =
        "2025-03-06 2025-03-14 2025-04-07 2025-04-15 2025-05-25 2025-06-02 2025-06-10 2025-06-18";
    private const string EastWithLandsat = "2025-03-06 2025-03-14 2025-04-23 2025-05-01 2025-06-10 2025-06-18";

    [Theory]
    [InlineData("earth-search", 15.5, 46.1)]
    [InlineData("planetary-computer", -1.2, 52.3)]
    [InlineData("copernicus", 30.1, 49.8)]
    [InlineData("copernicus-oidc", 2.4, 48.2)]
    [InlineData("usgs", -104.2, 40.3)]
    [InlineData("nasa-hls", -93.6, 42.0)]
    [InlineData("dea-australia", 147.3, -35.1)]
    [InlineData("de-africa", 35.3, 0.5)]
    [InlineData("brazil-data-cube", -55.7, -12.5)]
    public async Task A_boundary_file_becomes_one_timeline_despite_the_providers_failures_and_no_secret_gets_out(
        string preset, double lon, double lat)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The service runs as in the fault tests.");
        await using var provider = await MockProvider.StartAsync(preset, farm: new(lon, lat));
        await using var admin = new FollowingClient(catalog.Client, provider) { HasOwnCollections = true };
        await admin.SaveSourceAsync();
        Assert.Empty(provider.Api.Answered);
        provider.Misbehave();

        var printed = await admin.FollowAsync();

        // The composites that begin in late February reach into March.
        var isComposite = provider.Collections[0].Days > 0;
        var scenes = MockPass.InSeason + (isComposite ? 1 : 0);
        Assert.Contains($"Found {scenes} scenes: {scenes} measured.", printed);
        Assert.Matches($@"West \(\d passes\): {(isComposite ? "2025-02-18 " : "")}{West}\n", printed);
        Assert.Matches($@"East \(\d passes\): {(isComposite ? "2025-02-18 " : "")}{East}\n", printed);
        Assert.Contains($"Portal: {catalog.Client.BaseAddress}portal/", printed);
        Assert.Equal(preset == "usgs", printed.Contains("costs money", StringComparison.Ordinal));
        Assert.Equal(scenes, provider.Files.Count(200));

        // The second collection is Landsat. Any further one passes on the same days.
        if (provider.Collections.Count > 1)
        {
            var others = await Task.WhenAll(provider.Collections.Skip(1).Select(collection => admin.FollowAsync(collection.Id)));
            Assert.Equal(preset == "earth-search", others[0].Contains("costs money", StringComparison.Ordinal));
            var february = isComposite ? "2025-02-18 2025-02-26 " : "";
            Assert.Equal(february + WestWithLandsat, await admin.ClearDatesAsync("West"));
            Assert.Equal(february + EastWithLandsat, await admin.ClearDatesAsync("East"));
        }

        await AssertClearDatesLinkToBandsAsync(admin, provider);
        await AssertNoSecretAsync(admin);
        Assert.Equal(0, provider.Api.TooSoon);
        Assert.All(provider.Collections, each => Assert.Equal((0, 0), (each.Host.Count(404), each.Host.Count(429))));
    }

    private async Task<IEnumerable<JsonNode>> FollowsOfAsync(FollowingClient admin) =>
        (await catalog.Client.GetJsonAsync("follows"))["follows"]!.AsArray()
            .OfType<JsonNode>()
            .Where(follow => (string?)follow["source"] == admin.Name);

    /// <summary>Each collection alone must also give the right dates, which in one timeline another could supply.</summary>
    private async Task AssertClearDatesLinkToBandsAsync(FollowingClient admin, MockProvider provider)
    {
        foreach (var follow in await FollowsOfAsync(admin))
        {
            var collection = provider.Collections.Single(each => each.Id == (string?)follow["source_collection"]);
            var season = collection.Id == provider.Collection ? MockPass.Season : MockPass.LaterSeason;
            var clear = season.Skip(collection.Days > 0 ? 0 : 1).Where(pass => pass.West == PixelClass.Clear);
            var timeline = await catalog.Client.GetJsonAsync(
                $"fields/{admin.Name}/timeline?field_name=West&aoi_clear_min=100&bands=true&collections={follow["collection"]}");
            Assert.Equal(
                clear.Select(pass => $"{collection.Publish(pass, provider.Farm, 0)["assets"]![collection.RedKey]!["href"]}"),
                timeline["rows"]!.AsArray().Select(row => $"{row!["bands"]![collection.RedKey]}"));
        }
    }

    private async Task AssertNoSecretAsync(FollowingClient admin)
    {
        List<string> paths = ["sources", $"sources/{admin.Name}", "follows", "harvests", "collections", "metrics"];
        paths.Add($"fields/{admin.Name}/timeline?bands=true");
        foreach (var follow in await FollowsOfAsync(admin))
        {
            paths.AddRange($"follows/{follow["id"]}", $"collections/{follow["collection"]}/items");
            Assert.DoesNotContain(Tokens.SecretMark, await admin.ExportAsync($"{follow["collection"]}"));
            await catalog.Process.WaitForAsync($"Harvest {follow["id"]} into");
        }

        foreach (var path in paths)
        {
            Assert.DoesNotContain(Tokens.SecretMark, await catalog.Client.GetStringAsync(path));
        }

        Assert.DoesNotContain(Tokens.SecretMark, catalog.Process.Output);
        Assert.Matches("^(sources)?$", await FollowingClient.TablesWithSecretsAsync(catalog.Settings));
    }
}
