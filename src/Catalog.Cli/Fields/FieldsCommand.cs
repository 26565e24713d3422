using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;

namespace Catalog.Cli.Fields;

internal static class FieldsCommand
{
    public static Command Create() => new("fields", "Save field boundaries, and see when the fields were clear.")
    {
        Import(),
        List(),
        ReportCommand.Create("timeline", "Every pass over each field, with its clear, cloud, shadow and snow shares."),
        ReportCommand.Create("best", "The clearest scene of each week or month."),
        ReportCommand.Create("gaps", "The longest time without a clear look."),
        ReportCommand.Create("cover", "The fewest scenes that see every field clear."),
        Delete(),
    };

    private static Command Import()
    {
        var file = new Argument<string>("FILE") { Description = $"{BoundaryFile.Kinds}: a file, a zip or a folder." };
        var set = new Option<string?>("--set")
        {
            Description = "The name to save the fields under. Default: the file's.",
            HelpName = "NAME",
        };
        var replace = new Option<bool>("--replace") { Description = "Replace the set if it exists." };
        var import = new BoundaryImport();
        var command = new Command("import", "Save the fields of a boundary file as a set.") { file, set, replace };
        import.AddTo(command);
        return command.Calling((service, arguments, cancellation) =>
        {
            var path = arguments.GetRequiredValue(file);
            var name = arguments.GetValue(set) ?? BoundaryImport.NameOf(path);
            return import.SaveAsync(service, path, name, arguments.GetValue(replace), arguments, cancellation);
        });
    }

    private static Command List()
    {
        var set = new Argument<string?>("SET")
        {
            Description = "List this set's fields, not the sets.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("list", "List the saved sets, or the fields of one.") { set };
        return command.Calling(async (service, arguments, cancellation) =>
        {
            var rows = arguments.GetValue(set) is { } name
                ? await ReadFieldsAsync(service, name, cancellation)
                : [.. (await service.GetAsync("fields", cancellation)).ArrayAt("field_sets")];
            TextTable.Write(arguments.InvocationConfiguration.Output, rows, "bbox", "links", "attributes");
        });
    }

    private static Command Delete()
    {
        var set = new Argument<string>("SET");
        return new Command("delete", "Delete a saved set.") { set }.Calling((service, arguments, cancellation) =>
            service.SendAsync(HttpMethod.Delete, PathOf(arguments.GetRequiredValue(set)), null, cancellation));
    }

    internal static string PathOf(string set) => $"fields/{Uri.EscapeDataString(Domain.Items.Identifiers.Check(set, "set"))}";

    internal static async Task<List<JsonNode>> ReadFieldsAsync(ServiceClient service, string set, CancellationToken cancellation)
    {
        var rows = new List<JsonNode>();
        for (var more = true; more;)
        {
            var page = await service.GetAsync($"{PathOf(set)}?after={rows.LastOrDefault()?["field"] ?? 0}", cancellation);
            foreach (var feature in page.ArrayAt("features"))
            {
                var row = feature["properties"]!.AsObject();
                row.Insert(0, "field", feature["id"]!.DeepClone());
                rows.Add(row);
            }

            more = page.ArrayAt("links").Any(link => link.StringAt("rel") == "next");
        }

        return rows;
    }
}
