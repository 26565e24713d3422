using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Fields;
using Catalog.Cli.Remote;
using Catalog.Domain.Text;

namespace Catalog.Cli.Follows;

/// <summary>Waits for a follow's run and its masks, and tells what they gave.</summary>
internal sealed class FollowOutcome(ServiceClient service, JsonNode follow, InvocationConfiguration console)
{
    /// <summary>As in the reports on gaps and cover.</summary>
    private const int ClearPercent = 90;

    private const int CoveredPercent = 50;

    /// <summary>A report has limits of its own, so a large set is asked for in parts.</summary>
    private const int FieldsAtATime = 500;

    private JsonNode _follow = follow;

    public string PortalUrl => Set is null
        ? $"{service.Http.BaseAddress}portal/"
        : $"{service.Http.BaseAddress}portal/#/fields/{Uri.EscapeDataString(Set)}";

    private string? Set => _follow.StringAt("field_set");

    private TextWriter Output => console.Output;

    /// <returns>Whether every scene was found and measured.</returns>
    public async Task<bool> WaitAndPrintAsync(string period, string timezone, CancellationToken cancellation)
    {
        await ProgressDisplay.ShowAsync(
            "Measuring", () => Count("total") - Count("pending"), console.Error, service.Time,
            progress => service.WaitUntilAsync(() => HasSettledAsync(progress, cancellation), cancellation));

        var unread = (long?)_follow["last_run"]?["failed"] ?? 0;
        (string Label, long Count)[] parts =
            [("failed", Count("failed")), ("without a mask", Count("without_mask")), ("could not be read", unread)];
        var faults = parts.Where(part => part.Count > 0).Select(part => $", {part.Count:N0} {part.Label}").ToList();
        Output.WriteLine($"Found {Count("total") + unread:N0} scenes: {Count("done"):N0} measured{string.Concat(faults)}.");
        if (Set is not null && Count("done") > 0)
        {
            await PrintClearDatesAsync(Set, period, timezone, cancellation);
        }

        FollowsCommand.ErrorsOf(_follow).ToList().ForEach(console.Error.WriteLine);
        var isWhole = faults.Count == 0 && _follow.StringAt("state") == "current";
        if (!isWhole)
        {
            console.Error.WriteLine("So some clear dates may be missing. Run this command again to try those scenes once more.");
        }

        return isWhole;
    }

    private long Count(string name) => (long)_follow["scenes"]![name]!;

    private async Task<bool> HasSettledAsync(ProgressDisplay progress, CancellationToken cancellation)
    {
        _follow = await service.RetryAsync(() => service.GetAsync($"follows/{_follow["id"]}", cancellation), cancellation);
        var state = _follow.StringAt("state");
        progress.Report(state == "searching" ? null : 1 - ((double)Count("pending") / Math.Max(1, Count("total"))));
        return state is "current" or "failed";
    }

    /// <summary>From every collection, so that following a second satellite adds to the same list.</summary>
    private async Task PrintClearDatesAsync(string set, string period, string timezone, CancellationToken cancellation)
    {
        var path = $"{FieldsCommand.PathOf(set)}/timeline?datetime={Uri.EscapeDataString(period)}"
            + $"&timezone={Uri.EscapeDataString(timezone)}";
        Output.WriteLine($"Dates ({timezone}) on which at least {ClearPercent}% of a field was clear:");
        var caveats = new HashSet<string>();
        foreach (var fields in (await FieldsCommand.ReadFieldsAsync(service, set, cancellation)).Chunk(FieldsAtATime))
        {
            var ids = string.Join(',', fields.Select(field => field["field"]));
            var timeline = await service.GetAsync($"{path}&field={ids}", cancellation);
            var looks = timeline.ArrayAt("rows").ToLookup(look => (int)look["field"]!);
            Array.ForEach(fields, field => Output.WriteLine(Describe(field, [.. looks[(int)field["field"]!]])));
            caveats.UnionWith(ReportCommand.CaveatsOf(timeline));
        }

        caveats.ToList().ForEach(Output.WriteLine);
        var name = set.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.') ? set : $"\"{set}\"";
        var zone = timezone == "UTC" ? "" : $" --timezone {timezone}";
        Output.WriteLine($"Each date's bands: catalog fields timeline {name} --clear-min {ClearPercent}{zone} --bands");
    }

    private static string Describe(JsonNode field, List<JsonNode> looks)
    {
        var dates = looks
            .Where(look => (double)look["clear_percent"]! >= ClearPercent && (double)look["covered_percent"]! >= CoveredPercent)
            .Select(look => look.StringAt("date"))
            .Distinct()
            .ToList();
        var summary = dates.Count == 0 ? "none" : string.Join(' ', dates);
        return Quoting.Printable($"  {field["name"]} ({looks.Count} {(looks.Count == 1 ? "pass" : "passes")}): {summary}");
    }
}
