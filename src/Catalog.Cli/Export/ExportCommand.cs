using System.CommandLine;
using Catalog.Cli.Remote;
using Catalog.Cli.StacParquet;
using Catalog.Domain;

namespace Catalog.Cli.Export;

internal static class ExportCommand
{
    private static readonly Option<string> Collection =
        new("--collection") { Description = "The collection to export.", Required = true };

    private static readonly Option<string> Output = new("--output", "-o")
    {
        Description = "NDJSON, gzipped if it ends in .gz, or stac-geoparquet if in .parquet. Default: standard output.",
    };

    private static readonly Option<string> Search = new("--search")
    {
        Description = "Only the scenes that match these search parameters, such as \"p_max=15&datetime=2024-05-01/..\".",
    };

    private static readonly Option<bool> Files = new("--files")
    {
        Description = "Copy stored masks and images beside the output, so that the export stands without this service.",
    };

    public static Command Create() =>
        new Command("export", "Write a collection's Items, with their measurements, as a file that imports again.")
        {
            Collection, Output, Search, Files,
        }.Calling(RunAsync);

    private static async Task RunAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var path = arguments.GetValue(Output);
        if (arguments.GetValue(Files) && path is null)
        {
            throw new InputException(Files.Name, "--files needs --output, beside which the files go.");
        }

        if (path?.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) == true && ItemLayout.IsFileName(path[..^3]))
        {
            throw new InputException(Output.Name, "Parquet is compressed already. Leave the .gz off --output.");
        }

        var files = arguments.GetValue(Files) ? new ExportedFiles(service, path!) : null;
        var exporter = new Exporter(service, arguments.GetRequiredValue(Collection), arguments.GetValue(Search), files);
        var log = arguments.InvocationConfiguration.Error;
        var collection = await exporter.GetCollectionAsync(cancellation);
        if (path is null)
        {
            await new NdjsonExport(exporter, log, service.Time).WriteToConsoleAsync(cancellation);
        }
        else if (ItemLayout.IsFileName(path))
        {
            await new ParquetExport(exporter, log, service.Time).WriteAsync(path, collection, cancellation);
        }
        else
        {
            await new NdjsonExport(exporter, log, service.Time).WriteAsync(path, cancellation);
        }

        await log.WriteLineAsync($"{exporter.Count:N0} {(exporter.Count == 1 ? "scene" : "scenes")} exported.");
    }
}
