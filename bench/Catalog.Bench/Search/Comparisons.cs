using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Catalog.Bench.Search;

/// <summary>Each prints a table of median times in milliseconds, beside what they are measured against.</summary>
internal static class Comparisons
{
    private const int Rounds = 150;

    public static async Task AgainstBareTableAsync(RunningCatalog catalog, Workload workload)
    {
        using var items = new StreamContent(File.OpenRead(workload.File));
        double load = (await catalog.LoadAsync(items)).TotalSeconds;

        // The runtime optimises the service's code during its first thousand or so searches, so those are timed apart.
        string url = catalog.Client.BaseAddress!.ToString();
        var first = await workload.TimeAsync("http", url);
        var warm = await workload.TimeAsync("http", url);
        var bare = await workload.TimeAsync("plain", catalog.Database, workload.File);

        double bareLoad = (double)bare["load"]["seconds"]!;
        Console.WriteLine($"\nBulk load: {load:F1} s, bare table {bareLoad:F1} s, ratio {load / bareLoad:F2} (target 2)");
        Console.WriteLine($"The scenes take {await catalog.SqlAsync(RunningCatalog.Megabytes)} MB (target 400)");
        Console.WriteLine($"\n{"Search",-16}{"first",8}{"warm",8}{"bare",8}{"target",8}   (target: 1.5 x bare + 2 ms)");
        foreach (var (name, result) in warm)
        {
            var (cold, time, baseline) = ((double)first[name]["p50"]!, (double)result["p50"]!, (double)bare[name]["p50"]!);
            double target = (1.5 * baseline) + 2;
            string verdict = !JsonNode.DeepEquals(result["rows"], bare[name]["rows"]) ? "OTHER ROWS"
                : time > target ? "MISSED"
                : cold > target ? "met once warm"
                : "met";
            Console.WriteLine($"{name,-16}{cold,8:F2}{time,8:F2}{baseline,8:F2}{target,8:F2}   {verdict}");
        }
    }

    public static async Task MeasuresAsync(HttpClient client)
    {
        Console.WriteLine($"\n{"Search",-16}{"eo",8}{"P",8}{"P and K",9}{"usable",8}{"plots",8}{"P / eo",8}{"plots / P",11}");
        foreach (var search in SearchCase.All)
        {
            double[] t = await SearchCase.MediansAsync(
                client, Rounds, search.ByProviderCloud, search.ByP, search.ByPAndK, search.ByUsable, search.ByClearPlots);
            Console.WriteLine(
                $"{search.Name,-16}{t[0],8:F2}{t[1],8:F2}{t[2],9:F2}{t[3],8:F2}{t[4],8:F2}{t[1] / t[0],8:F2}{t[4] / t[1],11:F2}");
        }

        Console.WriteLine("\nAggregation");
        string[] names = ["p_k_frequency", "datetime_frequency", "suitability_frequency", "centroid_grid_frequency"];
        string all = string.Join(',', names);
        string[] conditions = ["bbox=30,45,35,50", "bbox=-180,-90,180,90", "p_max=15", "clear_plots_min=85"];
        foreach (string query in names.Append(all).Concat(conditions.Select(condition => $"{all}&{condition}")))
        {
            double[] time = await SearchCase.MediansAsync(
                client, 5, _ => $"collections/{Workload.Collection}/aggregate?aggregations={query}");
            Console.WriteLine($"{query.Replace(all, "all four"),-32}{time[0],8:F0}");
        }
    }

    public static async Task<double[]> TimeCasesAsync(HttpClient client)
    {
        List<double> times = [];
        foreach (var search in SearchCase.All)
        {
            times.AddRange(await SearchCase.MediansAsync(client, 2 * Rounds, search.ByProviderCloud));
        }

        return [.. times];
    }

    public static async Task ScaleAsync(HttpClient client, double[] small, double[] unsettled, int items)
    {
        double[] large = await TimeCasesAsync(client);
        Console.WriteLine(
            $"\n{"Search",-16}{Workload.Items,10:N0}{items,11:N0}{"ratio",8}{"just loaded",13}"
            + "   (target for the same area and dates: 2)");
        foreach (var ((search, before, after), first) in SearchCase.All.Zip(small, large).Zip(unsettled))
        {
            Console.WriteLine($"{search.Name,-16}{before,10:F2}{after,11:F2}{after / before,8:F2}{first,13:F2}");
        }

        Console.WriteLine($"\n{"Sort",-32}{"page 1",8}{"1,000",8}{"ratio",8}   (100 items a page)");
        foreach (string sort in (string[])["-datetime", SearchCase.MeasuredCloud, $"-{SearchCase.ProviderCloud}", "id"])
        {
            string first = $"search?collections={Workload.Collection}&limit=100&sortby={sort}";
            string last = await FollowAsync(client, first, pages: 999);
            double[] t = await SearchCase.MediansAsync(client, Rounds, _ => first, _ => last);
            Console.WriteLine($"{sort,-32}{t[0],8:F2}{t[1],8:F2}{t[1] / t[0],8:F2}");
        }
    }

    private static async Task<string> FollowAsync(HttpClient client, string url, int pages)
    {
        for (int page = 0; page < pages; page++)
        {
            var links = (await client.GetFromJsonAsync<JsonObject>(url))!["links"]!.AsArray();
            url = (string)links.Single(link => (string?)link!["rel"] == "next")!["href"]!;
        }

        return url;
    }
}
