using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;

namespace Catalog.Cli.Fields;

internal static class FieldsCommand
{
    private const int NotesShown = 50;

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
        var swapAxes = new Option<bool>("--swap-axes") { Description = "The file has latitude before longitude." };
        QueryOption[] options =
        [
            new("--crs", "crs", "EPSG:N", "The file's CRS, if it names none or a wrong one."),
            new("--encoding", "encoding", "NAME", "The encoding of its attributes, such as windows-1251."),
            new("--name-attribute", "name_attribute", "NAME", "The attribute that names each field."),
            new("--layer", "layer", "NAME", "The one layer, or file of a zip, to read."),
        ];
        var command = new Command("import", "Save the fields of a boundary file as a set.") { file, set, replace, swapAxes };
        Array.ForEach(options, command.Add);
        return command.Calling(async (service, arguments, cancellation) =>
        {
            var path = arguments.GetRequiredValue(file);
            using var content = new StreamContent(new MemoryStream(LocalBoundaries.Load(path)));
            var name = arguments.GetValue(set) ?? Path.GetFileNameWithoutExtension(Path.GetFullPath(path).TrimEnd('/', '\\'));
            var method = arguments.GetValue(replace) ? HttpMethod.Put : HttpMethod.Post;
            var url = PathOf(name) + QueryOption.QueryOf(options, arguments)
                + (arguments.GetValue(swapAxes) ? "&swap_axes=true" : "");
            PrintImport(await service.SendAsync(method, url, content, cancellation), arguments.InvocationConfiguration.Output);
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

    private static async Task<List<JsonNode>> ReadFieldsAsync(ServiceClient service, string set, CancellationToken cancellation)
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

    private static void PrintImport(JsonNode report, TextWriter output)
    {
        var notes = report.ArrayAt("notes").ToList();
        foreach (var note in notes.OrderBy(note => note.StringAt("kind"), StringComparer.Ordinal).Take(NotesShown))
        {
            var field = note["field"] is { } id ? $" field {id}" : "";
            output.WriteLine(Quoting.Printable($"{note["kind"]}{field}: {note["message"]}"));
        }

        if (notes.Count > NotesShown)
        {
            var totals = notes.CountBy(note => $"{note["kind"]}").Select(kind => $"{kind.Value:N0} {kind.Key}");
            output.WriteLine($"In all: {string.Join(", ", totals)}.");
        }

        var (count, box) = ((int)report["field_count"]!, report.ArrayAt("bbox").Select(degrees => (double)degrees).ToArray());
        output.WriteLine(
            $"Saved {count:N0} {(count == 1 ? "field" : "fields")} of {(double)report["hectares"]!:N1} ha as '{report["id"]}', "
            + $"at longitude {box[0]:F2} to {box[2]:F2} and latitude {box[1]:F2} to {box[3]:F2}.");
    }
}
