using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using Catalog.Tests.Support;

namespace Catalog.Bench.Fields;

/// <summary>Times one field against every scene, a different field each time, and then the whole set at once.</summary>
internal sealed class FieldTimings(HttpClient client, SyntheticDistrict district)
{
    private const int TimedFields = 9;
    private const int WarmUps = 60;

    // What a careful user would write: the field is projected and rasterized once, and each scene costs one windowed read.
    private const string Rasterio = """
        import json, sys, time
        import numpy as np, rasterio
        from rasterio import features, warp
        results = []
        for field in json.loads(sys.argv[1]):
            start, inside, clear = time.perf_counter(), None, []
            for path in sys.argv[2:]:
                with rasterio.open(path) as raster:
                    if inside is None:
                        shape = warp.transform_geom("EPSG:4326", raster.crs, field)
                        window = features.geometry_window(raster, [shape])
                        size = (window.height, window.width)
                        inside = features.geometry_mask([shape], size, raster.window_transform(window), invert=True)
                    classes = raster.read(1, window=window)[inside]
                clear.append(100 * np.isin(classes, (0, 3, 8, 9, 10), invert=True).mean())
            results.append({"ms": 1e3 * (time.perf_counter() - start), "clear": clear})
        print(json.dumps(results))
        """;

    public async Task PrintAsync()
    {
        var (scenes, fields) = (district.Masks.Count, district.Fields.Count);
        var baseline = await RunBaselineAsync();
        var theirs = Median(baseline.Select(field => (double)field!["ms"]!));
        Console.WriteLine($"One field against {scenes} scenes, median of {baseline.Count} fields (target: 10x).");
        Console.WriteLine($"{"rasterio, windowed reads",-44} {theirs,8:F1} ms  {theirs / scenes:F1} ms a scene");
        await CheckAsync(baseline);

        var timeline = await TimeAsync(TimelineAsync);
        Print("timeline", timeline);
        Print(
            "search, every scene as a whole Item",
            await TimeAsync(field => SearchAsync(field, clearMin: 0, sortby: "-datetime")));
        Print("search, all that are 90% clear", await TimeAsync(field => SearchAsync(field, clearMin: 90, sortby: "-datetime")));
        Print("search, the 10 clearest", await TimeAsync(field => SearchAsync(field, 0, "-aoi:clear_percent", limit: 10)));

        Console.WriteLine($"\n{fields:N0} fields against {scenes} scenes, median of 3 runs (target: well under {fields:N0}x).");
        foreach (var report in (string[])["timeline", "best", "gaps", "cover"])
        {
            var time = await TimeAsync(_ => client.GetAsync($"fields/{SyntheticDistrict.Id}/{report}"), runs: 3, warmUps: 1);
            Console.WriteLine($"{report,-44} {time,8:F1} ms  {time / timeline:F0}x the timeline of one field");
        }

        void Print(string name, double time) => Console.WriteLine($"{name,-44} {time,8:F1} ms  {theirs / time:F1}x as fast");
    }

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    private Task<HttpResponseMessage> TimelineAsync(int field) =>
        client.GetAsync($"fields/{SyntheticDistrict.Id}/timeline?field={field + 1}");

    private Task<HttpResponseMessage> SearchAsync(int field, double clearMin, string sortby, int? limit = null) =>
        client.GetAsync(
        $"search?aoi_clear_min={clearMin}&sortby={sortby}&limit={limit ?? district.Masks.Count}"
        + $"&intersects={Uri.EscapeDataString(district.Fields[field].ToJsonString())}");

    /// <summary>Each request is timed until its whole body has arrived. Warm-ups use other fields than those timed.</summary>
    private async Task<double> TimeAsync(
        Func<int, Task<HttpResponseMessage>> request, int runs = TimedFields, int warmUps = WarmUps)
    {
        var times = new List<double>();
        for (var run = runs + warmUps - 1; run >= 0; run--)
        {
            var start = Stopwatch.GetTimestamp();
            using var response = (await request(run % district.Fields.Count)).EnsureSuccessStatusCode();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return Median(times.TakeLast(runs));
    }

    /// <summary>A fast wrong answer would be worth nothing. Scenes with no data over a field are not in its timeline.</summary>
    private async Task CheckAsync(JsonArray baseline)
    {
        foreach (var (field, theirs) in baseline.Index())
        {
            using var response = await TimelineAsync(field);
            var ours = (await response.Content.ReadFromJsonAsync<JsonNode>()).ArrayAt("rows")
                .ToDictionary(row => (string)row["scene"]!, row => (double)row["clear_percent"]!);
            var differences = theirs.ArrayAt("clear").Zip(
                district.Masks, (clear, path) =>
                    Math.Abs((double)clear - ours.GetValueOrDefault(Path.GetFileNameWithoutExtension(path))));
            if (differences.Max() > 0.2)
            {
                throw new InvalidOperationException($"Field {field + 1} differs from rasterio by {differences.Max()} points.");
            }
        }
    }

    private async Task<JsonArray> RunBaselineAsync()
    {
        string[] arguments = ["-c", Rasterio, JsonSerializer.Serialize(district.Fields.Take(TimedFields)), .. district.Masks];
        return JsonNode.Parse(await Programs.Command("/usr/bin/python3", arguments).StandardOutputAsync())!.AsArray();
    }
}
