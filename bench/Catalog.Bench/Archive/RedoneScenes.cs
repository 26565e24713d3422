using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Bench.Search;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Catalog.Bench.Archive;

/// <summary>What it costs to fetch, keep and redo full-size masks, against one <c>catalog assess</c> of the same.</summary>
internal sealed class RedoneScenes(ArchiveService archive, string[] masks)
{
    private const int Scenes = 80;

    private static readonly TimeSpan Latency = TimeSpan.FromMilliseconds(100);

    private readonly string[] _masks = [.. Enumerable.Range(0, Scenes).Select(scene => masks[scene % masks.Length])];

    public async Task RunAsync()
    {
        await using var provider = await StartProviderAsync();
        var url = provider.Urls.First();
        await archive.PutAsync("sources/provider", new { url });
        archive.StartWorker();
        double maskBytes = _masks.Sum(mask => new FileInfo(mask).Length);

        var empty = await archive.DiskBytesAsync();
        await EnrichAsync("discarded", url, keepsMasks: false);
        var withoutMasks = await archive.DiskBytesAsync();
        await EnrichAsync("kept", url, keepsMasks: true);
        var withMasks = await archive.DiskBytesAsync();

        var assess = await BestAsync(_ => archive.AssessAsync(_masks));
        Console.WriteLine($"{Scenes} scenes; assess takes {assess.TotalSeconds:F2} s. Each time is the better of two.");
        Console.WriteLine($"{"",-44}{"seconds",8}{"ratio",8}{"target",8}");
        Print("New limits of P and K", await BestAsync(round => RedoAsync(new { k_max = 10 + (80 * round) })), 0.3);
        Print("New min_object_pixels", await BestAsync(round => RedoAsync(new { min_object_pixels = 2 + round })), 0.6);
        Print("reprocess --all", await BestAsync(async _ => (await archive.ReprocessAsync("all", "kept")).Time), 1.25);
        var enrich = await BestAsync(round => EnrichAsync($"enriched-{round}", url, keepsMasks: true));
        Print($"Enrich, with the masks {Latency.TotalMilliseconds} ms away", enrich, 1.4);
        Console.WriteLine(
            $"Disk, in files and tables: {(withMasks - withoutMasks) / maskBytes:F2}x the masks (target 1.3), or "
            + $"{(withoutMasks - empty) / maskBytes:F2}x where they are not kept (target 0.25).");
        await PrintDrawingAsync();

        void Print(string work, TimeSpan time, double target) =>
            Console.WriteLine($"{work,-44}{time.TotalSeconds,8:F2}{time / assess,8:F2}{target,8:F2}");
    }

    private static async Task<TimeSpan> BestAsync(Func<int, Task<TimeSpan>> time) => new[] { await time(0), await time(1) }.Min();

    private async Task<WebApplication> StartProviderAsync()
    {
        var builder = WebApplication.CreateSlimBuilder(["--urls", "http://127.0.0.1:0"]);
        builder.Logging.ClearProviders();
        var provider = builder.Build();
        provider.MapGet("/{scene}/{name}", async (int scene) =>
        {
            await Task.Delay(Latency);
            return Results.File(Path.GetFullPath(_masks[scene]));
        });
        await provider.StartAsync();
        return provider;
    }

    private async Task<TimeSpan> EnrichAsync(string collection, string provider, bool keepsMasks)
    {
        await archive.Service.PostAsync("collections", new JsonObject { ["id"] = collection }, default);
        await archive.PutAsync($"collections/{collection}/settings/storage", new { keep_fetched_masks = keepsMasks });
        var features = _masks.Select((mask, scene) => new
        {
            type = "Feature",
            stac_version = "1.0.0",
            id = $"scene-{scene}",
            geometry = (object?)null,
            properties = new { datetime = "2024-06-01T10:00:00Z" },
            assets = new { cloud_mask = new { href = $"{provider}/{scene}/{Path.GetFileName(mask)}" } },
        });

        var clock = Stopwatch.StartNew();
        var body = JsonContent.Create(new { type = "FeatureCollection", features });
        await archive.Service.SendAsync(HttpMethod.Post, $"collections/{collection}/bulk_items", body, default);
        await archive.SettleAsync();
        var time = clock.Elapsed;
        var measured = await archive.ScalarAsync($"SELECT count(cloud_percent) FROM scenes WHERE collection_id = '{collection}'");
        return measured == Scenes ? time : throw new InvalidOperationException($"Only {measured} scenes were measured.");
    }

    private async Task<TimeSpan> RedoAsync(object settings)
    {
        await archive.PutAsync("collections/kept/settings/cloud", settings);
        return (await archive.ReprocessAsync("stale", "kept")).Time;
    }

    private async Task PrintDrawingAsync()
    {
        using var client = new HttpClient();
        foreach (var name in (string[])["mask_preview", "triangulation", "zones"])
        {
            List<(double First, double Again)> times = [];
            for (var scene = 0; scene < masks.Length; scene++)
            {
                var item = await archive.Service.GetAsync($"collections/kept/items/scene-{scene}", default);

                // A mask with no place has no zones.
                if ((string?)item["assets"]![name]?["href"] is { } url)
                {
                    times.Add((await SearchCase.TimeAsync(client, url), await SearchCase.TimeAsync(client, url)));
                }
            }

            Console.WriteLine(
                $"{name}: {times.Average(time => time.First):F0} ms to draw, at most {times.Max(time => time.First):F0}; "
                + $"{times.Average(time => time.Again):F0} ms from the cache.");
        }
    }
}
