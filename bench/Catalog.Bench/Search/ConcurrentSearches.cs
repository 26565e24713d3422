namespace Catalog.Bench.Search;

/// <summary>Many clients that each search again as soon as they have an answer.</summary>
internal static class ConcurrentSearches
{
    private const int Clients = 32;

    private static readonly TimeSpan LongestRun = TimeSpan.FromSeconds(60);

    /// <summary>Searches until the load ends, or for a minute, and prints the throughput and latency.</summary>
    public static async Task SearchDuringAsync(HttpClient client, Task<TimeSpan> load)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        var results = await Task.WhenAll(
            Enumerable.Range(0, Clients).Select(
                seed => SearchAsync(client, new Random(seed), () => load.IsCompleted || clock.Elapsed > LongestRun)));
        double seconds = clock.Elapsed.TotalSeconds;
        double[] times = [.. results.SelectMany(result => result.Times).Order()];

        Console.WriteLine(
            $"\n{Clients} clients for {seconds:F0} s of a bulk load that took {(await load).TotalSeconds:F0} s: "
            + $"{times.Length / seconds:F0} searches a second, median {times[times.Length / 2]:F0} ms, "
            + $"p99 {times[times.Length * 99 / 100]:F0} ms, {results.Sum(result => result.Errors)} errors");
    }

    private static async Task<(List<double> Times, int Errors)> SearchAsync(HttpClient client, Random random, Func<bool> isOver)
    {
        List<double> times = [];
        int errors = 0;
        while (!isOver())
        {
            try
            {
                times.Add(await SearchCase.TimeAsync(client, SearchCase.All[random.Next(SearchCase.All.Count)].ByPAndK(random)));
            }
            catch (HttpRequestException)
            {
                errors++;
            }
        }

        return (times, errors);
    }
}
