using System.Text.Json.Nodes;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Measuring;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.ImageJobs;

/// <summary>What an image job has come to after one round of work.</summary>
/// <param name="Status">Pending asks for another round.</param>
internal sealed record ImageJobProgress(JsonObject? Result, string Status = SceneStatus.Done, string? Error = null)
{
    /// <summary>A file that it made, which is already in the storage.</summary>
    public ImageJobFile? File { get; init; }

    /// <summary>A further write that must commit together with the result.</summary>
    public Func<Task>? SaveAlso { get; init; }
}

/// <summary>Does the next round of a pending image job, however often its message is delivered.</summary>
internal sealed class ImageJobRunner(
    ImageJobStore jobs, ImageWork work, CatalogDb db, FileStore files, JobQueue queue, AttemptGuard guard)
    : IJobHandler<RunImageJob>
{
    public async Task RunAsync(RunImageJob message, CancellationToken cancellation)
    {
        if (await jobs.FindAsync(message.Id, cancellation) is { Status: SceneStatus.Pending } job)
        {
            await guard.RunAsync(new NextRound(job, work, db, files, queue), cancellation);
        }
    }

    private sealed class NextRound(ImageJob job, ImageWork work, CatalogDb db, FileStore files, JobQueue queue)
        : IGuardedWork<ImageJobProgress>
    {
        public string Id => $"round {job.Rounds} of image job {job.Id}";

        public string Noun => "job";

        public string MissingFileAdvice => "Its image was replaced or deleted while it waited. Start it again.";

        public int Attempts => job.Attempts;

        private IQueryable<ImageJob> Unchanged => db.Set<ImageJob>().Where(row => row.Id == job.Id && row.Rounds == job.Rounds);

        public Task<int> ReadAttemptsAsync(CancellationToken cancellation) =>
            Unchanged.Select(row => row.Attempts).SingleOrDefaultAsync(cancellation);

        public async Task<bool> AddAttemptsAsync(int change, CancellationToken cancellation) =>
            await Unchanged.ExecuteUpdateAsync(
                update => update.SetProperty(row => row.Attempts, row => Math.Max(0, row.Attempts + change)), cancellation) > 0;

        public Task<ImageJobProgress> DoAsync(CancellationToken cancellation) => work.DoAsync(job, cancellation);

        public Task<bool> FailAsync(string error, CancellationToken cancellation) =>
            SaveAsync(new(null, SceneStatus.Failed, error), cancellation);

        public async Task<bool> SaveAsync(ImageJobProgress result, CancellationToken cancellation)
        {
            var isSaved = await CatalogDb.InTransactionAsync(() => WriteAsync(result, cancellation));
            if (isSaved && result.Status != SceneStatus.Pending)
            {
                await files.DiscardAsync(job.Files.Select(upload => upload.StorageKey));
            }
            else if (!isSaved && result.File is { } made)
            {
                await files.DiscardAsync([made.StorageKey]);
            }

            return isSaved;
        }

        private async Task<bool> WriteAsync(ImageJobProgress progress, CancellationToken cancellation)
        {
            var result = progress.Result?.ToJsonString();
            var updated = await Unchanged.ExecuteUpdateAsync(
                update => update
                    .SetProperty(row => row.Status, progress.Status)
                    .SetProperty(row => row.Result, result)
                    .SetProperty(row => row.Error, progress.Error)
                    .SetProperty(row => row.Rounds, job.Rounds + 1)
                    .SetProperty(row => row.Attempts, 0),
                cancellation);
            if (updated == 0)
            {
                return false;
            }

            if (progress.SaveAlso is { } saveAlso)
            {
                await saveAlso();
            }

            if (progress.Status == SceneStatus.Pending)
            {
                // Behind new uploads, so that a long job takes turns with them.
                queue.Enqueue(new RunImageJob(job.Id), Queues.ImageBacklog);
                return true;
            }

            await db.Set<ImageJobFile>().Where(file => file.JobId == job.Id).ExecuteDeleteAsync(cancellation);
            if (progress.File is { } made)
            {
                db.Add(made with { JobId = job.Id });
                await db.SaveChangesAsync(cancellation);
            }

            return true;
        }
    }
}
