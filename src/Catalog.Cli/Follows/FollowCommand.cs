using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Text.Json;
using Catalog.Cli.Fields;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Sources;

namespace Catalog.Cli.Follows;

internal sealed class FollowCommand
{
    private static readonly JsonSerializerOptions ApiNames = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    private readonly Argument<string> _target = new("SOURCE/COLLECTION")
    {
        Description = "A saved source or a preset, and one of its collections, such as earth-search/sentinel-2-l2a.",
    };

    private readonly Option<string?> _fields = Text("--fields", "FILE|SET", "A boundary file, or a set that is saved already.");
    private readonly Option<string?> _bbox = Text("--bbox", "W,S,E,N", "An area in degrees, in place of fields.");
    private readonly Option<string?> _since = Text("--since", "DATE", "The first day, such as 2025-03-01.");
    private readonly Option<string?> _until = Text("--until", "DATE", "The last day. Default: none.");
    private readonly Option<string?> _collection =
        Text("--collection", "C", "Where the scenes go. Default: the source's name for it.");
    private readonly Option<string?> _every = Text("--every", "INTERVAL", "How often to look for new scenes. Default: 6h.");
    private readonly Option<string?> _timezone = Text("--timezone", "ZONE", "The zone of all dates. Default: UTC.");
    private readonly Option<bool> _wait = new("--wait") { Description = "Show progress, then each field's clear dates." };
    private readonly BoundaryImport _import = new();

    public static Command Create() => new FollowCommand().Build();

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static double[] ReadBbox(string text)
    {
        var edges = text.Trim('[', ']', ' ').Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
            .Select(edge => double.TryParse(edge, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) ? n : double.NaN)
            .ToArray();
        return edges.Length == 4 && Array.TrueForAll(edges, double.IsFinite)
            ? edges
            : throw new InputException("--bbox", $"--bbox is four numbers, as in 14.9,45.8,15,46, not {Quoting.Quote(text)}.");
    }

    /// <summary>A bare date stays one, so that as an end it means its whole day.</summary>
    private static string? ReadDate(string? text, string option)
    {
        if (text is null)
        {
            return null;
        }

        var instant = Instants.Format(Instants.Parse(text, option));
        return Instants.IsDateOnly(text) ? instant[..10] : instant;
    }

    private Command Build()
    {
        _since.Required = true;
        var command = new Command("follow", "Measure a public catalog's scenes over your fields, and keep them current.")
        {
            _target, _fields, _bbox, _since, _until, _collection, _every, _timezone, _wait,
        };
        _import.AddTo(command);
        return command.Calling(RunAsync);
    }

    private async Task<int> RunAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var console = arguments.InvocationConfiguration;
        var request = RequestOf(arguments);
        request.Check();
        var period = $"{request.Since}/{request.Until ?? ".."}";
        var calendar = new ReportCalendar(arguments.GetValue(_timezone), period);

        // A morning pass over New Zealand falls on the UTC day before.
        var (from, to) = calendar.PeriodToSearch;
        request = request with { Since = Instants.Format(from!.Value), Until = to is null ? null : Instants.Format(to.Value) };
        if (request.FieldSet is { } fields)
        {
            await CheckSourceAsync(service, request.Source!, cancellation);
            request = request with { FieldSet = await SaveFieldsAsync(service, fields, arguments, cancellation) };
        }
        else
        {
            _import.RefuseOptions(arguments, "--bbox has none");
        }

        var follow = await service.PostAsync("follows", JsonSerializer.SerializeToNode(request, ApiNames)!, cancellation);
        follow.ArrayAt("warnings").ToList().ForEach(warning => console.Error.WriteLine($"Warning: {warning}"));
        console.Output.WriteLine(Quoting.Printable(
            $"Following {follow["source"]}/{follow["source_collection"]} into the collection '{follow["collection"]}', "
            + $"every {Intervals.Format((int)follow["every_minutes"]!)}."));

        var outcome = new FollowOutcome(service, follow, console);
        var isWhole = !arguments.GetValue(_wait) || await outcome.WaitAndPrintAsync(period, calendar.Zone, cancellation);
        console.Output.WriteLine($"Portal: {outcome.PortalUrl}");
        return isWhole ? 0 : 1;
    }

    private FollowRequest RequestOf(ParseResult arguments)
    {
        if (arguments.GetRequiredValue(_target).Split('/', 2) is not [[_, ..] source, [not '/', ..] collection])
        {
            throw new InputException(
                _target.Name,
                "Name a source and a collection, such as earth-search/sentinel-2-l2a. `catalog sources presets` lists them, "
                + "and `catalog sources add` saves any other STAC API under a name.");
        }

        var bbox = arguments.GetValue(_bbox);
        if ((bbox is null) == (arguments.GetValue(_fields) is null))
        {
            throw new InputException(_fields.Name, "Say where to look: give either --fields or --bbox.");
        }

        return new FollowRequest(source, collection)
        {
            FieldSet = arguments.GetValue(_fields),
            Bbox = bbox is null ? null : ReadBbox(bbox),
            Since = ReadDate(arguments.GetValue(_since), _since.Name),
            Until = ReadDate(arguments.GetValue(_until), _until.Name),
            Collection = arguments.GetValue(_collection),
            EveryMinutes = Intervals.MinutesOf(arguments.GetValue(_every) ?? "6h"),
        };
    }

    /// <summary>So that a mistyped source, or a key that may not follow, leaves the saved fields alone.</summary>
    private static async Task CheckSourceAsync(ServiceClient service, string name, CancellationToken cancellation)
    {
        try
        {
            await service.GetAsync($"sources/{Uri.EscapeDataString(name)}", cancellation);
        }
        catch (ServiceException refusal) when (refusal.Status == HttpStatusCode.NotFound && Presets.Named(name) is not null)
        {
            // Following it will save it.
        }
    }

    private async Task<string> SaveFieldsAsync(
        ServiceClient service, string fields, ParseResult arguments, CancellationToken cancellation)
    {
        var saved = (await service.GetAsync("fields", cancellation)).ArrayAt("field_sets").Select(set => set.StringAt("id"));

        // A folder may well be called like a set, and hold anything.
        if (!File.Exists(fields) && saved.Contains(fields))
        {
            _import.RefuseOptions(arguments, $"'{fields}' is a saved set");
            return fields;
        }

        if (!Path.Exists(fields))
        {
            throw new InputException(_fields.Name, $"{Quoting.Quote(fields)} is neither a file nor a saved field set.");
        }

        var name = BoundaryImport.NameOf(fields);
        var isReplaced = saved.Contains(name);
        await _import.SaveAsync(service, fields, name, replace: true, arguments, cancellation);
        if (isReplaced)
        {
            arguments.InvocationConfiguration.Output.WriteLine("They replace the fields that had that name.");
        }

        return name;
    }
}
