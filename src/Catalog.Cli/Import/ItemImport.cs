using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Import.Sending;
using Catalog.Cli.StacParquet.Reading;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Ingest;

namespace Catalog.Cli.Import;

/// <summary>
/// Imports one long run of Items, from a file or another catalog, in flat memory. It notes its place as it goes, but not beyond
/// a failure: a resumed run must meet that again to report it.
/// </summary>
internal sealed class ItemImport(
    ImportOptions options, SceneSender sender, Journal journal, ImportReport report, ConcurrentQueue<SentScene> stored,
    CancellationToken cancellation)
{
    private const int ItemsPerCheckpoint = 10_000;

    private readonly long _failuresBefore = report.Failures;

    private readonly CompanionFinder _companions = new();

    private SentScene? _last;

    /// <param name="isTemporary">The file was unpacked, so no href may point beside it.</param>
    public async Task ImportFileAsync(string path, bool isTemporary, Action<double?> progress)
    {
        // Release 1.0.0 counted lines, under a key without the last word.
        var key = Hashes.Of($"{options.Interpretation}|{ImportRun.Fingerprint(path)}|items");
        var skip = long.TryParse(journal.Find(key)?.Cursor, CultureInfo.InvariantCulture, out var reached) ? reached : 0;
        var location = LocalPaths.ToUri(path);
        report.AddUnchanged(skip);

        await foreach (var item in ItemFiles.IsParquet(path) ? ReadParquetAsync(path, skip) : ReadJsonAsync(path, skip))
        {
            await SendAsync(item.Source, item.Read, location, isTemporary);
            progress(item.Done);
            if (item.Number % ItemsPerCheckpoint == 0)
            {
                await CheckpointAsync(key, item.Number.ToString(CultureInfo.InvariantCulture));
            }
        }

        await CheckpointAsync(key, null);
    }

    public async Task ImportCatalogAsync(Uri address, Action<double?> progress)
    {
        using var downloader = new Downloader(options.Fetch);
        var key = Hashes.Of($"{options.Interpretation}|{address.AbsoluteUri}");
        var resume = journal.Find(key)?.Cursor is { } cursor ? JsonSerializer.Deserialize<StacRequest>(cursor) : null;
        long count = 0;
        var reader = new StacReader(new StacClient(downloader, Gateway.Of(options.Fetch)));
        var origins = new HashSet<string>();
        await foreach (var page in reader.ReadAsync(address, resume, since: null, cancellation))
        {
            page.TokenOrigins.Where(origins.Add).ToList().ForEach(origin => report.Warn(origin, Warnings.TokenRemoved));
            page.Failures.ToList().ForEach(failure => report.Fail(failure.Source, failure.Cause));
            foreach (var (item, location) in page.Items)
            {
                var id = Quoting.Quote(item.StringAt("id") ?? "");
                var source = location.IsFile ? location.LocalPath : $"{Downloader.Describe(location)}, {id}";
                await SendAsync(source, () => item, location, isTemporary: false);
            }

            count += page.Items.Count;
            progress(page.Matched > 0 ? Math.Min(1, (double)count / page.Matched.Value) : null);
            if (page.Next is not null)
            {
                await CheckpointAsync(key, JsonSerializer.Serialize(page.Next));
            }
        }

        await CheckpointAsync(key, null);
    }

    private async IAsyncEnumerable<ListedItem> ReadJsonAsync(string path, long skip)
    {
        await using var file = File.OpenRead(path);
        await using var content = ItemFiles.Content(file);
        long count = 0;
        await foreach (var raw in new ItemStream(content).ReadAsync(cancellation))
        {
            if (++count > skip)
            {
                var source = raw.InList ? $"{path}, feature {count} on line {raw.Line}" : $"{path}, line {raw.Line}";
                yield return new(count, source, () => Parse(raw, source), (double)file.Position / file.Length);
            }
        }

        ItemFiles.CheckGzipEnd(file);
    }

    private async IAsyncEnumerable<ListedItem> ReadParquetAsync(string path, long skip)
    {
        using var reader = new StacParquetReader(path);
        reader.Check();
        if (reader.Collection(options.Collection) is { } description)
        {
            await sender.DescribeCollectionAsync(path, description);
        }

        try
        {
            await foreach (var row in reader.ReadAsync(skip, cancellation))
            {
                var source = $"{path}, row {row.Number}";
                yield return new(row.Number, source, () => reader.ItemOf(row), (double)row.Number / reader.Count);
            }
        }
        finally
        {
            reader.Warnings.ToList().ForEach(warning => report.Warn(path, warning));
        }
    }

    /// <summary>Each Item is decoded by itself, so that one in a wrong encoding fails alone.</summary>
    private JsonObject Parse(RawItem raw, string source)
    {
        raw.CheckSize();
        return JsonText.Parse(TextDecoder.Decode(raw.Json.Span, source, options.CodePage), source) as JsonObject
            ?? throw new InputException(source, "An Item is a JSON object.");
    }

    private async Task SendAsync(string source, Func<JsonObject> read, Uri location, bool isTemporary)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var item = read();
            var assets = LocalAssets.Of(item, location, options.Fetch.Allow, _companions);
            var images = options.SkipImages ? [] : assets.Images;
            var scene = SceneUpload.Of(source, item, isTemporary ? null : location, assets.Mask, images, options);
            if (assets.Mask is null && images.Count > 0)
            {
                scene = scene with { ImageSideFiles = [.. images.SelectMany(_companions.SideFilesOf)] };
            }

            var key = scene.HasFiles ? KeyOf(scene) : null;
            if (key is not null && journal.Find(key)?.Scenes is [var earlier])
            {
                report.AddUnchanged(1);
                Remember(earlier, null);
                return;
            }

            await sender.SendAsync(scene, sent => Remember(sent, key));
        }
        catch (Exception error) when (ImportRun.IsAboutSource(error))
        {
            report.Fail(source, error);
        }
    }

    private string KeyOf(SceneUpload scene) =>
        Hashes.Of([options.Interpretation, scene.Item.ToJsonString(), .. scene.Paths.Select(ImportRun.Fingerprint)]);

    private void Remember(SentScene scene, string? key)
    {
        _last = scene;
        if (options.Wait)
        {
            stored.Enqueue(scene);
        }

        if (key is not null)
        {
            journal.Record(new(key, [scene]));
        }
    }

    /// <summary>The last scene goes with the cursor, as a witness that the service still has what came before.</summary>
    private async Task CheckpointAsync(string key, string? cursor)
    {
        await sender.FlushAsync();
        if (cursor is null || (report.Failures == _failuresBefore && _last is not null))
        {
            journal.Record(new(key, cursor is null ? [] : [_last!], cursor));
        }
    }

    /// <param name="Number">Its place in the file, from 1.</param>
    /// <param name="Read">Throws when this one Item is bad. It must be called before the next is listed.</param>
    /// <param name="Done">How much of the file has been read, from 0 to 1.</param>
    private sealed record ListedItem(long Number, string Source, Func<JsonObject> Read, double Done);
}
