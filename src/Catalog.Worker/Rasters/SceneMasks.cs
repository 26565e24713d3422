using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Rasters;

/// <summary>Decodes a stored scene's mask.</summary>
internal sealed class SceneMasks(FileStore files, MaskFetcher fetcher)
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
            await using (var download = File.Create(scratch.File("mask")))
            {
                await fetcher.CopyAsync(scene, download, cancellation);
            }

            return await DecodeAsync(scene, mask, scratch.File("mask"), cancellation);
        }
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
