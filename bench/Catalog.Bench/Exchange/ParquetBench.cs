using System.CommandLine;
using System.Diagnostics;
using Catalog.Bench.Search;
using Catalog.Tests.Support;

namespace Catalog.Bench.Exchange;

/// <summary>The export and import commands on stac-geoparquet, against the same on NDJSON.</summary>
internal static class ParquetBench
{
    private static readonly Option<int> Items = new("--items") { DefaultValueFactory = _ => 20_000 };

    public static Command Create()
    {
        var command = new Command("parquet", "Export and import of full-size Items as Parquet, against NDJSON.") { Items };
        command.SetAction(line => RunAsync(Math.Min(line.GetValue(Items), Workload.Items)));
        return command;
    }

    private static async Task RunAsync(int count)
    {
        using var workload = await Workload.CreateAsync();
        await using var catalog = await RunningCatalog.StartAsync();
        await catalog.LoadAsync(Workload.InRealItems(workload.MeasuredCopy(0).Take(count)), count);
        await catalog.SettleAsync();

        var seconds = new Dictionary<string, (double Export, double Import)>();
        foreach (var format in (string[])["ndjson", "parquet"])
        {
            var file = Path.Combine(catalog.Folder, $"items.{format}");
            var export = await TimeAsync(catalog, format, "export", "--collection", Workload.Collection, "--output", file);
            var import = await TimeAsync(catalog, format, "import", file, "--collection", format);
            await catalog.SettleAsync();
            seconds[format] = (export, import);
            var stored = await catalog.SqlAsync($"SELECT count(*) FROM scenes WHERE collection_id = '{format}'");
            Console.WriteLine($"{format}: {new FileInfo(file).Length / 1e6:N1} MB, {stored:N0} of {count:N0} Items came back");
        }

        var (parquet, ndjson) = (seconds["parquet"], seconds["ndjson"]);
        Console.WriteLine(
            $"Parquet / NDJSON: export {parquet.Export / ndjson.Export:N2}, import {parquet.Import / ndjson.Import:N2}");
    }

    private static async Task<double> TimeAsync(RunningCatalog catalog, string format, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = new ChildProcess(catalog.Command(arguments));
        var peak = process.WatchPeakBytes(TimeSpan.FromMilliseconds(50));
        if (await process.ExitCodeAsync() != 0)
        {
            throw new InvalidOperationException(process.Output);
        }

        Console.WriteLine($"{format} {arguments[0]}: {clock.Elapsed.TotalSeconds:N1} s, at most {peak / 1e6:N0} MB");
        return clock.Elapsed.TotalSeconds;
    }
}
