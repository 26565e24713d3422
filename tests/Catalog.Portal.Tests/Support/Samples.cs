using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Demo;
using Catalog.Domain.Clouds;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests.Support;

/// <summary>Synthetic scenes in the shared catalog.</summary>
internal static class Samples
{
    /// <summary>Four of the demo's scenes, measured from their masks and images, and the demo's fields.</summary>
    public const string Demo = "demo";

    public static readonly string Overcast = DemoSeason.IdOf(4);
    public static readonly string Scattered = DemoSeason.IdOf(16);
    public static readonly string Preferred = DemoSeason.IdOf(20);
    public static readonly string Damaged = DemoSeason.IdOf(DemoSeason.DamagedScene);

    private static readonly Lazy<Task<TestCatalog>> Measured = new(LoadDemoAsync);

    public static Task<TestCatalog> DemoAsync() => Measured.Value;

    /// <summary>An Item over a square degree, with P and K as if it had been measured.</summary>
    public static JsonObject Item(
        string id, double p, double k, string date = "2024-06-01", double west = 15, double south = 46) =>
        TestItems.Make(id, $"{date}T10:00:00Z", west, south)
            .With("quality:status", "done")
            .With("quality:cloud_percent", p)
            .With("quality:cloud_concentration", k)
            .With("quality:suitability", CloudSettings.Default.SuitabilityOf(p, k));

    /// <summary>Loads Items into a new collection, and opens the search on it.</summary>
    public static async Task<Visit> SearchAsync(IEnumerable<JsonNode> items, string parameters = "")
    {
        var (catalog, collection) = (await TestCatalog.SharedAsync(), TestCatalog.NewId());
        await catalog.Client.LoadAsync(collection, items);
        return await Visit.OpenAsync(catalog.Url, $"portal/#/search?collection={collection}{parameters}");
    }

    private static async Task<TestCatalog> LoadDemoAsync()
    {
        var (catalog, season) = (await TestCatalog.SharedAsync(), new DemoSeason());
        using var folder = new TempFolder();
        await Task.WhenAll(new[] { 4, 16, 20, DemoSeason.DamagedScene }.Select(MeasureAsync));
        await catalog.Client.PutAsJsonAsync($"fields/{Demo}", season.Fields()).JsonAsync();
        return catalog;

        Task<JsonNode> MeasureAsync(int index)
        {
            var scene = season.WriteScene(index, folder.Path);
            var metadata = folder.File($"{scene.Id}.json");
            File.WriteAllText(metadata, scene.Item.ToJsonString());
            return catalog.Client.MeasureAsync(
                Demo, ("mask", $"@{scene.MaskPath}"), ("image", $"@{scene.ImagePath}"), ("metadata", $"@{metadata}"));
        }
    }
}
