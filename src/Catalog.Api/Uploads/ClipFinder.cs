using Catalog.Domain.Items;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Uploads;

/// <summary>
/// Keeps the clips of one acquisition apart. The first mask to arrive has the acquisition's id, and one of other ground gets
/// that id and a fingerprint of its extent.
/// </summary>
internal sealed class ClipFinder(FileStore files, SceneStore scenes, CatalogDb db)
{
    /// <summary>The id of the scene that some files belong to. Call it in the transaction that stores them.</summary>
    public async Task<string> IdForAsync(string collectionId, string id, List<SceneFile> sent, CancellationToken cancellation)
    {
        var raster = sent.Find(file => file.Role == FileRoles.Mask) ?? sent.Find(file => file.Role == FileRoles.Image);
        if (raster is null || await ExtentAsync(raster, sent, cancellation) is not { } extent)
        {
            return id;
        }

        // Every clip takes this lock first, so two that arrive together cannot both find the id free.
        var first = await scenes.LockAsync(collectionId, id, cancellation);
        var clipId = Identifiers.WithFingerprint(id, extent.Edges());
        if (await scenes.LockAsync(collectionId, clipId, cancellation) is not null)
        {
            return clipId;
        }

        // An image need not have its mask's extent, so only like is compared with like.
        var stored = first?.Mask ?? first?.Inputs(FileRoles.Image).FirstOrDefault();
        if (first is null || stored is null || stored.Role != raster.Role)
        {
            return id;
        }

        var taken = stored.IsDiscarded
            ? await ExtentOfRunsAsync(first, cancellation)
            : await ExtentAsync(stored, first.Inputs(FileRoles.MaskCompanion), cancellation);
        return RasterExtent.Differ(taken, extent) ? clipId : id;
    }

    private async Task<RasterExtent?> ExtentOfRunsAsync(Scene scene, CancellationToken cancellation)
    {
        var runs = await db.Set<StoredMask>()
            .Where(mask => mask.SceneKey == scene.Key)
            .Select(mask => new { mask.Width, mask.Height, mask.Transform })
            .SingleOrDefaultAsync(cancellation);
        return runs is not null && StoredMask.ReadTransform(runs.Transform) is { } transform
            ? RasterExtent.Of(runs.Width, runs.Height, transform)
            : null;
    }

    private async Task<RasterExtent?> ExtentAsync(SceneFile raster, IEnumerable<SceneFile> others, CancellationToken cancellation)
    {
        try
        {
            List<(SideFileKind, string)> sideFiles = [];
            foreach (var other in others.Where(file => file.Role == FileRoles.MaskCompanion))
            {
                if (SideFiles.KindOf(other.FileName) is { } kind)
                {
                    using var text = new StreamReader(await files.OpenReadAsync(other.StorageKey, cancellation));
                    sideFiles.Add((kind, await text.ReadToEndAsync(cancellation)));
                }
            }

            await using var content = new BufferedStream(await files.OpenReadAsync(raster.StorageKey, cancellation), 16 << 10);
            return RasterExtent.Of(content, sideFiles);
        }
        catch (FileNotFoundException)
        {
            // A mask that the storage has lost is mended by sending it again.
            return null;
        }
    }
}
