using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Sources;

namespace Catalog.Infrastructure.Measuring;

/// <summary>Decides which steps a changed scene is due.</summary>
internal sealed class StepPlanner(RemoteMaskFinder finder, ImagingSettingsStore imaging, TimeProvider time)
{
    /// <summary>Marks as pending the steps whose inputs have changed, and returns them.</summary>
    /// <param name="scenes">Of one collection.</param>
    public async Task<List<(Scene Scene, Step Step)>> PlanAsync(IReadOnlyList<Scene> scenes, CancellationToken cancellation)
    {
        var remoteMasks = scenes.All(scene => scene.HasUploadedMask)
            ? RemoteMasks.None
            : await finder.ForAsync(scenes[0].CollectionId, cancellation);
        List<(Scene, Step)> due = [];
        foreach (var scene in scenes)
        {
            due.AddRange((await PlanAsync(scene, remoteMasks, cancellation)).Select(step => (scene, step)));
        }

        return due;
    }

    private async Task<List<Step>> PlanAsync(Scene scene, RemoteMasks remoteMasks, CancellationToken cancellation)
    {
        var now = time.GetUtcNow().UtcDateTime;
        List<Step> due = [];
        foreach (var step in Step.All)
        {
            if (step.InputsHash(scene, remoteMasks) is not { } inputsHash)
            {
                scene.Measurements.RemoveAll(measurement => measurement.Step == step.Name);
                continue;
            }

            var measurement = step.MeasurementOf(scene);
            if (measurement is null)
            {
                measurement = new() { Step = step.Name };
                scene.Measurements.Add(measurement);
            }

            if (measurement.InputsHash != inputsHash || measurement.IsRetryAsked
                || await ReadsNewMaskAsync(step, scene, due, cancellation))
            {
                measurement.Restart(inputsHash, now);
                due.Add(step);
                if (step.IsDownload)
                {
                    measurement.SourceName = remoteMasks.Choose(scene.ReadSource())?.Copies[0].Source?.Name ?? "";
                }
            }
        }

        return due;
    }

    /// <summary>With <c>exclude_clouds</c>, the image metrics depend on whatever the cloud step depends on.</summary>
    private async Task<bool> ReadsNewMaskAsync(Step step, Scene scene, List<Step> due, CancellationToken cancellation) =>
        step == Step.Image
        && due.Contains(Step.Cloud)
        && (await imaging.ReadAsync(scene.CollectionId, cancellation)).ExcludeClouds;
}

internal static class StepJobs
{
    /// <summary>Gives a pending step its job, if it takes one.</summary>
    public static void Enqueue(this JobQueue jobs, Step step, long sceneKey, bool hasMask)
    {
        if (!step.IsDownload)
        {
            jobs.Enqueue(new MeasureScene(sceneKey, step.Name), step.LaneFor(hasMask).Queue);
        }
    }
}
