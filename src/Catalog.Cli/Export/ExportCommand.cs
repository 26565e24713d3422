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

    public static Command Create()
    {
        var command = new Command("export", "Write a collection's Items, with their measurements, as NDJSON that imports again.")
        {
            Collection, Output, Search, Files, CommonOptions.Url, CommonOptions.Data,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var path = arguments.GetValue(Output);
        if (arguments.GetValue(Files) && path is null)
        {
            throw new InputException(Files.Name, "--files needs --output, beside which the files go.");
        }

        using var service = ServiceClient.For(arguments);
        var files = arguments.GetValue(Files) ? new ExportedFiles(service, path!) : null;
        var exporter = new Exporter(service, arguments.GetRequiredValue(Collection), arguments.GetValue(Search), files);
        var count = path is null
            ? await WriteToConsoleAsync(exporter, cancellation)
            : await WriteFileAsync(exporter, path, cancellation);
        await arguments.InvocationConfiguration.Error.WriteLineAsync($"{count:N0} {(count == 1 ? "scene" : "scenes")} exported.");
        return 0;
    }

    private static async Task<long> WriteToConsoleAsync(Exporter exporter, CancellationToken cancellation)
    {
        await using var output = new BufferedStream(Console.OpenStandardOutput(), 1 << 16);
        return await exporter.WriteAsync(output, cancellation);
    }

    /// <summary>
    /// The file takes its name only when whole, so a broken export never passes for a complete one or replaces it.
    /// </summary>
    private static async Task<long> WriteFileAsync(Exporter exporter, string path, CancellationToken cancellation)
    {
        var partial = $"{path}.partial";
        try
        {
            long count;
            await using (var file = File.Create(partial, 1 << 16))
            {
                await using Stream output = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new GZipStream(file, CompressionLevel.Optimal)
                    : file;
                count = await exporter.WriteAsync(output, cancellation);
            }

            File.Move(partial, path, overwrite: true);
            return count;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Output.Name, $"{path} cannot be written: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }
}
