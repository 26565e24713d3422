using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Worker.Measuring;

namespace Catalog.Worker.Reprocessing;

/// <summary>Measures a batch's scenes in place: each keeps its old results until the new ones are published.</summary>
internal sealed class BatchMeasurer(RunBatches batches, StepRunner runner, SuitabilityRefresher refresher, TimeProvider time)
    : IJobHandler<MeasureBatch>
{
    /// <summary>After this long the thread goes back to the queues, where new uploads come first.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    public async Task RunAsync(MeasureBatch job, CancellationToken cancellation)
    {
        var (scope, tasks) = await batches.BeginAsync(job, cancellation);
        var when = scope == RunScope.Stale ? DueWhen.Stale : DueWhen.Always;
        var started = time.GetTimestamp();
        long[] cloudOnly = [.. tasks.Where(task => task.Steps.SequenceEqual([Step.Cloud.Name])).Select(task => task.SceneKey)];
        var measured = when == DueWhen.Stale ? await refresher.RefreshAsync(cloudOnly, cancellation) : [];
        foreach (var task in tasks.FindAll(task => !measured.Contains(task.SceneKey)))
        {
            foreach (var step in task.Steps)
            {
                await runner.RunAsync(task.SceneKey, step, when, cancellation);
            }

            measured.Add(task.SceneKey);
            if (time.GetElapsedTime(started) >= Turn)
            {
                break;
            }
        }

        await batches.EndAsync(job, [.. measured], cancellation);
    }
}
