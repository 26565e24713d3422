using System.CommandLine;
using System.IO.Compression;
using Catalog.Cli.Remote;
using Catalog.Domain;

namespace Catalog.Cli.Export;

internal static class ExportCommand
{
    private static readonly Option<string> Collection =
        new("--collection") { Description = "The collection to export.", Required = true };

    private static readonly Option<string> Output = new("--output", "-o")
    {
        Description = "The NDJSON file, gzipped if it ends in .gz. Default: standard output.",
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
        new Command("export", "Write a collection's Items, with their measurements, as NDJSON that imports again.")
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

        var files = arguments.GetValue(Files) ? new ExportedFiles(service, path!) : null;
        var exporter = new Exporter(service, arguments.GetRequiredValue(Collection), arguments.GetValue(Search), files);
        var count = path is null
            ? await WriteToConsoleAsync(exporter, cancellation)
            : await WriteFileAsync(exporter, path, cancellation);
        await arguments.InvocationConfiguration.Error.WriteLineAsync($"{count:N0} {(count == 1 ? "scene" : "scenes")} exported.");
    }

    private static async Task<long> WriteToConsoleAsync(Exporter exporter, CancellationToken cancellation)
    {
        await using var output = new BufferedStream(Console.OpenStandardOutput(), 1 << 16);
        return await exporter.WriteAsync(output, cancellation);
    }

    private static Task<long> WriteFileAsync(Exporter exporter, string path, CancellationToken cancellation) =>
        WholeFile.WriteAsync(path, async file =>
        {
            var isGzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            await using var output = isGzip ? new GZipStream(file, CompressionLevel.Optimal) : file;
            return await exporter.WriteAsync(output, cancellation);
        });
}
