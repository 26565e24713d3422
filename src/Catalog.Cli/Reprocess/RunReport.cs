using System.Text.Json.Nodes;

namespace Catalog.Cli.Reprocess;

/// <summary>A run as the service reports it, in words.</summary>
internal sealed class RunReport(JsonNode run)
{
    public const string Heading = "  RUN  STATE      SCOPE   STARTED (UTC)        PROCESSED        TOTAL      CHANGED     FAILED";

    public long Id => Count("id");

    public string State => (string)run["state"]!;

    public bool HasEnded => run["finished_at"] is not null;

    public long Processed => Count("processed");

    public long? Total => (long?)run["total"];

    /// <summary>Scenes that had failed before and failed again are no news, and do not count against the run.</summary>
    public bool Succeeded => State == "done" && Count("newly_failed") == 0;

    public string Row =>
        $"{Id,5}  {State,-9}  {run["scope"],-6}  {(DateTime)run["created_at"]!:yyyy-MM-dd HH:mm}  "
        + $"{Processed,12:N0} {Total,12:N0} {Count("changed"),12:N0} {Count("failed"),10:N0}";

    public override string ToString() => string.Join(Environment.NewLine, Lines());

    private IEnumerable<string> Lines()
    {
        if (Total is null or 0)
        {
            yield return $"Run {Id} is {State}. {(Total == 0 ? WhyEmpty() : (string?)run["error"])}".TrimEnd();
            yield break;
        }

        yield return $"Run {Id} is {State}: {Processed:N0} of {Total:N0} scenes processed.";
        yield return $"{Count("changed"),12:N0}  changed";
        yield return $"{Count("suitability_changed"),12:N0}  changed suitability";
        foreach (var change in run["suitability_changes"]!.AsArray())
        {
            yield return $"{(long)change!["scenes"]!,12:N0}    {change["from"] ?? "none"} -> {change["to"] ?? "none"}";
        }

        yield return $"{Count("recovered"),12:N0}  recovered";
        yield return $"{Count("failed"),12:N0}  failed, {Count("newly_failed"):N0} of them newly";
        if (Count("deleted") > 0)
        {
            yield return $"{Count("deleted"),12:N0}  were deleted meanwhile";
        }

        if (Count("failed") > 0)
        {
            yield return "To see why, read quality:error in /search?filter=quality:status='failed'";
        }
    }

    private string WhyEmpty() => (string?)run["scope"] switch
    {
        "stale" => "No scene that matches is stale; --all measures them anyway.",
        "failed" => "No scene that matches has failed.",
        _ => "No scene that matches has a mask or an image.",
    };

    private long Count(string name) => (long)run[name]!;
}
