using System.Diagnostics;
using Catalog.Infrastructure.Monitoring;
using Hangfire.Server;

namespace Catalog.Worker.Operations;

/// <summary>Times every job, by the name of its message.</summary>
internal sealed class JobTimer(Timings timings) : IServerFilter
{
    public void OnPerforming(PerformingContext context) => context.Items[nameof(JobTimer)] = Stopwatch.StartNew();

    public void OnPerformed(PerformedContext context)
    {
        var (type, outcome) = (context.BackgroundJob.Job.Args[0].GetType().Name, context.Exception is null ? "done" : "error");
        var clock = (Stopwatch)context.Items[nameof(JobTimer)];
        timings.Record(Timings.Jobs, $"type=\"{type}\",outcome=\"{outcome}\"", clock.Elapsed);
    }
}
