using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Measuring.Steps;

/// <summary>Stores the mask that an Item links to, as if it had been uploaded. No other asset is ever downloaded.</summary>
internal sealed class FetchStep(RemoteMasks remoteMasks, Downloader downloader, FileStore files) : IStepMethod
{
    private const string Field = "mask";

    public Step Step => Step.Fetch;

    public string Version => "1";

    public Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) => Task.FromResult("");

    public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        var asset = remoteMasks.Choose(scene.ReadSource())
            ?? throw new InputException(
                Field,
                $"The mask is not in a place that the worker's {FetchSettings.AllowSetting} allows. "
                + "Give the workers the API's setting, then run `catalog reprocess --failed`.");
        var address = new Uri(asset.Href);
        var maxBytes = remoteMasks.Limits.MaxMaskBytes;
        using var scratch = new ScratchFolder();
        await using var download = File.Create(scratch.File("mask"));
        try
        {
            await downloader.CopyAsync(address, download, maxBytes, jsonBody: null, cancellation);
        }
        catch (IOException error)
        {
            // A full disk is an outage, and no fault of the scene.
            Disks.RequireRoom(scratch.Path, 1 << 20, "temporary folder");
            throw new InputException(Field, $"{error.Message} Reprocess the failed scenes to try again.", error);
        }

        // What is stored is served, so an href must not be a way to read whatever else lies in an allowed place.
        var head = new byte[Math.Min(FileSignature.Length, download.Length)];
        download.Position = 0;
        await download.ReadExactlyAsync(head, cancellation);
        if (MaskReader.MediaTypeOf(head) is not { } mediaType)
        {
            throw new InputException(Field, $"{Downloader.Describe(address)} is not a raster. Does its server want a login?");
        }

        download.Position = 0;
        var stored = await files.SaveAsync(SceneFile.Area, download, maxBytes, Field, cancellation);
        var mask = new SceneFile(Field, FileRoles.Mask, asset.FileName, mediaType, stored)
        {
            MaskFormat = asset.Format,
            MaskBand = asset.Band,
        };
        return new(new Findings(), [mask]);
    }
}
