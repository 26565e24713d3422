using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Fields;
using Catalog.Cli.Remote;
using Catalog.Domain.Text;

namespace Catalog.Cli.Follows;

internal static class FollowsCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "As `catalog follows list` shows it." };
        return new Command("follows", "See and stop what `catalog follow` has started.")
        {
            new Command("list", "List the follows, with their last run and errors.").Calling(ListAsync),
            new Command("delete", "Stop a follow. Its scenes stay.") { id }.Calling((service, arguments, cancellation) =>
                service.SendAsync(
                    HttpMethod.Delete, $"follows/{Uri.EscapeDataString(arguments.GetRequiredValue(id))}", null, cancellation)),
        };
    }

    /// <summary>What went wrong in the last run, and with the first few masks.</summary>
    internal static IEnumerable<string> ErrorsOf(JsonNode follow) => follow["last_run"].ArrayAt("errors")
        .Concat(follow.ArrayAt("mask_errors"))
        .Select(error => Quoting.Printable(error.ToString()));

    private static async Task ListAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var output = arguments.InvocationConfiguration.Output;
        var follows = (await service.GetAsync("follows", cancellation)).ArrayAt("follows").ToList();
        TextTable.Write(output, follows.ConvertAll(RowOf));
        foreach (var follow in follows)
        {
            ErrorsOf(follow).ToList().ForEach(error => output.WriteLine($"{follow["id"]}: {error}"));
        }
    }

    private static JsonNode RowOf(JsonNode follow) => new JsonObject
    {
        ["id"] = follow.StringAt("id"),
        ["source"] = $"{follow["source"]}/{follow["source_collection"]}",
        ["area"] = follow.StringAt("field_set") ?? string.Join(',', follow.ArrayAt("bbox")),
        ["since"] = follow.StringAt("since")![..10],
        ["every"] = Intervals.Format((int)follow["every_minutes"]!),
        ["state"] = follow.StringAt("state"),
        ["scenes"] = (long)follow["scenes"]!["total"]!,
        ["failed"] = (long)follow["scenes"]!["failed"]!,
        ["last_run"] = follow["last_run"].StringAt("started_at")?[..16].Replace('T', ' '),
    };
}
