using System.Text.RegularExpressions;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Operations;

public sealed partial class MetricsTests
{
    [Fact]
    public async Task Metrics_show_queue_depth_the_workers_job_times_and_search_latency()
    {
        using var folder = new TempFolder();
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        Task<string> ScrapeAsync() => catalog.Anonymous.GetStringAsync("metrics");
        await catalog.Client.UploadAsync("c", folder.Scene("a", 5)).JsonAsync();
        await catalog.Client.UploadAsync("c", folder.Scene("b", 9)).JsonAsync();
        await catalog.Client.GetJsonAsync("search");
        await catalog.Client.SendAsync(new(new HttpMethod("ODD"), "no/such/route"));
        Assert.Contains("catalog_queue_depth{queue=\"cloud\"} 2\n", await ScrapeAsync());

        await catalog.StartWorkerAsync();
        string[] expected =
        [
            """catalog_queue_depth{queue="cloud"} 0""",
            """catalog_job_duration_seconds_count{type="MeasureScene",outcome="done"} 2""",
            """catalog_step_duration_seconds_bucket{step="cloud",outcome="done",le="+Inf"} 2""",
            """catalog_search_duration_seconds_count{http_request_method="GET",http_route="/search"} 1""",
        ];
        var page = await Eventually.Async(ScrapeAsync, text => !expected.Except(text.Split('\n')).Any());

        Assert.Matches("catalog_queue_threads{queue=\"cloud\"} [1-8]\n", page);
        Assert.DoesNotMatch("ODD|no/such", page);
        Assert.All(page.TrimEnd().Split('\n'), line => Assert.Matches(PrometheusLine(), line));
    }

    [GeneratedRegex("""^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="[^"]*"(,\w+="[^"]*")*\})? -?[0-9.E+-]+)$""")]
    private static partial Regex PrometheusLine();
}
