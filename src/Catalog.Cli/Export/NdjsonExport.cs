using System.IO.Compression;
using Catalog.Cli.Remote;

namespace Catalog.Cli.Export;

/// <summary>Writes an Item on each line.</summary>
internal sealed class NdjsonExport(Exporter exporter, TextWriter log, TimeProvider time)
{
    /// <summary>Shows no progress, which would be drawn among the Items.</summary>
    public async Task WriteToConsoleAsync(CancellationToken cancellation)
    {
        await using var output = new BufferedStream(Console.OpenStandardOutput(), 1 << 16);
        await WriteLinesAsync(output, bar: null, cancellation);
    }

    public Task WriteAsync(string path, CancellationToken cancellation) =>
        WholeFile.WriteAsync(path, async file =>
        {
            var isGzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            await using var output = isGzip ? new GZipStream(file, CompressionLevel.Optimal) : file;
            await ProgressDisplay.ShowAsync(
                "Exporting", () => exporter.Count, log, time, bar => WriteLinesAsync(output, bar, cancellation));
        });

    private async Task WriteLinesAsync(Stream output, ProgressDisplay? bar, CancellationToken cancellation)
    {
        await foreach (var item in exporter.ReadAsync(cancellation))
        {
            await output.WriteAsync(item, cancellation);
            output.WriteByte((byte)'\n');
            bar?.Report(exporter.Done);
        }

        bar?.Report(1);
    }
}
