using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Cli.StacParquet;
using Catalog.Cli.StacParquet.Writing;
using Catalog.Domain.Text;

namespace Catalog.Cli.Export;

/// <summary>
/// Writes stac-geoparquet. Its columns are known only once the last Item has been seen, so the Items wait in a compressed file
/// beside the output. Asking the service twice could meet an Item that has changed.
/// </summary>
internal sealed class ParquetExport(Exporter exporter, TextWriter log, TimeProvider time)
{
    private readonly ItemShape _shape = new();
    private long _written;

    public Task WriteAsync(string path, JsonNode collection, CancellationToken cancellation) =>
        WholeFile.WriteAsync(path, async output =>
        {
            await using var spool = File.Create($"{path}.items.partial", 1 << 16, FileOptions.DeleteOnClose);
            await ProgressDisplay.ShowAsync(
                "Reading", () => exporter.Count, log, time, bar => SpoolAsync(spool, bar, cancellation));

            var writer = new StacParquetWriter(_shape);
            await ProgressDisplay.ShowAsync(
                "Writing", () => _written, log, time,
                bar => writer.WriteAsync(Unspool(spool, bar), collection, output, cancellation));
            WarnOfHidden(writer.Exact);
            WarnOfUnplaced();
        });

    private async Task SpoolAsync(FileStream spool, ProgressDisplay bar, CancellationToken cancellation)
    {
        await using var packed = new BrotliStream(spool, CompressionLevel.Fastest, leaveOpen: true);
        await using var items = new BinaryWriter(new BufferedStream(packed, 1 << 20));
        await foreach (var json in exporter.ReadAsync(cancellation))
        {
            using var item = JsonDocument.Parse(json);
            _shape.Add(item.RootElement);
            items.Write(json.Length);
            items.Write(json);
            bar.Report(exporter.Done);
        }

        bar.Report(1);
    }

    private IEnumerable<JsonElement> Unspool(FileStream spool, ProgressDisplay bar)
    {
        spool.Position = 0;
        using var items = new BinaryReader(new BrotliStream(spool, CompressionMode.Decompress, leaveOpen: true));
        while (_written < _shape.Count)
        {
            using var item = JsonDocument.Parse(items.ReadBytes(items.ReadInt32()));
            yield return item.RootElement;
            bar.Report((double)++_written / _shape.Count);
        }
    }

    /// <summary>An empty polygon with a box of NaN would get past that library, but as a wrong Item.</summary>
    private void WarnOfUnplaced()
    {
        if (_shape.WithoutGeometry > 0)
        {
            log.WriteLine(
                $"Warning, scenes with no geometry ({_shape.WithoutGeometry:N0}). Theirs is null, on which Python's "
                + "stac-geoparquet 0.8 fails. To leave them out, add: --search 'filter=geometry IS NOT NULL'");
        }
    }

    private void WarnOfHidden(ExactValues exact)
    {
        if (exact.Hidden == 0)
        {
            return;
        }

        log.WriteLine(
            $"Warning, values that fit no column ({exact.Hidden:N0}). They are kept in the column {ExactValues.Column}, "
            + "where catalog import finds them and other programs do not:");
        foreach (var (path, count) in exact.HiddenByPath)
        {
            log.WriteLine($"  {Quoting.Printable(path)} ({count:N0})");
        }

        if (exact.Hidden - exact.HiddenByPath.Values.Sum() is > 0 and var others)
        {
            log.WriteLine($"  and {others:N0} more");
        }
    }
}
