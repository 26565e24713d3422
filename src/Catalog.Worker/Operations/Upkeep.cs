using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Operations;

/// <summary>A worker's chores. They run on a timer rather than as jobs, since mending the job queues is one of them.</summary>
internal sealed partial class Upkeep(IServiceScopeFactory scopes, Timings timings, Settings settings, ILogger<Upkeep> log)
    : BackgroundService
{
    private readonly int _sweepHours = settings.Number("CATALOG_SWEEP_HOURS", 24, min: 0, max: 24 * 365);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        EveryAsync<CatalogDb>(TimeSpan.FromSeconds(1), timings.FlushAsync, stoppingToken),
        EveryAsync<JobRecovery>(TimeSpan.FromSeconds(2), (recovery, stop) => recovery.ReleaseExpiredAsync(stop), stoppingToken),
        EveryAsync<JobRecovery>(TimeSpan.FromMinutes(2), RequeueOrphansAsync, stoppingToken),
        EveryAsync<FileSweep>(TimeSpan.FromMinutes(10), ScheduleSweepAsync, stoppingToken));

    private async Task RequeueOrphansAsync(JobRecovery recovery, CancellationToken cancellation)
    {
        if (await recovery.RequeueOrphansAsync(cancellation) is > 0 and var count)
        {
            LogRequeued(count);
        }
    }

    private Task ScheduleSweepAsync(FileSweep sweep, CancellationToken cancellation) =>
        _sweepHours == 0 ? Task.CompletedTask : sweep.ScheduleAsync(TimeSpan.FromHours(_sweepHours), cancellation);

    private async Task EveryAsync<TService>(
        TimeSpan period, Func<TService, CancellationToken, Task> chore, CancellationToken stopping)
        where TService : notnull
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                await chore(scope.ServiceProvider.GetRequiredService<TService>(), stopping);
            }
            catch (Exception error)
            {
                // Jobs report an outage already, and the next round makes up for this one.
                if (!error.IsOutage() && !stopping.IsCancellationRequested)
                {
                    LogFault(error, typeof(TService).Name);
                }
            }

            await Task.Delay(period, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Enqueued {Count} jobs for work that had lost its own")]
    private partial void LogRequeued(int count);

    [LoggerMessage(LogLevel.Error, "The chore on {Service} failed")]
    private partial void LogFault(Exception error, string service);
}
