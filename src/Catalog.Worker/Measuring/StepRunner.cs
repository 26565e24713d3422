using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Measuring;

/// <summary>Which steps count as due. Each includes those before it.</summary>
internal enum DueWhen
{
    Pending,
    Stale,
    Always,
}

/// <summary>
/// Does one step of one scene if it is due, however often its job runs and whatever happens to the scene meanwhile.
/// </summary>
internal sealed partial class StepRunner(
    IEnumerable<IStepMethod> methods,
    CatalogDb db,
    SceneStore scenes,
    FileStore files,
    ImagingSettingsStore imaging,
    AttemptGuard guard,
    Timings timings,
    TimeProvider time,
    ILogger<StepRunner> log) : IJobHandler<MeasureScene>
{
    public Task RunAsync(MeasureScene job, CancellationToken cancellation) =>
        RunAsync(job.SceneKey, job.Step, DueWhen.Pending, cancellation);

    public async Task RunAsync(long sceneKey, string step, DueWhen when, CancellationToken cancellation)
    {
        var method = methods.Single(candidate => candidate.Step.Name == step);
        while (await FindDueAsync(sceneKey, method, when, cancellation) is { } due)
        {
            var started = time.GetTimestamp();
            var outcome = await guard.RunAsync(new StepWork(due, db, scenes, files, imaging, time), cancellation);
            Record(due, outcome, time.GetElapsedTime(started));
            if (outcome != AttemptOutcome.Overtaken || when == DueWhen.Pending)
            {
                return;
            }

            // Whatever overtook this attempt may have begun under older settings.
            when = DueWhen.Stale;
        }
    }

    private async Task<DueStep?> FindDueAsync(long sceneKey, IStepMethod method, DueWhen when, CancellationToken cancellation)
    {
        var scene = await scenes.FindAsync(sceneKey, cancellation);
        if (scene is null || method.Step.MeasurementOf(scene) is not { } measurement)
        {
            return null;
        }

        // Settings are fingerprinted before they are read, so a change in between leaves the result marked stale.
        var settingsHash = await method.SettingsHashAsync(scene.CollectionId, cancellation);
        var isStale = measurement.MethodVersion != method.Version || measurement.SettingsHash != settingsHash;
        var isDue = measurement.State == SceneStatus.Pending || when == DueWhen.Always || (when == DueWhen.Stale && isStale);
        var isOnlyStale = when == DueWhen.Stale && measurement.State == SceneStatus.Done;
        return isDue ? new(method, scene, measurement, settingsHash, isOnlyStale) : null;
    }

    private void Record(DueStep due, AttemptOutcome outcome, TimeSpan duration)
    {
        var label = outcome.ToString().ToLowerInvariant();
        timings.Record(Timings.Steps, $"step=\"{due.Measurement.Step}\",outcome=\"{label}\"", duration);
        LogFinished(due.Measurement.Step, due.Scene.CollectionId, due.Scene.Id, label, (long)duration.TotalMilliseconds);
    }

    [LoggerMessage(LogLevel.Information, "Step {Step} of {Collection}/{Scene}: {Outcome} after {Milliseconds} ms")]
    private partial void LogFinished(string step, string collection, string scene, string outcome, long milliseconds);
}
