using Catalog.Infrastructure;

namespace Catalog.Worker;

/// <param name="Threads">Masks that are measured at once.</param>
/// <param name="SweepHours">Hours between sweeps of the storage; 0 for none.</param>
internal sealed record WorkerOptions(int Threads, int SweepHours)
{
    public static WorkerOptions From(Settings settings) => new(
        settings.Number("CATALOG_WORKER_THREADS", Math.Min(Environment.ProcessorCount, 8), max: 64),
        settings.Number("CATALOG_SWEEP_HOURS", 24, min: 0, max: 24 * 365));
}
