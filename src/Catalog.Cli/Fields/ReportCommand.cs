using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Cli.Fields;

/// <summary>Prints one of the service's reports on a field set.</summary>
internal sealed class ReportCommand(string report)
{
    private readonly Argument<string> _set = new("SET") { Description = "A saved field set." };
    private readonly Option<bool> _combine = new("--combine") { Description = "Treat the chosen fields as one." };
    private readonly Option<bool> _bands = new("--bands") { Description = "Add the addresses of the provider's own bands." };
    private readonly Option<bool> _csv = new("--csv") { Description = "Print CSV, for a spreadsheet." };
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON." };

    private readonly List<QueryOption> _filters =
    [
        new("--field", "field", "ID", "Only these fields, such as 1,4."),
        new("--name", "field_name", "NAME", "Only the fields with this name."),
        new("--datetime", "datetime", "FROM/TO", "Only these days, such as 2024-04-01/2024-09-30."),
        new("--timezone", "timezone", "ZONE", "The zone of all dates, such as Pacific/Auckland. Default: UTC."),
        new("--collection", "collections", "C", "Only scenes of this collection."),
        new("--clear-min", "aoi_clear_min", "PERCENT", "Only looks at least this clear. Default for gaps and cover: 90."),
        new("--cloud-max", "aoi_cloud_max", "PERCENT", "Only looks with at most this much cloud."),
        new("--covered-min", "aoi_covered_min", "PERCENT", "Only looks that have data for this much of the field."),
    ];

    public static Command Create(string report, string description) => new ReportCommand(report).Build(description);

    private Command Build(string description)
    {
        if (report == "best")
        {
            _filters.Add(new("--period", "period", "week|month", "Default: week."));
        }

        var command = new Command(report, description) { _set };
        if (report is "timeline" or "best")
        {
            command.Add(_bands);
        }

        Array.ForEach<Option>([.. _filters, _combine, _csv, _json], command.Add);
        return command.Calling(RunAsync);
    }

    private async Task RunAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var (csv, json) = (arguments.GetValue(_csv), arguments.GetValue(_json));
        if (csv && json)
        {
            throw new InputException("--csv", "Give --csv or --json, not both.");
        }

        var path = $"{FieldsCommand.PathOf(arguments.GetRequiredValue(_set))}/{report}{QueryOption.QueryOf(_filters, arguments)}"
            + $"&combine={arguments.GetValue(_combine)}&f={(csv ? "csv" : "json")}"
            + (arguments.GetValue(_bands) ? "&bands=true" : "");
        if (csv || json)
        {
            // As bytes, to keep the byte-order mark that tells a spreadsheet the encoding.
            await using var output = Console.OpenStandardOutput();
            await service.DownloadAsync(path, output, cancellation);
            return;
        }

        Print(await service.GetAsync(path, cancellation), arguments.InvocationConfiguration.Output);
    }

    private static void Print(JsonNode answer, TextWriter output)
    {
        TextTable.Write(output, [.. answer.ArrayAt("rows")], "datetime", "collection", "href", "bands");
        foreach (var row in answer.ArrayAt("rows").Where(row => row["bands"] is not null).DistinctBy(row => row.StringAt("href")))
        {
            output.WriteLine();
            output.WriteLine(Quoting.Printable($"{row["date"]}  {row["href"]}"));
            row["bands"]!.AsObject().ToList().ForEach(band => output.WriteLine(Quoting.Printable($"  {band.Key}  {band.Value}")));
        }

        CaveatsOf(answer).ToList().ForEach(output.WriteLine);
    }

    /// <summary>A line for each reason to doubt a report.</summary>
    internal static IEnumerable<string> CaveatsOf(JsonNode answer)
    {
        var warnings = answer.ArrayAt("rows").SelectMany(row => row.ArrayAt("warnings")).Select(code => code.ToString());
        foreach (var code in warnings.Distinct())
        {
            yield return Quoting.Printable($"Warning {code}: {QualityWarnings.Explain(code)}");
        }

        if (answer["unseen_fields"] is JsonArray { Count: > 0 } unseen)
        {
            yield return $"No scene sees these fields clear: {string.Join(' ', unseen)}";
        }

        if ((int?)answer["scenes_without_mask"] is > 0 and var count)
        {
            yield return $"Scenes over these fields that have no measured mask, and are left out: {count:N0}";
        }
    }
}
