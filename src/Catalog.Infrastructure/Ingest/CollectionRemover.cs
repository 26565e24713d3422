using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Ingest;

/// <summary>
/// Deletes a collection of any size, in short transactions. It is marked first, so that a worker finishes what a request began
/// even if the client or the API goes away.
/// </summary>
internal sealed class CollectionRemover(CatalogDb db, FileStore files)
{
    private const int ScenesAtATime = 1_000;

    /// <summary>An archive's files are too many to delete while a client waits. The sweep removes the rest.</summary>
    private const int MostFiles = 2_000;

    public async Task RemoveAsync(string id, CancellationToken cancellation)
    {
        await db.Collections.Where(collection => collection.Id == id)
            .ExecuteUpdateAsync(row => row.SetProperty(collection => collection.IsBeingDeleted, true), cancellation);
        await FinishAsync(id, cancellation);
    }

    public async Task FinishAllAsync(CancellationToken cancellation)
    {
        var marked = db.Collections.Where(collection => collection.IsBeingDeleted).Select(collection => collection.Id);
        foreach (var id in await marked.ToListAsync(cancellation))
        {
            await FinishAsync(id, cancellation);
        }
    }

    /// <summary>
    /// Several processes may be at it. Every statement checks the mark, so one that lags behind cannot touch a new collection
    /// of the same name.
    /// </summary>
    private async Task FinishAsync(string id, CancellationToken cancellation)
    {
        var marked = db.Collections.Where(collection => collection.Id == id && collection.IsBeingDeleted);
        var keys = await db.Scenes.Where(scene => scene.CollectionId == id && marked.Any())
            .SelectMany(scene => scene.Files, (_, file) => file.StorageKey)
            .Take(MostFiles)
            .ToListAsync(cancellation);

        var lastId = "";
        while (lastId is not null)
        {
            lastId = await DeleteScenesAsync(id, lastId, cancellation);
        }

        await marked.ExecuteDeleteAsync(cancellation);
        await files.DiscardAsync(keys);
    }

    /// <returns>The id of the last scene that was deleted; null when there was none.</returns>
    private async Task<string?> DeleteScenesAsync(string id, string afterId, CancellationToken cancellation)
    {
        var last = await db.Database.SqlQuery<string?>(
            $"""
            WITH batch AS MATERIALIZED (
                SELECT key FROM scenes
                WHERE collection_id = {id} AND id > {afterId}
                    AND EXISTS (SELECT FROM collections c WHERE c.id = {id} AND is_being_deleted)
                ORDER BY id LIMIT {ScenesAtATime} FOR UPDATE SKIP LOCKED),
            deleted AS (DELETE FROM scenes WHERE key IN (SELECT key FROM batch) RETURNING id)
            SELECT max(id) AS "Value" FROM deleted
            """).ToListAsync(cancellation);
        return last[0];
    }
}
