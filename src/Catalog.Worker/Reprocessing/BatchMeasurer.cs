using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Worker.Measuring;

namespace Catalog.Worker.Reprocessing;

/// <summary>Measures a batch's scenes in place: each keeps its old results until the new ones are published.</summary>
internal sealed class BatchMeasurer(RunBatches batches, StepRunner runner, TimeProvider time) : IJobHandler<MeasureBatch>
{
    /// <summary>After this long the thread goes back to the queues, where new uploads come first.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    public async Task RunAsync(MeasureBatch job, CancellationToken cancellation)
    {
        var (scope, tasks) = await batches.BeginAsync(job, cancellation);
        var when = scope == RunScope.Stale ? DueWhen.Stale : DueWhen.Always;
        var started = time.GetTimestamp();
        List<long> measured = [];
        foreach (var task in tasks)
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
