using System.Diagnostics;
using Catalog.Portal.Tests.Support;

namespace Catalog.Bench.Search;

/// <summary>The portal's search page in a browser with an empty cache, against the same page with no scene to show.</summary>
internal static class PortalTimings
{
    private const int Rounds = 5;

    /// <summary>A page that has asked for nothing this long has all that it needs.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    public static async Task RunAsync(Uri service)
    {
        using var driver = await Playwright.CreateAsync();
        await using var browser = await ChromiumLauncher.LaunchAsync(driver);

        var search = $"{service}portal/#/search?collection={Workload.Collection}";
        List<Timing> timings = [];
        for (var round = 0; round < Rounds; round++)
        {
            var empty = await browser.NewPageAsync();
            var none = empty.GetByText("No scene matches");
            timings.Add(await TimeAsync("Open with no match", empty, () => empty.GotoAsync($"{search}&to=1990-01-01"), none));
            await empty.CloseAsync();

            var page = await browser.NewPageAsync();
            var results = page.Locator(".result");
            var usable = page.GetByRole(AriaRole.Button, new() { Name = "P ≤ 15, K ≤ 45" });
            var more = page.GetByRole(AriaRole.Button, new() { Name = "Show more" });
            timings.Add(await TimeAsync("Open", page, () => page.GotoAsync(search), results.First));
            timings.Add(await TimeAsync("Filter", page, () => usable.DispatchEventAsync("click"), null));
            var next = results.Nth(await results.CountAsync());
            timings.Add(await TimeAsync("Show more", page, () => more.DispatchEventAsync("click"), next));
            await page.CloseAsync();
        }

        Console.WriteLine($"\n{"Portal, median seconds",-24}{"list",8}{"all",8}");
        foreach (var action in timings.GroupBy(timing => timing.Action))
        {
            var list = action.Select(timing => timing.List).Order().ElementAt(Rounds / 2);
            var all = action.Select(timing => timing.All).Order().ElementAt(Rounds / 2);
            Console.WriteLine($"{action.Key,-24}{list?.TotalSeconds,8:F2}{all.TotalSeconds,8:F2}");
        }
    }

    private static async Task<Timing> TimeAsync(string name, IPage page, Func<Task> action, ILocator? shown)
    {
        var (clock, waiting, lastAnswer) = (Stopwatch.StartNew(), 0, TimeSpan.Zero);
        string? refused = null;
        page.Response += Check;
        page.Request += Asked;
        page.RequestFinished += Answered;
        page.RequestFailed += Failed;
        await action();
        TimeSpan? list = null;
        if (shown is not null)
        {
            await shown.WaitForAsync();
            list = clock.Elapsed;
        }

        while (Volatile.Read(ref waiting) > 0 || clock.Elapsed < lastAnswer + Quiet)
        {
            await Task.Delay(50);
        }

        page.Response -= Check;
        page.Request -= Asked;
        page.RequestFinished -= Answered;
        page.RequestFailed -= Failed;
        return refused is null && lastAnswer > TimeSpan.Zero
            ? new(name, list, lastAnswer)
            : throw new InvalidOperationException($"{name} got no answer, or an error from {refused}.");

        void Check(object? sender, IResponse response) => refused ??= response.Status >= 400 ? response.Url : null;

        void Asked(object? sender, IRequest request) => Interlocked.Increment(ref waiting);

        void Failed(object? sender, IRequest request)
        {
            // The page aborts the requests that a newer filter has outdated.
            refused ??= request.Failure == "net::ERR_ABORTED" ? null : request.Url;
            Answered(sender, request);
        }

        void Answered(object? sender, IRequest request)
        {
            lastAnswer = clock.Elapsed;
            Interlocked.Decrement(ref waiting);
        }
    }

    /// <param name="List">Until the list shows the result.</param>
    /// <param name="All">Until the last answer has arrived: the counts, the histogram and the map's grid too.</param>
    private sealed record Timing(string Action, TimeSpan? List, TimeSpan All);
}
