using System.Diagnostics;
using Catalog.Domain;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Monitoring;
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
    IEnumerable<MeasuringStep> steps,
    CatalogDb db,
    SceneStore scenes,
    FileStore files,
    Quarantine quarantine,
    Timings timings,
    ILogger<StepRunner> log) : IJobHandler<MeasureScene>
{
    private const string Fatal = "The worker died three times on this scene. "
        + "Its file may be damaged in a way that crashes the decoder, or need more memory than the worker has.";

    public Task RunAsync(MeasureScene job, CancellationToken cancellation) =>
        RunAsync(job.SceneKey, job.Step, RunWhen.Pending, cancellation);

    public async Task RunAsync(long sceneKey, string stepName, RunWhen when, CancellationToken cancellation)
    {
        while (await FindDueAsync(sceneKey, stepName, when, cancellation) is { } run)
        {
            var published = run.Measurement.Attempts >= AttemptLimits.Deaths
                ? await PublishAsync(run, null, Fatal, cancellation)
                : await quarantine.RunAsync(
                    alone: run.Measurement.Attempts > 0, () => AttemptAsync(run, cancellation), cancellation);
            if (published || when == RunWhen.Pending)
            {
                return;
            }

            // Whatever overtook this run may have begun under older settings.
            when = RunWhen.Stale;
        }
    }

    private async Task<Run?> FindDueAsync(long sceneKey, string stepName, RunWhen when, CancellationToken cancellation)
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
        return measurement.State == SceneStatus.Pending || when == RunWhen.Always || (when == RunWhen.Stale && stale)
            ? new(step, scene, measurement, settingsHash)
            : null;
    }

    /// <returns>False when the run was overtaken.</returns>
    private async Task<bool> AttemptAsync(Run run, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        if (await SetAttemptsAsync(run, run.Measurement.Attempts + 1, cancellation) == 0)
        {
            return false;
        }

        try
        {
            var (result, error) = await MeasureAsync(run, cancellation);
            var published = await PublishOrFailAsync(run, result, error, cancellation);
            var outcome = !published ? "overtaken" : error is null ? SceneStatus.Done : SceneStatus.Failed;
            timings.Record(Timings.Steps, $"step=\"{run.Step.Name}\",outcome=\"{outcome}\"", clock.Elapsed);
            LogFinished(run.Step.Name, run.Scene.CollectionId, run.Scene.Id, outcome, clock.ElapsedMilliseconds);
            return published;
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
        try
        {
            return (await AttemptLimits.InTimeAsync(token => run.Step.MeasureAsync(run.Scene, token), cancellation), null);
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
                return $"Measuring took longer than {AttemptLimits.Minutes} minutes.";
            default:
                LogFault(error, run.Step.Name, run.Scene.CollectionId, run.Scene.Id);
                return $"The {run.Step.Name} step failed unexpectedly ({error.GetType().Name}). The worker's log has the cause.";
        }
    }

    /// <summary>Findings that cannot be stored fail the scene, for trying again would not change them.</summary>
    private async Task<bool> PublishOrFailAsync(Run run, StepResult? result, string? error, CancellationToken cancellation)
    {
        try
        {
            return await PublishAsync(run, result, error, cancellation);
        }
        catch (Exception refusal) when (result is not null && !refusal.IsOutage() && !cancellation.IsCancellationRequested)
        {
            return await PublishAsync(run, null, Explain(refusal, run), cancellation);
        }
    }

    private async Task<bool> PublishAsync(Run run, StepResult? result, string? error, CancellationToken cancellation)
    {
        var published = await scenes.WriteAsync(() => WriteAsync(run, result, error, cancellation));
        if (!published)
        {
            await SetAttemptsAsync(run, run.Measurement.Attempts, cancellation);
            await files.DiscardAsync(result?.Files.Select(file => file.StorageKey) ?? []);
        }

        return published;
    }

    private async Task<bool> WriteAsync(Run run, StepResult? result, string? error, CancellationToken cancellation)
    {
        var scene = await scenes.LockAsync(run.Scene.Key, cancellation);
        var measurement = scene?.Measurements.Find(candidate => candidate.Step == run.Step.Name);
        if (scene is null || measurement is null || run.IsOvertakenBy(measurement) || (result is null && run.LostAFileTo(scene)))
        {
            return false;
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

        await scenes.SaveAsync(scene, cancellation);
        return true;
    }

    private Task<int> SetAttemptsAsync(Run run, int attempts, CancellationToken cancellation) => db.Measurements
        .Where(row => row.SceneKey == run.Scene.Key && row.Step == run.Step.Name && row.UpdatedAt == run.Measurement.UpdatedAt)
        .ExecuteUpdateAsync(row => row.SetProperty(measurement => measurement.Attempts, attempts), cancellation);

    [LoggerMessage(LogLevel.Information, "Step {Step} of {Collection}/{Scene}: {Outcome} after {Milliseconds} ms")]
    private partial void LogFinished(string step, string collection, string scene, string outcome, long milliseconds);

    [LoggerMessage(LogLevel.Error, "Step {Step} of {Collection}/{Scene} failed unexpectedly")]
    private partial void LogFault(Exception error, string step, string collection, string scene);

    /// <summary>A step, with the scene and its measurement as they stood when it began.</summary>
    private sealed record Run(MeasuringStep Step, Scene Scene, Measurement Measurement, string SettingsHash)
    {
        /// <summary>Whether the step has new inputs, or another run has finished it, since this one began.</summary>
        public bool IsOvertakenBy(Measurement current) => current.UpdatedAt != Measurement.UpdatedAt;

        /// <summary>
        /// Uploading the same file again leaves a finished step as it is, but deletes the copy that this run reads.
        /// </summary>
        public bool LostAFileTo(Scene current) => Measurement.State == SceneStatus.Done
            && Scene.Files.Exists(file => file.Step is null && !current.Files.Exists(kept => kept.StorageKey == file.StorageKey));
    }
}
