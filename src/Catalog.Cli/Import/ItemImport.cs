using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Import.Sending;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;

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

    private SentScene? _last;

    /// <param name="isTemporary">The file was unpacked, so no href may point beside it.</param>
    public async Task ImportFileAsync(string path, bool isTemporary, Action<double?> progress)
    {
        var key = Hashes.Of($"{options.Interpretation}|{ImportRun.Fingerprint(path)}");
        var skip = long.TryParse(journal.Find(key)?.Cursor, CultureInfo.InvariantCulture, out var reached) ? reached : 0;
        var location = LocalPaths.ToUri(path);
        report.AddUnchanged(skip);
        foreach (var (source, position, done, item, fault) in ItemLists.Read(path, skip, options.CodePage))
        {
            cancellation.ThrowIfCancellationRequested();
            if (item is null)
            {
                report.Fail(source, fault!);
            }
            else
            {
                await SendAsync(source, item, location, isTemporary);
            }

            progress(done);
            if (position % ItemsPerCheckpoint == 0)
            {
                await CheckpointAsync(key, position.ToString(CultureInfo.InvariantCulture));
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
        await foreach (var page in new StacReader(downloader).ReadAsync(address, resume, since: null, cancellation))
        {
            page.Failures.ToList().ForEach(failure => report.Fail(failure.Source, failure.Cause));
            foreach (var (item, location) in page.Items)
            {
                var id = Quoting.Quote(item.StringAt("id") ?? "");
                var source = location.IsFile ? location.LocalPath : $"{Downloader.Describe(location)}, {id}";
                await SendAsync(source, item, location, isTemporary: false);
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

    private async Task SendAsync(string source, JsonObject item, Uri location, bool isTemporary)
    {
        try
        {
            if (item.Member("features") is not null)
            {
                throw new InputException(source, "This is a FeatureCollection where one Item belongs.");
            }

            var assets = LocalAssets.Of(item, location, options.Fetch.Allow);
            var images = options.SkipImages ? [] : assets.Images;
            var scene = SceneUpload.Of(source, item, isTemporary ? null : location, assets.Mask, images, options);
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
            report.Fail(source, error.Message);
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
}
