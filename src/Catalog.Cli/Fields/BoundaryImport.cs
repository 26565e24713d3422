using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;

namespace Catalog.Cli.Fields;

/// <summary>The options that say how to read a boundary file, and the saving of it, for every command that takes one.</summary>
internal sealed class BoundaryImport
{
    private const int NotesShown = 50;

    private readonly Option<bool> _swapAxes = new("--swap-axes") { Description = "The file has latitude before longitude." };

    private readonly Option<bool?> _private = new("--private")
    {
        Description = "Reading the set and its reports needs a key. A replaced set stays private until --private false.",
    };

    private readonly QueryOption[] _options =
    [
        new("--crs", "crs", "EPSG:N", "The file's CRS, if it names none or a wrong one."),
        new("--encoding", "encoding", "NAME", "The encoding of its attributes, such as windows-1251."),
        new("--name-attribute", "name_attribute", "NAME", "The attribute that names each field."),
        new("--layer", "layer", "NAME", "The one layer, or file of a zip, to read."),
    ];

    private Option[] All => [_private, _swapAxes, .. _options];

    /// <summary>The file's name without its extension.</summary>
    public static string NameOf(string path) => Path.GetFileNameWithoutExtension(Path.GetFullPath(path).TrimEnd('/', '\\'));

    public void AddTo(Command command) => Array.ForEach(All, command.Add);

    /// <summary>For when there is no file to apply them to.</summary>
    public void RefuseOptions(ParseResult arguments, string reason)
    {
        if (Array.Find(All, option => arguments.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException(given.Name, $"{given.Name} goes with a boundary file, and {reason}.");
        }
    }

    public async Task SaveAsync(
        ServiceClient service, string path, string set, bool replace, ParseResult arguments, CancellationToken cancellation)
    {
        using var content = new StreamContent(new MemoryStream(LocalBoundaries.Load(path)));
        var url = FieldsCommand.PathOf(set) + QueryOption.QueryOf(_options, arguments)
            + (arguments.GetValue(_swapAxes) ? "&swap_axes=true" : "")
            + (arguments.GetValue(_private) is { } isPrivate ? $"&private={isPrivate}" : "");
        var report = await service.SendAsync(replace ? HttpMethod.Put : HttpMethod.Post, url, content, cancellation);
        PrintImport(report, arguments.InvocationConfiguration.Output);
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
        if ((bool?)report["private"] == true)
        {
            output.WriteLine("The set is private: reading it needs a key.");
        }
    }
}
