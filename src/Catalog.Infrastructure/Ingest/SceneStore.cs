using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Infrastructure.Ingest;

/// <summary>
/// The one way to change a scene: inside <see cref="WriteAsync"/>, lock it, edit it, save it. The row, its document,
/// the collection's extent and the jobs that the change calls for then commit together or not at all.
/// </summary>
internal sealed class SceneStore(
    CatalogDb db, CollectionStore collections, FileStore files, JobQueue jobs, StepPlanner planner)
{
    private readonly List<string> _freedFiles = [];

    /// <summary>Runs one transaction, then deletes the files that it freed.</summary>
    public async Task<T> WriteAsync<T>(Func<Task<T>> work)
    {
        try
        {
            var result = await CatalogDb.InTransactionAsync(work);
            await files.DiscardAsync(_freedFiles);
            return result;
        }
        finally
        {
            _freedFiles.Clear();
            db.ChangeTracker.Clear();
        }
    }

    /// <summary>Locks the id, whether or not a scene has it yet, and returns the scene if one does.</summary>
    public async Task<Scene?> LockAsync(string collectionId, string id, CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlAsync(
            $"""
            SELECT pg_advisory_xact_lock(hashtext({collectionId}), hashtext({id}));
            SELECT FROM scenes WHERE collection_id = {collectionId} AND id = {id} FOR UPDATE
            """,
            cancellation);
        return await Whole().SingleOrDefaultAsync(scene => scene.CollectionId == collectionId && scene.Id == id, cancellation);
    }

    public async Task<Scene?> LockAsync(long key, CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlAsync($"SELECT FROM scenes WHERE key = {key} FOR UPDATE", cancellation);
        return await Whole().SingleOrDefaultAsync(scene => scene.Key == key, cancellation);
    }

    /// <summary>A scene with its files and measurements, for reading only.</summary>
    public Task<Scene?> FindAsync(long key, CancellationToken cancellation) =>
        Whole().AsNoTrackingWithIdentityResolution().SingleOrDefaultAsync(scene => scene.Key == key, cancellation);

    /// <summary>Begins a new scene, which is stored when it is saved.</summary>
    public Scene Add(StacItem item)
    {
        var scene = new Scene { CollectionId = item.CollectionId, Id = item.Id };
        scene.SetSource(item);
        db.Scenes.Add(scene);
        return scene;
    }

    public async Task<Scene> SaveAsync(Scene scene, CancellationToken cancellation)
    {
        var document = scene.Document;
        var before = document.Length > 0 ? scene.Extent : null;
        var due = await planner.PlanAsync(scene, cancellation);
        scene.Publish();
        if (scene.Document != document)
        {
            scene.ChangedXid = await db.Database
                .SqlQuery<ulong>($"SELECT pg_current_xact_id()::text::numeric AS \"Value\"")
                .SingleAsync(cancellation);
        }

        _freedFiles.AddRange(
            db.ChangeTracker.Entries<SceneFile>()
                .Where(file => file.State == EntityState.Deleted)
                .Select(file => file.Entity.StorageKey));
        await SaveChangesAsync(scene, cancellation);
        due.ForEach(step => jobs.Enqueue(step, scene.Key, hasMask: scene.Mask is not null));
        if (scene.Extent != before)
        {
            await collections.GrowAsync(scene.CollectionId, scene.Extent, cancellation);
            if (before is not null && scene.Extent.Union(before) != scene.Extent)
            {
                await collections.ShrinkAsync(scene.CollectionId, before, cancellation);
            }
        }

        return scene;
    }

    public async Task<Scene> DeleteAsync(Scene scene, CancellationToken cancellation)
    {
        _freedFiles.AddRange(scene.Files.Select(file => file.StorageKey));
        db.Scenes.Remove(scene);
        await db.SaveChangesAsync(cancellation);
        await collections.ShrinkAsync(scene.CollectionId, scene.Extent, cancellation);
        return scene;
    }

    private IQueryable<Scene> Whole() =>
        db.Scenes.Include(scene => scene.Files).Include(scene => scene.Measurements).AsSplitQuery();

    private async Task SaveChangesAsync(Scene scene, CancellationToken cancellation)
    {
        try
        {
            await db.SaveChangesAsync(cancellation);
        }
        catch (DbUpdateException error)
            when (error.InnerException is PostgresException refusal && Explain(refusal, scene) is { } cause)
        {
            throw cause;
        }
    }

    private static InputException? Explain(PostgresException refusal, Scene scene) => refusal.SqlState switch
    {
        PostgresErrorCodes.UniqueViolation => ConflictException.Scene(scene.CollectionId, scene.Id),
        PostgresErrorCodes.ForeignKeyViolation => NotFoundException.Collection(scene.CollectionId),
        ['2', '2', ..] => new InputException(
            "properties", "A number, a time or a character in the Item's properties is beyond what can be stored.", refusal),
        _ => null,
    };
}
