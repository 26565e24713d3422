using Catalog.Infrastructure;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Rasters;

namespace Catalog.Worker.Measuring.Steps;

/// <summary>Stores the mask that an Item links to, as if it had been uploaded.</summary>
internal sealed class FetchStep(MaskFetcher fetcher, FileStore files, CollectionStore collections) : IStepMethod
{
    private const string Name = "mask";

    public Step Step => Step.Fetch;

    public string Version => "1";

    public Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) => Task.FromResult("");

    public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        using var scratch = new ScratchFolder();
        await using var download = File.Create(scratch.File(Name));
        var (asset, mediaType) = await fetcher.CopyAsync(scene, download, cancellation);
        var stored = await files.SaveAsync(SceneFile.Area, download, download.Length, Name, cancellation);
        var mask = new SceneFile(Name, FileRoles.Mask, asset.FileName, mediaType, stored)
        {
            MaskFormat = asset.Format,
            MaskBand = asset.Band,
        };

        // The same file again is not measured again, so the cloud step would never come to delete it.
        return new(new Findings(), [mask])
        {
            DiscardsMask = scene.Mask is { IsDiscarded: true } measured && measured.Sha256 == mask.Sha256
                && await collections.DiscardsFetchedMasksAsync(scene.CollectionId, cancellation),
        };
    }
}
