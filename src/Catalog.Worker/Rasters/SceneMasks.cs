using System.Security.Cryptography;
using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Rasters;

/// <summary>Decodes a stored scene's mask.</summary>
internal sealed class SceneMasks(FileStore files, MaskFetcher fetcher, SceneStore scenes)
{
    public async Task<DecodedMask> ReadAsync(Scene scene, CancellationToken cancellation)
    {
        var mask = scene.Mask ?? throw new InputException("mask", "The scene has no mask.");
        try
        {
            using var file = await files.LocalCopyAsync(mask.StorageKey, cancellation);
            return await DecodeAsync(scene, mask, file.Path, cancellation);
        }
        catch (FileNotFoundException) when (!scene.HasUploadedMask)
        {
            // Its collection does not keep fetched masks.
            using var scratch = new ScratchFolder();
            var path = scratch.File("mask");
            if (await FetchAgainAsync(scene, path, cancellation) == mask.Sha256)
            {
                return await DecodeAsync(scene, mask, path, cancellation);
            }

            await scenes.WriteAsync(() => RestartFetchAsync(scene.Key, mask, cancellation));
            throw new InputException("mask", "The provider has changed the mask. The scene will be measured from the new one.");
        }
    }

    /// <returns>The file's SHA-256.</returns>
    private async Task<string> FetchAgainAsync(Scene scene, string path, CancellationToken cancellation)
    {
        const string NotStored = "The fetched mask is no longer stored, and";
        if (Step.Fetch.MeasurementOf(scene) is null)
        {
            throw new InputException("mask", $"{NotStored} the Item no longer links to it. Link to it again, or upload it.");
        }

        await using var download = File.Create(path);
        try
        {
            await fetcher.CopyAsync(scene, download, cancellation);
        }
        catch (InputException error)
        {
            throw new InputException("mask", $"{NotStored} could not be fetched again. {error.Message}", error);
        }

        return Convert.ToHexStringLower(await SHA256.HashDataAsync(download, cancellation));
    }

    /// <summary>Another file is a new input, with a name and a format of its own, for every step that reads the mask.</summary>
    private async Task<Scene?> RestartFetchAsync(long sceneKey, SceneFile outdated, CancellationToken cancellation)
    {
        var scene = await scenes.LockAsync(sceneKey, cancellation);
        if (scene?.Mask?.StorageKey != outdated.StorageKey
            || Step.Fetch.MeasurementOf(scene) is not { State: not SceneStatus.Pending } fetch)
        {
            return null;
        }

        fetch.IsRetryAsked = true;
        return await scenes.SaveAsync(scene, cancellation);
    }

    private async Task<DecodedMask> DecodeAsync(Scene scene, SceneFile mask, string path, CancellationToken cancellation)
    {
        // Only the sender's footprint can stand for the valid area: ours was derived from an earlier mask.
        var item = scene.ReadSource();
        var footprint = item["geometry"] is { } geometry
            ? Footprints.Normalize(GeoJson.Read(JsonSerializer.SerializeToElement(geometry), "geometry"))
            : null;
        List<LocalFile> copies = [];
        try
        {
            List<NamedFile> companions = [];
            foreach (var companion in scene.Inputs(FileRoles.MaskCompanion))
            {
                copies.Add(await files.LocalCopyAsync(companion.StorageKey, cancellation));
                companions.Add(new(copies[^1].Path, companion.FileName));
            }

            return MaskReader.Read(path, mask.FileName, mask.MaskFormat, footprint, scene.Id, item, mask.MaskBand, companions);
        }
        finally
        {
            copies.ForEach(copy => copy.Dispose());
        }
    }
}
