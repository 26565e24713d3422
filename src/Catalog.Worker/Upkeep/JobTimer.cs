using Catalog.Infrastructure.Monitoring;
using Hangfire.Server;

namespace Catalog.Worker.Upkeep;

/// <summary>Times every job, by the name of its message.</summary>
internal sealed class JobTimer(Timings timings, TimeProvider time) : IServerFilter
{
    public void OnPerforming(PerformingContext context) => context.Items[nameof(JobTimer)] = time.GetTimestamp();

    public void OnPerformed(PerformedContext context)
    {
        var type = context.BackgroundJob.Job.Args[0].GetType().Name;
        var outcome = context.Exception is null ? "done" : "error";
        var duration = time.GetElapsedTime((long)context.Items[nameof(JobTimer)]);
        timings.Record(Timings.Jobs, $"type=\"{type}\",outcome=\"{outcome}\"", duration);
    }
}
