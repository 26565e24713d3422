using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Bench.Search;

/// <summary>Searches by properties that have no column, against a plain page; and replacing items, against adding them.</summary>
internal static class AnyProperty
{
    private const string Plain = $"search?collections={Workload.Collection}";

    private static readonly (string Name, Func<Random, string> Url)[] Searches =
    [
        ("plain page", _ => Plain),
        ("grid:code =", random => $"{Plain}&filter=grid:code='MGRS-T{random.Next(40):00}{random.Next(25):00}'"),
        ("clear plots >= 90", _ => $"{Plain}&filter=quality:clear_plot_percent>=90"),
        ("clear plots >= 99.99", _ => $"{Plain}&filter=quality:clear_plot_percent>=99.99"),
        ("sun elevation > 64.9", _ => $"{Plain}&filter=view:sun_elevation>64.9"),
        ("sortby sun elevation", _ => $"{Plain}&sortby=view:sun_elevation"),
        ("sortby -sun elevation", _ => $"{Plain}&sortby=-view:sun_elevation"),
    ];

    public static async Task RunAsync(string label, IEnumerable<string> items)
    {
        var (added, changed) = (Path.GetTempFileName(), Path.GetTempFileName());
        try
        {
            await File.WriteAllLinesAsync(added, items);
            await File.WriteAllLinesAsync(changed, File.ReadLines(added).Select(item => item.Replace("sentinel-2a", "other")));
            await RunAsync(label, added, changed);
        }
        finally
        {
            File.Delete(added);
            File.Delete(changed);
        }
    }

    private static async Task RunAsync(string label, string added, string changed)
    {
        await using var catalog = await RunningCatalog.StartAsync();
        int count = File.ReadLines(added).Count();
        var adding = await LoadAsync(added, "");
        await catalog.SettleAsync();
        Console.WriteLine(
            $"\n{label}: {count:N0} items of {new FileInfo(added).Length / count / 1e3:F1} kB, "
            + $"which take {await catalog.SqlAsync(RunningCatalog.Megabytes)} MB.");
        var replacing = await LoadAsync(changed, "&method=upsert");
        Console.WriteLine(
            $"Adding takes {adding.TotalSeconds:F1} s, and replacing {replacing.TotalSeconds:F1} s: "
            + $"{replacing / adding:F2}x (target 2.5)");
        await catalog.SettleAsync();

        Func<Random, string>[] urls = [.. Searches.Select(search => search.Url)];
        double[] before = await SearchCase.MediansAsync(catalog.Client, 10, urls);
        var clock = Stopwatch.StartNew();
        await IndexAsync(catalog.Client, "grid:code");
        await IndexAsync(catalog.Client, "view:sun_elevation");
        Console.WriteLine($"Two indexes take {clock.Elapsed.TotalSeconds:F0} s to build.");
        await catalog.SettleAsync();
        double[] after = await SearchCase.MediansAsync(catalog.Client, 500, urls);
        Console.WriteLine($"{"Search",-24}{"no index",10}{"indexed",10}{"ratio",8}   (target: 2 x a plain page)");
        foreach (var (search, without, with) in Searches.Zip(before, after))
        {
            Console.WriteLine($"{search.Name,-24}{without,10:F2}{with,10:F2}{with / after[0],8:F2}");
        }

        async Task<TimeSpan> LoadAsync(string file, string method)
        {
            using var content = new StreamContent(File.OpenRead(file));
            return await catalog.LoadAsync(content, $"?restore=true{method}", count);
        }
    }

    private static async Task IndexAsync(HttpClient client, string property)
    {
        using var answer = await client.PostAsJsonAsync("indexes", new { property });
        await Eventually.Async(
            () => client.GetFromJsonAsync<JsonObject>(answer.Headers.Location), index => (string?)index!["state"] == "ready");
    }
}
