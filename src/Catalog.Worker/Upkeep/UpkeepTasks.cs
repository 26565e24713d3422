using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Harvests;
using Catalog.Worker.Measuring;
using Catalog.Worker.Webhooks;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Upkeep;

/// <summary>All that a worker does by the clock.</summary>
internal static class UpkeepTasks
{
    public static IServiceCollection AddUpkeep(this IServiceCollection services) => services
        .AddSingleton<NetworkTasks>()
        .AddHostedService(provider => provider.GetRequiredService<NetworkTasks>())
        .AddHostedService<Scheduler>()
        .AddScoped<DownloadLines>()
        .AddScoped<FollowReader>()
        .AddScoped<JobRecovery>()
        .AddScoped<IndexBuilder>()
        .AddScoped<HarvestRunner>()
        .AddScoped<ItemUpgrader>()
        .AddScoped<ResultCompleter>()
        .Every<DownloadLines>(0.3, "start the pending downloads", (lines, stop) => lines.StartAsync(stop))
        .Every(1, "save its timings", SaveTimingsAsync)
        .Every<JobRecovery>(2, "release the jobs of dead workers", (recovery, stop) => recovery.ReleaseExpiredAsync(stop))
        .Every<HarvestRunner>(1, "start the harvests that are due", (harvests, stop) => harvests.StartDueAsync(stop))
        .Every<WebhookRunner>(1, "start the webhooks that are due", (webhooks, stop) => webhooks.StartDueAsync(stop))
        .Every<IndexBuilder>(1, "start building or dropping indexes", (builder, stop) => builder.StartDueAsync(stop))
        .Every<CollectionRemover>(10, "finish deleting collections", (remover, stop) => remover.FinishAllAsync(stop))
        .Every<ItemUpgrader>(10, "start upgrading the stored Items", (upgrader, stop) => upgrader.StartDueAsync(stop))
        .Every<JobRecovery>(120, "find work that has lost its job", (recovery, stop) => recovery.RequeueLostAsync(stop))
        .Every<ImageJobStore>(600, "delete expired image jobs", (jobs, stop) => jobs.DeleteExpiredAsync(stop))
        .Every(600, "schedule the sweep", ScheduleSweepAsync);

    private static IServiceCollection Every(
        this IServiceCollection services, double seconds, string name, Func<IServiceProvider, CancellationToken, Task> run) =>
        services.AddSingleton(new PeriodicTask(name, TimeSpan.FromSeconds(seconds), run));

    private static IServiceCollection Every<TService>(
        this IServiceCollection services, double seconds, string name, Func<TService, CancellationToken, Task> run)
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
