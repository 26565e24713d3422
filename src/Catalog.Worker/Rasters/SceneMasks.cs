using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Rasters;

/// <summary>Decodes a stored scene's mask.</summary>
internal sealed class SceneMasks(FileStore files)
{
    public async Task<DecodedMask> ReadAsync(Scene scene, CancellationToken cancellation)
    {
        var mask = scene.Mask ?? throw new InputException("mask", "The scene has no mask.");

        // Only the sender's footprint can stand for the valid area: ours was derived from an earlier mask.
        var item = scene.ReadSource();
        var footprint = item["geometry"] is { } geometry
            ? Footprints.Normalize(GeoJson.Read(JsonSerializer.SerializeToElement(geometry), "geometry"))
            : null;
        using var file = await files.LocalCopyAsync(mask.StorageKey, cancellation);
        List<LocalFile> copies = [];
        try
        {
            List<NamedFile> companions = [];
            foreach (var companion in scene.Inputs(FileRoles.MaskCompanion))
            {
                copies.Add(await files.LocalCopyAsync(companion.StorageKey, cancellation));
                companions.Add(new(copies[^1].Path, companion.FileName));
            }

            return MaskReader.Read(
                file.Path, mask.FileName, mask.MaskFormat, footprint, scene.Id, item, mask.MaskBand, companions);
        }
        finally
        {
            copies.ForEach(copy => copy.Dispose());
        }
    }
}
