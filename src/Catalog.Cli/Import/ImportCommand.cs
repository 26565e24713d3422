using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

internal static class ImportCommand
{
    private static readonly Argument<string> Source = new("SOURCE")
    {
        Description = "A folder, a zip or tar archive, NetCDF, a CSV or .xlsx manifest, NDJSON, stac-geoparquet, "
            + "a static STAC catalog, or the URL of a STAC API.",
    };

    private static readonly Option<string> Collection = new("--collection")
    {
        Description = "The collection to fill. It is created if need be.",
        Required = true,
    };

    private static readonly Option<bool> Wait =
        new("--wait") { Description = "Wait for the measurements, and report their failures and warnings." };

    private static readonly Option<bool> DryRun =
        new("--dry-run") { Description = "Read and check everything, and send nothing." };

    private static readonly Option<bool> Force = new("--force") { Description = "Send again what earlier runs have sent." };

    private static readonly Option<bool> NoImages =
        new("--no-images") { Description = "Send masks and metadata, but no imagery." };

    private static readonly Option<bool> NoRestore =
        new("--no-restore") { Description = "Drop the measured values of exported Items." };

    private static readonly Option<string> MaskFormat =
        new("--mask-format") { Description = "The format of masks whose names do not tell." };

    private static readonly Option<string> MaskBand = new("--mask-band")
    {
        Description = "The mask's band in a stack, or its variable in NetCDF, by number or name, when names do not tell.",
        HelpName = "band",
    };

    private static readonly Option<string> Encoding =
        new("--encoding") { Description = "The code page of text that is not Unicode, such as windows-1252." };

    private static readonly Option<string> Report =
        new("--report") { Description = "Write each skipped file, warning and failure here, as NDJSON." };

    private static readonly Option<string> Dates =
        new Option<string>("--date-order") { Description = "How a manifest or a name means 01-02-2024." }
            .AcceptOnlyFromAmong("dmy", "mdy");

    private static readonly Option<string> Every = new("--every")
    {
        Description = "Have the service read this URL now and then at this interval, such as 30m, 6h or 1d.",
    };

    private static readonly Option<int?> Lookback = new("--lookback-days")
    {
        Description = "With --every: ask only for scenes acquired since this many days before the last full read.",
    };

    public static Command Create() =>
        new Command("import", "Load scenes into a running service. Safe to repeat, and resumes where it stopped.")
        {
            Source, Collection, Wait, DryRun, Force, NoImages, NoRestore, MaskFormat, MaskBand, Encoding, Dates, Report,
            Every, Lookback,
        }.Calling(RunAsync);

    private static async Task<int> RunAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var (output, log) = (arguments.InvocationConfiguration.Output, arguments.InvocationConfiguration.Error);
        var options = OptionsOf(arguments);
        if (arguments.GetValue(Every) is { } interval)
        {
            var request = Schedule(options, interval, arguments.GetValue(Lookback));
            var harvest = await service.PostAsync("harvests", request, cancellation);
            await output.WriteLineAsync(
                $"Scheduled. Follow it, or delete it, at {service.Http.BaseAddress}harvests/{harvest["id"]}");
            return 0;
        }

        if (arguments.GetValue(Lookback) is not null)
        {
            throw new InputException(
                Lookback.Name, "--lookback-days goes with --every. For one import, put datetime= in the URL.");
        }

        return await new Importer(options, service, StateFolder(arguments.Settings()), output, log).RunAsync(cancellation);
    }

    private static ImportOptions OptionsOf(ParseResult arguments)
    {
        var format = arguments.GetValue(MaskFormat);
        return new ImportOptions(arguments.GetRequiredValue(Source), arguments.GetRequiredValue(Collection))
        {
            Wait = arguments.GetValue(Wait),
            DryRun = arguments.GetValue(DryRun),
            Force = arguments.GetValue(Force),
            SkipImages = arguments.GetValue(NoImages),
            Restore = !arguments.GetValue(NoRestore),
            MaskFormat = format is null ? null : MaskFormats.Parse(format).Name,
            MaskBand = arguments.GetValue(MaskBand)?.Trim() is { Length: > 0 } band ? band : null,
            CodePage = arguments.GetValue(Encoding) is { } name ? TextDecoder.CodePage(name, Encoding.Name) : null,
            DateOrder = arguments.GetValue(Dates) switch
            {
                "dmy" => DateOrder.DayFirst,
                "mdy" => DateOrder.MonthFirst,
                _ => DateOrder.Unknown,
            },
            ReportPath = arguments.GetValue(Report),
            Fetch = FetchSettings.From(arguments.Settings()),
        };
    }

    private static JsonObject Schedule(ImportOptions options, string interval, int? lookbackDays)
    {
        if (options.Address is null || options.DryRun || options.Wait)
        {
            throw new InputException(
                Every.Name, "--every takes the URL of a STAC API or catalog, and neither --dry-run nor --wait.");
        }

        return new JsonObject
        {
            ["url"] = options.Address.AbsoluteUri,
            ["collection"] = options.Collection,
            ["every_minutes"] = Intervals.MinutesOf(interval),
            ["lookback_days"] = lookbackDays,
        };
    }

    /// <summary>Null where the data folder is not ours to write. An import still runs, and only cannot resume.</summary>
    private static string? StateFolder(Settings settings)
    {
        try
        {
            var folder = Directory.CreateDirectory(Path.Combine(new DataFolder(settings).Root, "imports")).FullName;
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
