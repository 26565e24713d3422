using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Harvests;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Upkeep;

/// <summary>All that a worker does by the clock.</summary>
internal static class UpkeepTasks
{
    public static IServiceCollection AddUpkeep(this IServiceCollection services) => services
        .AddHostedService<Scheduler>()
        .AddScoped<JobRecovery>()
        .AddScoped<HarvestRunner>()
        .Every(1, "save its timings", SaveTimingsAsync)
        .Every<JobRecovery>(2, "release the jobs of dead workers", (recovery, stop) => recovery.ReleaseExpiredAsync(stop))
        .Every<HarvestRunner>(2, "run the harvests that are due", (harvests, stop) => harvests.RunDueAsync(stop))
        .Every<CollectionRemover>(10, "finish deleting collections", (remover, stop) => remover.FinishAllAsync(stop))
        .Every<JobRecovery>(120, "find work that has lost its job", (recovery, stop) => recovery.RequeueLostAsync(stop))
        .Every<ImageJobStore>(600, "delete expired image jobs", (jobs, stop) => jobs.DeleteExpiredAsync(stop))
        .Every(600, "schedule the sweep", ScheduleSweepAsync);

    private static IServiceCollection Every(
        this IServiceCollection services, int seconds, string name, Func<IServiceProvider, CancellationToken, Task> run) =>
        services.AddSingleton(new PeriodicTask(name, TimeSpan.FromSeconds(seconds), run));

    private static IServiceCollection Every<TService>(
        this IServiceCollection services, int seconds, string name, Func<TService, CancellationToken, Task> run)
        where TService : notnull =>
        services.Every(seconds, name, (provider, stop) => run(provider.GetRequiredService<TService>(), stop));

    private static Task SaveTimingsAsync(IServiceProvider services, CancellationToken stop) =>
        services.GetRequiredService<Timings>().FlushAsync(services.GetRequiredService<CatalogDb>(), stop);

    private static async Task ScheduleSweepAsync(IServiceProvider services, CancellationToken stop)
    {
        if (services.GetRequiredService<IOptions<WorkerOptions>>().Value.SweepHours is > 0 and var hours)
        {
            await services.GetRequiredService<FileSweep>().ScheduleAsync(TimeSpan.FromHours(hours), stop);
        }
    }
}
