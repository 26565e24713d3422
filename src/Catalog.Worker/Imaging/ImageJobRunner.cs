using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Measuring;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Imaging;

/// <summary>What one round of an image job came to.</summary>
/// <param name="Status">Pending asks for another round.</param>
internal sealed record Round(JsonObject? Result, string Status = SceneStatus.Done, string? Error = null)
{
    /// <summary>A file that it made, which is already in the storage.</summary>
    public ImageJobFile? File { get; init; }

    /// <summary>A further write that must commit together with the result.</summary>
    public Func<Task>? SaveAlso { get; init; }

    public static Round Failed(string error) => new(null, SceneStatus.Failed, error);
}

/// <summary>
/// Takes an image job to done or failed, however often it is run. Only an outage leaves it for Hangfire to try again.
/// </summary>
internal sealed partial class ImageJobRunner(
    ImageJobStore jobs,
    ImageWork work,
    Calibration calibration,
    CatalogDb db,
    FileStore files,
    JobQueue queue,
    Quarantine quarantine,
    ILogger<ImageJobRunner> log) : IJobHandler<RunImageJob>
{
    public async Task RunAsync(RunImageJob message, CancellationToken cancellation)
    {
        if (await jobs.FindAsync(message.Id, cancellation) is not { Status: SceneStatus.Pending } job)
        {
            return;
        }

        var round = job.Attempts >= AttemptLimits.Deaths
            ? Round.Failed(
                $"The worker died {AttemptLimits.Deaths} times on this job. A file may be damaged, or too large.")
            : await quarantine.RunAsync(alone: job.Attempts > 0, () => AttemptAsync(job, cancellation), cancellation);
        var saved = await CatalogDb.InTransactionAsync(() => SaveAsync(job, round, cancellation));
        var unwanted = !saved ? [round.File] : round.Status == SceneStatus.Pending ? [] : job.Files.ToArray<ImageJobFile?>();
        await files.DiscardAsync(unwanted.OfType<ImageJobFile>().Select(file => file.StorageKey));
    }

    private async Task<Round> AttemptAsync(ImageJob job, CancellationToken cancellation)
    {
        await SetAttemptsAsync(job, job.Attempts + 1, cancellation);
        try
        {
            return await AttemptLimits.InTimeAsync(token => DoAsync(job, token), cancellation);
        }
        catch (Exception error) when (error.IsOutage() || cancellation.IsCancellationRequested)
        {
            await SetAttemptsAsync(job, job.Attempts, CancellationToken.None);
            throw;
        }
        catch (Exception error)
        {
            return Round.Failed(Explain(error, job));
        }
    }

    private Task<Round> DoAsync(ImageJob job, CancellationToken cancellation) => ImageJobRequest.Parse(job.Request) switch
    {
        ComparisonRequest request => work.CompareAsync(request, job, cancellation),
        RotationRequest request => work.RotateAsync(request, job, cancellation),
        CompressionRequest request => work.CompressAsync(request, cancellation),
        CalibrationRequest request => calibration.ContinueAsync(request, job, cancellation),
        var other => throw new NotSupportedException($"No worker does a {other.GetType().Name}."),
    };

    private string Explain(Exception error, ImageJob job)
    {
        if (error is not (InputException or FileNotFoundException or OperationCanceledException))
        {
            LogFault(error, job.Id);
        }

        return error switch
        {
            InputException => error.Message,
            FileNotFoundException => "An image was replaced or deleted while the job waited. Start it again.",
            OperationCanceledException => $"The job took longer than {AttemptLimits.Minutes} minutes.",
            _ => $"The job failed unexpectedly ({error.GetType().Name}). The worker's log has the cause.",
        };
    }

    /// <summary>False when the job was deleted meanwhile, or another run saved this round first.</summary>
    private async Task<bool> SaveAsync(ImageJob job, Round round, CancellationToken cancellation)
    {
        var result = round.Result?.ToJsonString();
        var updated = await Unchanged(job).ExecuteUpdateAsync(
            row => row
                .SetProperty(j => j.Status, round.Status)
                .SetProperty(j => j.Result, result)
                .SetProperty(j => j.Error, round.Error)
                .SetProperty(j => j.Rounds, job.Rounds + 1)
                .SetProperty(j => j.Attempts, 0),
            cancellation);
        if (updated == 0)
        {
            return false;
        }

        await (round.SaveAlso?.Invoke() ?? Task.CompletedTask);
        if (round.Status == SceneStatus.Pending)
        {
            // Behind new uploads, so that a long job takes turns with them.
            queue.Enqueue(new RunImageJob(job.Id), Queues.ImageBacklog);
            return true;
        }

        await db.Set<ImageJobFile>().Where(file => file.JobId == job.Id).ExecuteDeleteAsync(cancellation);
        if (round.File is { } made)
        {
            db.Add(made with { JobId = job.Id });
            await db.SaveChangesAsync(cancellation);
        }

        return true;
    }

    private IQueryable<ImageJob> Unchanged(ImageJob job) =>
        db.Set<ImageJob>().Where(row => row.Id == job.Id && row.Rounds == job.Rounds);

    private Task<int> SetAttemptsAsync(ImageJob job, int attempts, CancellationToken cancellation) =>
        Unchanged(job).ExecuteUpdateAsync(row => row.SetProperty(j => j.Attempts, attempts), cancellation);

    [LoggerMessage(LogLevel.Error, "Image job {Id} failed unexpectedly")]
    private partial void LogFault(Exception error, Guid id);
}
