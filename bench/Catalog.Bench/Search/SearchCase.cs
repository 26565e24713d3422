using System.Diagnostics;

namespace Catalog.Bench.Search;

/// <summary>
/// A kind of search, asked at random places and dates within the first 1,000 days. Those of the baseline script.
/// </summary>
/// <param name="Degrees">The side of the box; 0 for anywhere and any time.</param>
internal sealed record SearchCase(
    string Name, double Degrees, int Days, int Limit = 10, bool Sorted = false, bool Counted = false)
{
    public const string ProviderCloud = "eo:cloud_cover";
    public const string MeasuredCloud = "quality:cloud_percent";

    public static IReadOnlyList<SearchCase> All { get; } =
    [
        new("field", 0.01, 365),
        new("region", 5, 90),
        new("region_100", 5, 90, Limit: 100),
        new("region_sorted", 5, 90, Sorted: true),
        new("region_counted", 5, 90, Counted: true),
        new("wide", 20, 365),
        new("wide_sorted", 20, 365, Sorted: true),
        new("all_sorted", 0, 0, Sorted: true),
        new("all_counted", 0, 0, Counted: true),
    ];

    /// <summary>
    /// The milliseconds that one request takes, with its whole answer read. It throws unless the request succeeds.
    /// </summary>
    public static async Task<double> TimeAsync(HttpClient client, string url)
    {
        long start = Stopwatch.GetTimestamp();
        using var response = await client.GetAsync(url, HttpCompletionOption.ResponseHeadersRead);
        await response.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null);
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>
    /// The median time of each URL, asked in turns so that a slow moment hits all alike. The first fifth only warms up.
    /// </summary>
    public static async Task<double[]> MediansAsync(HttpClient client, int rounds, params Func<Random, string>[] urls)
    {
        var runs = urls.Select(url => (Url: url, Random: new Random(7), Times: new List<double>())).ToList();
        for (int round = 0; round < rounds; round++)
        {
            // The first to ask about a place warms it for the others, so they take turns at that too.
            foreach (var run in runs.Concat(runs).Skip(round % runs.Count).Take(runs.Count))
            {
                run.Times.Add(await TimeAsync(client, run.Url(run.Random)));
            }
        }

        return [.. runs.Select(run => run.Times.Skip(rounds / 5).Order().ElementAt(rounds * 2 / 5))];
    }

    public string Url(Random random, string condition, string cloud)
    {
        string url =
            $"search?collections={Workload.Collection}&limit={Limit}&count={Counted}&{condition}&sortby={(Sorted ? cloud : "")}";
        var (x, y) = (20 + (random.NextDouble() * (59 - Degrees)), 40 + (random.NextDouble() * (24 - Degrees)));
        var first = new DateTime(2022, 1, 1).AddDays(random.Next(Workload.Days - Days));
        return Degrees == 0
            ? url
            : $"{url}&bbox={x},{y},{x + Degrees},{y + Degrees}&datetime={first:s}Z/{first.AddDays(Days):s}Z";
    }

    public string ByProviderCloud(Random random) => Url(random, $"filter={ProviderCloud}<=15", ProviderCloud);

    public string ByP(Random random) => Url(random, "p_max=15", MeasuredCloud);

    public string ByPAndK(Random random) => Url(random, "p_max=15&k_max=45", MeasuredCloud);

    /// <summary>The same scenes as <see cref="ByP"/>, so that the times compare.</summary>
    public string ByClearPlots(Random random) => Url(random, "clear_plots_min=85", "-quality:clear_plot_percent");

    public string ByUsable(Random random) => Url(random, "usable=true", MeasuredCloud);
}
