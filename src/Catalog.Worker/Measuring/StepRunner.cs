using Catalog.Domain;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Measuring;

/// <summary>Which steps a run takes on. Each includes those before it.</summary>
internal enum RunWhen
{
    Pending,
    Stale,
    Always,
}

/// <summary>
/// Takes one step of one scene to done or failed, however often its job runs and whatever happens to the scene meanwhile.
/// Only an outage leaves it pending, for Hangfire to try again.
/// </summary>
internal sealed partial class StepRunner(
    IEnumerable<MeasuringStep> steps, CatalogDb db, SceneStore scenes, FileStore files, Quarantine quarantine, ILogger<StepRunner> log)
    : IJobHandler<MeasureScene>
{
    private const int MaxAttempts = 3;
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(30);

    public Task RunAsync(MeasureScene job, CancellationToken cancellation) => RunAsync(job.SceneKey, job.Step, RunWhen.Pending, cancellation);

    /// <returns>The scene as published; null when there was nothing to do, or the run was overtaken.</returns>
    public async Task<Scene?> RunAsync(long sceneKey, string stepName, RunWhen when, CancellationToken cancellation)
    {
        var step = steps.Single(candidate => candidate.Name == stepName);
        var scene = await scenes.FindAsync(sceneKey, cancellation);
        if (scene?.Measurements.Find(candidate => candidate.Step == stepName) is not { } measurement)
        {
            return null;
        }

        // Settings are fingerprinted before they are read, so a change in between leaves the result marked stale.
        var settingsHash = await step.SettingsHashAsync(scene.CollectionId, cancellation);
        var stale = measurement.MethodVersion != step.MethodVersion || measurement.SettingsHash != settingsHash;
        if (measurement.State != SceneStatus.Pending && (when == RunWhen.Pending || (when == RunWhen.Stale && !stale)))
        {
            return null;
        }

        var run = new Run(step, scene, measurement, settingsHash);
        return measurement.Attempts >= MaxAttempts
            ? await PublishAsync(run, null, $"The worker died {MaxAttempts} times on this scene. Its file may be damaged in a way that crashes the decoder, or need more memory than the worker has.", cancellation)
            : await quarantine.RunAsync(alone: measurement.Attempts > 0, () => AttemptAsync(run, cancellation), cancellation);
    }

    private async Task<Scene?> AttemptAsync(Run run, CancellationToken cancellation)
    {
        await SetAttemptsAsync(run, run.Measurement.Attempts + 1, cancellation);
        try
        {
            var (result, error) = await MeasureAsync(run, cancellation);
            return await PublishAsync(run, result, error, cancellation);
        }
        catch (Exception error) when (error.IsOutage() || cancellation.IsCancellationRequested)
        {
            // Neither an outage nor a shutdown is the file's fault.
            await SetAttemptsAsync(run, run.Measurement.Attempts, CancellationToken.None);
            throw;
        }
    }

    private async Task<(StepResult? Result, string? Error)> MeasureAsync(Run run, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeLimit);
        try
        {
            // A native decoder cannot be interrupted, but it can be left behind.
            return (await Task.Run(() => run.Step.MeasureAsync(run.Scene, deadline.Token), deadline.Token).WaitAsync(deadline.Token), null);
        }
        catch (Exception error) when (!error.IsOutage() && !cancellation.IsCancellationRequested)
        {
            return (null, Explain(error, run));
        }
    }

    private string Explain(Exception error, Run run)
    {
        switch (error)
        {
            case InputException:
                return error.Message;
            case FileNotFoundException:
                return "A file of this scene is missing from the storage. Upload it again.";
            case OperationCanceledException:
                return $"Measuring took longer than {TimeLimit.TotalMinutes} minutes.";
            default:
                LogFault(error, run.Step.Name, run.Scene.CollectionId, run.Scene.Id);
                return $"The {run.Step.Name} step failed unexpectedly ({error.GetType().Name}). The worker's log has the cause.";
        }
    }

    private async Task<Scene?> PublishAsync(Run run, StepResult? result, string? error, CancellationToken cancellation)
    {
        var published = await scenes.WriteAsync(async () =>
        {
            var scene = await scenes.LockAsync(run.Scene.Key, cancellation);
            var measurement = scene?.Measurements.Find(candidate => candidate.Step == run.Step.Name);
            if (scene is null || measurement is null || run.IsOvertakenBy(measurement))
            {
                return null;
            }

            (measurement.MethodVersion, measurement.SettingsHash) = (run.Step.MethodVersion, run.SettingsHash);
            (measurement.Attempts, measurement.UpdatedAt) = (0, DateTime.UtcNow);
            if (result is null)
            {
                (measurement.State, measurement.Error) = (SceneStatus.Failed, error);
            }
            else
            {
                scene.Complete(measurement, result.Findings, result.Files);
                await (result.SaveAlso?.Invoke(cancellation) ?? Task.CompletedTask);
            }

            return await scenes.SaveAsync(scene, cancellation);
        });

        if (published is null)
        {
            await files.DiscardAsync(result?.Files.Select(file => file.StorageKey) ?? []);
        }
        else
        {
            LogFinished(run.Step.Name, published.CollectionId, published.Id, error ?? SceneStatus.Done);
        }

        return published;
    }

    private Task<int> SetAttemptsAsync(Run run, int attempts, CancellationToken cancellation) => db.Measurements
        .Where(row => row.SceneKey == run.Scene.Key && row.Step == run.Step.Name && row.UpdatedAt == run.Measurement.UpdatedAt)
        .ExecuteUpdateAsync(row => row.SetProperty(measurement => measurement.Attempts, attempts), cancellation);

    [LoggerMessage(LogLevel.Information, "Step {Step} of {Collection}/{Scene}: {Outcome}")]
    private partial void LogFinished(string step, string collection, string scene, string outcome);

    [LoggerMessage(LogLevel.Error, "Step {Step} of {Collection}/{Scene} failed unexpectedly")]
    private partial void LogFault(Exception error, string step, string collection, string scene);

    /// <summary>A step, with the scene and its measurement as they stood when it began.</summary>
    private sealed record Run(MeasuringStep Step, Scene Scene, Measurement Measurement, string SettingsHash)
    {
        /// <summary>Whether the step has new inputs, or another run has finished it, since this one began.</summary>
        public bool IsOvertakenBy(Measurement current) => current.UpdatedAt != Measurement.UpdatedAt;
    }
}
