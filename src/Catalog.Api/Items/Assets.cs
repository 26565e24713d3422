using Catalog.Domain;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Items;

/// <summary>Serves what lies behind our assets: a stored file, or a drawing.</summary>
internal static class Assets
{
    public static async Task<FileStreamHttpResult> GetAsync(
        string collectionId, string itemId, string name, HttpResponse response, CatalogDb db, FileStore files,
        AssetPainter painter)
    {
        var cancellation = response.HttpContext.RequestAborted;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-cache";
        if (await PlacementFile.FindAsync(db, collectionId, itemId, name, cancellation) is { } placement)
        {
            return Serve(placement, name);
        }

        var scene = await db.Scenes.AsNoTracking()
            .Where(scene => scene.CollectionId == collectionId && scene.Id == itemId)
            .Select(scene => new { scene.Key, File = scene.Files.FirstOrDefault(file => file.Name == name && !file.IsDiscarded) })
            .SingleOrDefaultAsync(cancellation);
        if (scene?.File is { } stored)
        {
            return await ServeAsync(stored, files, cancellation);
        }

        return scene is not null && await painter.DrawAsync(db, scene.Key, name, cancellation) is { } drawing
            ? Serve(drawing, downloadAs: name == DrawnAsset.Classes.Name ? $"{itemId}_{name}.tif" : null)
            : throw new NotFoundException("name", $"Item '{itemId}' in collection '{collectionId}' has no file '{name}'.");
    }

    private static async Task<FileStreamHttpResult> ServeAsync(SceneFile file, FileStore files, CancellationToken cancellation)
    {
        try
        {
            // Uploads are served as downloads, so that a browser never runs one as a page of ours.
            var downloadAs = file.Role is FileRoles.Overview or FileRoles.Thumbnail ? null : file.FileName;
            return Serve(await files.OpenReadAsync(file.StorageKey, cancellation), file.MediaType, downloadAs, file.Sha256);
        }
        catch (FileNotFoundException)
        {
            throw new NotFoundException("name", $"The file '{file.Name}' is missing from the storage.");
        }
    }

    private static FileStreamHttpResult Serve(Drawing drawing, string? downloadAs) =>
        Serve(new MemoryStream(drawing.Content), drawing.MediaType, downloadAs, drawing.Version);

    private static FileStreamHttpResult Serve(Stream content, string mediaType, string? downloadAs, string version) =>
        TypedResults.Stream(
            content, mediaType, downloadAs, entityTag: new EntityTagHeaderValue($"\"{version}\""), enableRangeProcessing: true);
}
