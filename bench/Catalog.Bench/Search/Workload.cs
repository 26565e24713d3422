using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Clouds;
using Catalog.Tests.Support;
using CliWrap;

namespace Catalog.Bench.Search;

/// <summary>
/// The synthetic catalog and the baseline timings of <c>search_workload.py</c> in <c>$CATALOG_SHARED/bench</c>.
/// </summary>
internal sealed partial class Workload : IDisposable
{
    public const string Collection = "s2-synth";
    public const int Items = 200_000;
    public const int Days = 1000;

    private const string Python = "/usr/bin/python3";

    private readonly string _script = Path.Combine(Shared, "bench", "search_workload.py");

    public string File { get; } = Path.GetTempFileName();

    private static string Shared =>
        Environment.GetEnvironmentVariable("CATALOG_SHARED") ?? throw new InvalidOperationException("CATALOG_SHARED is not set.");

    /// <summary>Puts each item's id, place and properties into a real Item of Earth Search.</summary>
    public static IEnumerable<string> InRealItems(IEnumerable<string> items)
    {
        var path = Path.Combine(Shared, "samples/providers/earth-search/sentinel-2-l2a/S2A_28QCH_20200714_0_L2A.json");
        var real = JsonNode.Parse(System.IO.File.ReadAllText(path))!;
        foreach (var item in items.Select(line => JsonNode.Parse(line)!))
        {
            foreach (string member in (string[])["id", "collection", "geometry", "bbox"])
            {
                real[member] = item[member]!.DeepClone();
            }

            foreach (var (name, value) in item["properties"]!.AsObject())
            {
                real["properties"]![name] = value!.DeepClone();
            }

            yield return real.ToJsonString();
        }
    }

    public static async Task<Workload> CreateAsync()
    {
        var workload = new Workload();
        await Programs.Command(Python, workload._script, "items")
            .WithStandardOutputPipe(PipeTarget.ToFile(workload.File))
            .WithStandardErrorPipe(PipeTarget.ToDelegate(Console.Error.WriteLine))
            .WithValidation(CommandResultValidation.ZeroExitCode)
            .ExecuteAsync();
        return workload;
    }

    /// <summary>Runs one of the script's timings, and returns its result for each case.</summary>
    public async Task<Dictionary<string, JsonNode>> TimeAsync(params string[] arguments)
    {
        string output = await Programs.Command(Python, [_script, .. arguments]).StandardOutputAsync();
        return output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line)!)
            .ToDictionary(result => (string)result["case"]!);
    }

    /// <summary>
    /// The items, each with a P equal to its cloud cover, clear plots of 100 less that and a K at random, moved later by whole
    /// runs of the catalog.
    /// </summary>
    public IEnumerable<string> MeasuredCopy(int copy)
    {
        var random = new Random(copy);
        string Rewrite(Match match)
        {
            string value = match.Groups["value"].Value;
            if (match.Value.StartsWith("\"id", StringComparison.Ordinal))
            {
                return $"\"id\":\"{value}_{copy}\"";
            }

            if (match.Value.StartsWith("\"datetime", StringComparison.Ordinal))
            {
                return $"\"datetime\":\"{DateTime.Parse(value, CultureInfo.InvariantCulture).AddDays(copy * Days):s}Z\"";
            }

            var (p, k) = (double.Parse(value, CultureInfo.InvariantCulture), Math.Round(100 * random.NextDouble(), 2));
            return $"{match.Value},\"quality:status\":\"done\",\"quality:cloud_percent\":{value},"
                + $"\"quality:cloud_concentration\":{k},\"quality:clear_plot_percent\":{Math.Round(100 - p, 4)},"
                + $"\"quality:suitability\":\"{CloudSettings.Default.SuitabilityOf(p, k)}\"";
        }

        return System.IO.File.ReadLines(File).Select(line => Members().Replace(line, Rewrite, count: 3));
    }

    public void Dispose() => System.IO.File.Delete(File);

    [GeneratedRegex("""
        "id":"(?<value>[^"]+)"|"datetime":"(?<value>[^Z]+)Z"|"eo:cloud_cover":(?<value>[^,]+)
        """)]
    private static partial Regex Members();
}
