using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Geo;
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
        return MaskReader.Read(file.Path, mask.FileName, mask.MaskFormat, footprint, hint: scene.Id, item);
    }
}
