using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;

namespace Catalog.Cli.Import.Sending;

/// <summary>
/// Sends scenes while the next are being read: those with files as uploads, a few at once, and the rest in batches.
/// With no collection it only checks them.
/// </summary>
internal sealed class SceneSender(
    CollectionClient? collection, ImportOptions options, ImportReport report, CancellationToken cancellation)
{
    private const int RequestsAtOnce = 4;
    private const int BatchItems = 1000;
    private const int BatchChars = 8 << 20;

    private readonly List<Task> _running = [];
    private Task _lastBatch = Task.CompletedTask;
    private List<Waiting> _batch = [];
    private int _batchChars;
    private bool _batchRestores;

    /// <param name="onStored">Called, on any thread, once the service has the scene.</param>
    public async Task SendAsync(SceneUpload scene, Action<SentScene> onStored)
    {
        Check(scene);
        WarnOf(scene);
        var sent = new SentScene(scene.Id, scene.HasFiles);
        if (collection is null)
        {
            report.AddSent();
            report.Plan(scene);
            onStored(sent);
        }
        else if (scene.HasFiles)
        {
            await StartAsync(UploadAsync(collection, scene, id => onStored(sent with { Id = id })));
        }
        else
        {
            var line = scene.Item.ToJsonString();
            _batch.Add(new(report.Shown(scene.Source), line, () => onStored(sent)));
            _batchRestores |= scene.Item["properties"].Member(QualityProperties.Status) is not null;
            if (_batch.Count >= BatchItems || (_batchChars += line.Length) >= BatchChars)
            {
                await SendBatchAsync();
            }
        }
    }

    /// <summary>Creates the collection as a source describes it. One that exists stays as it is.</summary>
    public async Task DescribeCollectionAsync(string source, JsonObject description)
    {
        try
        {
            if (collection is not null)
            {
                await collection.CreateAsync(description, cancellation);
            }
        }
        catch (ServiceException error) when (CollectionClient.IsAboutScene(error))
        {
            report.Warn(source, $"its description of the collection was left out: {error.Message.TrimEnd('.')}");
        }
    }

    /// <summary>Waits until everything so far is stored or reported.</summary>
    public async Task FlushAsync()
    {
        await SendBatchAsync();
        await Task.WhenAll(_running);
        _running.Clear();
    }

    /// <summary>Lets requests under way end after an error, so that none outlives the report or the files it reads.</summary>
    public async Task AbandonAsync() => await Task.WhenAll(_running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static byte[] HeadOf(string path)
    {
        using var file = File.OpenHandle(path);
        var head = new byte[FileSignature.Length];
        return head[..RandomAccess.Read(file, head, 0)];
    }

    /// <summary>Opens the raster that would place the scene. What cannot be opened, such as GML, is not doubted.</summary>
    private static string? WhyUnplaced(SceneUpload scene)
    {
        if (!scene.HasFiles)
        {
            return scene.Item["geometry"] is null && MaskAssets.Best(scene.Item) is null ? Warnings.NoPlace : null;
        }

        // An asset's projection fields may place its mask.
        if (MaskAssets.Best(scene.Item) is not null)
        {
            return null;
        }

        var path = scene.Mask?.Path ?? scene.Images[0];
        using var raster = RasterBands.TryOpen(path, scene.Mask?.Companions ?? scene.SideFilesOf(path));
        return raster is { Grid.IsGeoreferenced: false } ? Warnings.Of(QualityWarnings.NotGeoreferenced) : null;
    }

    /// <summary>What can be known here. An import that waits hears about places from the service.</summary>
    private void WarnOf(SceneUpload scene)
    {
        if (scene is { Mask: null, Images.Count: > 0 } && MaskAssets.Best(scene.Item) is null)
        {
            report.Warn(scene.Source, Warnings.Estimated);
        }

        if ((collection is null || !options.Wait) && WhyUnplaced(scene) is { } reason)
        {
            report.Warn(scene.Source, reason);
        }
    }

    /// <summary>The service checks again. Here it saves an upload in vain, and is all that a dry run has.</summary>
    private void Check(SceneUpload scene)
    {
        if (scene.Mask?.Format is { } format)
        {
            MaskFormats.Parse(format);
        }

        if (collection is null && scene.Mask is { } mask && MaskReader.MediaTypeOf(HeadOf(mask.Path)) is null)
        {
            throw new InputException(mask.Path, RasterFormat.IsNetCdf(HeadOf(mask.Path))
                ? $"{mask.Path} {RasterFormat.NetCdfAdvice}"
                : $"{mask.Path} is not a raster. Send a {FileSignature.RasterKinds} file.");
        }

        // The service would read a collection of Items as many, and answer for each.
        if (collection is null || scene.HasFiles || scene.Id.Length == 0 || scene.Item.StringAt("type") != "Feature")
        {
            StacItem.Read(scene.Item, options.Collection, ItemOrigin.Export);
        }
    }

    private async Task SendBatchAsync()
    {
        if (_batch.Count > 0)
        {
            // One batch at a time, so that of two Items with one id the later stands.
            await _lastBatch;
            _lastBatch = StoreAsync(collection!, _batch, _batchRestores);
            _batch = [];
            _batchChars = 0;
            _batchRestores = false;
            await StartAsync(_lastBatch);
        }
    }

    private async Task StartAsync(Task request)
    {
        _running.Add(request);
        if (_running.Count >= RequestsAtOnce)
        {
            var finished = await Task.WhenAny(_running);
            _running.Remove(finished);
            await finished;
        }
    }

    private async Task UploadAsync(CollectionClient service, SceneUpload scene, Action<string> onStored)
    {
        string id;
        try
        {
            id = await service.UploadAsync(scene, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException
            || (error is ServiceException refusal && CollectionClient.IsAboutScene(refusal)))
        {
            report.Fail(scene.Source, error);
            return;
        }

        report.AddSent();
        onStored(id);
    }

    private async Task StoreAsync(CollectionClient service, List<Waiting> batch, bool restore)
    {
        Dictionary<int, string> refused;
        try
        {
            refused = await service.StoreAsync(batch.Select(item => item.Line), restore, cancellation);
        }
        catch (ServiceException error) when (error.Field == "restore")
        {
            throw new ServiceException(
                error.Status, error.Field, $"{error.Message} Pass --no-restore to import the Items without them.");
        }

        foreach (var (index, item) in batch.Index())
        {
            if (refused.TryGetValue(index, out var cause))
            {
                report.Fail(item.Source, cause);
            }
            else
            {
                report.AddSent();
                item.OnStored();
            }
        }
    }

    private sealed record Waiting(string Source, string Line, Action OnStored);
}
