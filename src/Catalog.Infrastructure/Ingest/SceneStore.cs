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
    public async Task<Scene?> LockAsync(string collectionId, string id, CancellationToken cancellation) =>
        (await LockAsync(collectionId, [id], cancellation)).GetValueOrDefault(id);

    /// <summary>The same for several ids, which must be in order.</summary>
    public async Task<Dictionary<string, Scene>> LockAsync(string collectionId, string[] ids, CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlAsync(
            $"""
            SELECT pg_advisory_xact_lock(hashtext({collectionId}), hashtext(id)) FROM unnest({ids}) id;
            SELECT FROM scenes WHERE collection_id = {collectionId} AND id = ANY({ids}) ORDER BY id FOR UPDATE
            """,
            cancellation);
        return await Whole().Where(scene => scene.CollectionId == collectionId && ids.Contains(scene.Id))
            .ToDictionaryAsync(scene => scene.Id, cancellation);
    }

    public async Task<Scene?> LockAsync(long key, CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlAsync($"SELECT FROM scenes WHERE key = {key} FOR UPDATE", cancellation);
        return await Whole().SingleOrDefaultAsync(scene => scene.Key == key, cancellation);
    }

    /// <summary>A scene with its files and measurements, for reading only.</summary>
    /// <remarks>It takes no lock, so only a single statement keeps old files from being paired with new measurements.</remarks>
    public Task<Scene?> FindAsync(long key, CancellationToken cancellation) =>
        Whole().AsSingleQuery().AsNoTrackingWithIdentityResolution()
            .SingleOrDefaultAsync(scene => scene.Key == key, cancellation);

    /// <summary>The scenes just below a key, the highest first, likewise.</summary>
    public Task<List<Scene>> FindBelowAsync(long key, int count, CancellationToken cancellation) =>
        Whole().AsSingleQuery().AsNoTrackingWithIdentityResolution()
            .Where(scene => scene.Key < key).OrderByDescending(scene => scene.Key).Take(count).ToListAsync(cancellation);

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
        await SaveAllAsync([scene], cancellation);
        return scene;
    }

    /// <summary>Saves scenes of one collection. An error does not tell which is at fault, unless there is one.</summary>
    public async Task SaveAllAsync(IReadOnlyList<Scene> scenes, CancellationToken cancellation)
    {
        if (scenes.Count == 0)
        {
            return;
        }

        var extents = scenes.Select(scene => scene.Document.Length > 0 ? scene.Extent : null).ToList();
        var due = await planner.PlanAsync(scenes, cancellation);
        List<Scene> changed = [];
        foreach (var scene in scenes)
        {
            var document = scene.Document;
            scene.Publish();
            if (scene.Document != document)
            {
                changed.Add(scene);
            }
        }

        await MarkChangedAsync(changed, cancellation);
        _freedFiles.AddRange(
            db.ChangeTracker.Entries<SceneFile>()
                .Where(file => file.State == EntityState.Deleted
                    || (file.State != EntityState.Unchanged && file.Entity.IsDiscarded))
                .Select(file => file.Entity.StorageKey));
        await SaveChangesAsync(scenes[0], cancellation);
        due.ForEach(job => jobs.Enqueue(job.Step, job.Scene.Key, hasMask: job.Scene.Mask is not null));
        await UpdateExtentAsync(scenes[0].CollectionId, extents.Zip(scenes.Select(scene => scene.Extent)), cancellation);
    }

    /// <summary>
    /// Saves scenes of one collection whose Items only say the same in a better way. So no step is due, and saved searches do not
    /// hand them out again.
    /// </summary>
    public async Task RestateAsync(IReadOnlyList<Scene> scenes, CancellationToken cancellation)
    {
        if (scenes.Count == 0)
        {
            return;
        }

        var extents = scenes.Select(Extent? (scene) => scene.Extent).ToList();
        foreach (var scene in scenes)
        {
            scene.Publish();
        }

        await SaveChangesAsync(scenes[0], cancellation);
        await UpdateExtentAsync(scenes[0].CollectionId, extents.Zip(scenes.Select(scene => scene.Extent)), cancellation);
    }

    /// <summary>Has saved searches and summaries look at these scenes again, once they are saved.</summary>
    public async Task MarkChangedAsync(List<Scene> scenes, CancellationToken cancellation)
    {
        if (scenes.Count > 0)
        {
            var transaction = await db.Database
                .SqlQuery<ulong>($"SELECT pg_current_xact_id()::text::numeric AS \"Value\"")
                .SingleAsync(cancellation);
            scenes.ForEach(scene => scene.ChangedXid = transaction);
        }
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

    private async Task UpdateExtentAsync(
        string collectionId, IEnumerable<(Extent? Before, Extent After)> extents, CancellationToken cancellation)
    {
        var moves = extents.Where(move => move.Before != move.After).ToList();
        if (moves.Count > 0)
        {
            await collections.GrowAsync(collectionId, Extent.Around(moves.Select(move => move.After)), cancellation);
        }

        var vacated = moves.FindAll(move => move.Before is not null && move.After.Union(move.Before) != move.After);
        if (vacated.Count > 0)
        {
            await collections.ShrinkAsync(collectionId, Extent.Around(vacated.Select(move => move.Before!)), cancellation);
        }
    }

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
        ['2', '2', ..] or PostgresErrorCodes.ProgramLimitExceeded => new InputException(
            "properties", "A number, a time or a character in the Item's properties is beyond what can be stored.", refusal),
        _ => null,
    };
}
