using System.CommandLine;

namespace Catalog.Bench.Search;

internal static class SearchBench
{
    private static readonly Argument<string[]> Parts = new("parts")
    {
        Description =
            "baseline: against a bare table. measures: P, K and clear plots against eo:cloud_cover. "
            + "load: 32 clients during a bulk load. scale: a catalog --copies times as large. "
            + "properties: indexed properties and replaced items, also with items of real size. "
            + "portal: the search page in Chromium, only when named.",
        DefaultValueFactory = _ => ["baseline", "properties", "measures", "load", "scale"],
    };

    private static readonly Option<int> Copies = new("--copies")
    {
        Description = "How many times 200,000 items the scale part loads. Each takes about 1 GB of disk.",
        DefaultValueFactory = _ => 10,
    };

    public static Command Create()
    {
        var command = new Command("search", "Searches over HTTP on a synthetic Sentinel-2 catalog of 200,000 items.")
        {
            Parts.AcceptOnlyFromAmong("baseline", "properties", "measures", "portal", "load", "scale"),
            Copies,
        };
        command.SetAction((arguments, _) => RunAsync(arguments.GetValue(Parts)!, arguments.GetValue(Copies)));
        return command;
    }

    private static async Task RunAsync(string[] parts, int copies)
    {
        using var workload = await Workload.CreateAsync();
        if (parts.Contains("baseline"))
        {
            await using var fresh = await RunningCatalog.StartAsync();
            await Comparisons.AgainstBareTableAsync(fresh, workload);
        }

        if (parts.Contains("properties"))
        {
            await AnyProperty.RunAsync("Synthetic", workload.MeasuredCopy(0).Take(100_000));
            await AnyProperty.RunAsync("Real-size", Workload.InRealItems(workload.MeasuredCopy(0).Take(25_000)));
        }

        if (parts.All(part => part is "baseline" or "properties"))
        {
            return;
        }

        await using var catalog = await RunningCatalog.StartAsync();
        await catalog.LoadAsync(workload.MeasuredCopy(0));

        // Once only to warm the service up: a cold start would flatter whatever is timed later.
        await Comparisons.TimeCasesAsync(catalog.Client);
        if (parts.Contains("measures"))
        {
            await Comparisons.MeasuresAsync(catalog.Client);
        }

        await catalog.SettleAsync();
        if (parts.Contains("portal"))
        {
            await PortalTimings.RunAsync(catalog.Client.BaseAddress!);
        }

        var small = parts.Contains("scale") ? await Comparisons.TimeCasesAsync(catalog.Client) : null;
        int loaded = 1;
        if (parts.Contains("load"))
        {
            await ConcurrentSearches.SearchDuringAsync(catalog.Client, catalog.LoadAsync(workload.MeasuredCopy(loaded++)));
        }

        if (small is not null)
        {
            while (loaded < copies)
            {
                await catalog.LoadAsync(workload.MeasuredCopy(loaded++));
            }

            double[] unsettled = await Comparisons.TimeCasesAsync(catalog.Client);
            await catalog.SettleAsync();
            await Comparisons.ScaleAsync(catalog.Client, small, unsettled, loaded * Workload.Items);
        }
    }
}
