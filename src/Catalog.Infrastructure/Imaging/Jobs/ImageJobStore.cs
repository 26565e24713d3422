using System.Linq.Expressions;
using Catalog.Domain;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Imaging.Jobs;

internal sealed class ImageJobStore(CatalogDb db, JobQueue queue, FileStore files, TimeProvider time)
{
    /// <summary>Stores the job and queues it, both or neither.</summary>
    public Task<ImageJob> StartAsync(
        ImageJobRequest request, IEnumerable<ImageJobFile> uploads, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(async () =>
        {
            var job = new ImageJob { Request = request.ToJson(), CreatedAt = time.GetUtcNow().UtcDateTime };
            job.Files.AddRange(uploads);
            db.Add(job);
            await db.SaveChangesAsync(cancellation);
            queue.Enqueue(new RunImageJob(job.Id), Queues.Image);
            return job;
        });

    public Task<ImageJob?> FindAsync(Guid id, CancellationToken cancellation) =>
        db.Set<ImageJob>().Include(job => job.Files).AsNoTracking().SingleOrDefaultAsync(job => job.Id == id, cancellation);

    /// <summary>Deletes jobs with their files, and says how many there were.</summary>
    public async Task<int> DeleteAsync(Expression<Func<ImageJob, bool>> which, CancellationToken cancellation)
    {
        var jobs = db.Set<ImageJob>().Where(which);
        var keys = await jobs.SelectMany(job => job.Files).Select(file => file.StorageKey).ToListAsync(cancellation);
        var deleted = await jobs.ExecuteDeleteAsync(cancellation);
        await files.DiscardAsync(keys);
        return deleted;
    }

    public Task DeleteExpiredAsync(CancellationToken cancellation)
    {
        var oldest = time.GetUtcNow().UtcDateTime - ImageJob.Lifetime;
        return DeleteAsync(job => job.CreatedAt < oldest, cancellation);
    }

    /// <summary>A scene with its files, which must include an image.</summary>
    /// <param name="field">What errors call the scene.</param>
    public async Task<Scene> SceneAsync(SceneReference reference, string field, CancellationToken cancellation)
    {
        var (collection, id) = reference;
        var scene = await db.Scenes.Include(scene => scene.Files).AsNoTracking()
            .SingleOrDefaultAsync(scene => scene.CollectionId == collection && scene.Id == id, cancellation)
            ?? throw new NotFoundException(field, NotFoundException.Scene(collection, id).Message);
        return scene.Inputs(FileRoles.Image).Any()
            ? scene
            : throw new InputException(field, $"Item '{id}' in collection '{collection}' has no uploaded image.");
    }
}
