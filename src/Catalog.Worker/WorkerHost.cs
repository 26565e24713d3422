using Catalog.Infrastructure;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.ImageJobs;
using Catalog.Worker.Measuring;
using Catalog.Worker.Measuring.Steps;
using Catalog.Worker.Rasters;
using Catalog.Worker.Reprocessing;
using Catalog.Worker.Upkeep;
using Catalog.Worker.Webhooks;
using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.Common;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Catalog.Worker;

internal static class WorkerHost
{
    /// <summary>Checks all that a worker needs but the database, which it does not contact until it is started.</summary>
    /// <exception cref="SettingException">A setting is wrong, or GDAL is missing.</exception>
    public static IHost Create(Settings settings, TimeProvider? time = null)
    {
        GdalLibrary.EnsureLoaded();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services
            .AddInfrastructure(settings)
            .AddSingleton(time ?? TimeProvider.System)
            .AddValidatedOptions(WorkerOptions.From)
            .AddMeasuring()
            .AddJobHandlers()
            .AddWebhooks()
            .AddUpkeep()
            // Each kind of work has threads of its own, so image metrics and downloads never hold up P and K.
            .AddServer("cloud", worker => worker.Threads, Queues.Cloud, Queues.CloudBacklog)
            .AddServer("image", worker => Math.Max(1, worker.Threads / 2), Queues.Image, Queues.ImageBacklog)
            .AddServer("chores", _ => 3, Queues.Default, Queues.Fetch);

        var host = builder.Build();
        host.Services.ValidateOptions();
        return host;
    }

    private static IServiceCollection AddMeasuring(this IServiceCollection services) => services
        .AddSingleton<AttemptGuard>()
        .AddSingleton<CrashIsolationGate>()
        .AddScoped<MaskFetcher>()
        .AddScoped<SceneMasks>()
        .AddScoped<CloudStep>()
        .AddScoped<SceneImages>()
        .AddScoped<StepRunner>()
        .AddScoped<IStepMethod, FetchStep>()
        .AddScoped<IStepMethod, CloudStep>()
        .AddScoped<IStepMethod, ImageStep>();

    private static IServiceCollection AddJobHandlers(this IServiceCollection services) => services
        .AddSingleton<JobTimer>()
        .AddScoped<ImageWork>()
        .AddScoped<Calibration>()
        .AddScoped<RunPlanner>()
        .AddScoped<RunBatches>()
        .AddScoped<SuitabilityRefresher>()
        .AddScoped<FileSweep>()
        .AddScoped<IJobHandler<MeasureScene>, StepRunner>()
        .AddScoped<IJobHandler<RunImageJob>, ImageJobRunner>()
        .AddScoped<IJobHandler<AdvanceRun>, RunAdvancer>()
        .AddScoped<IJobHandler<MeasureBatch>, BatchMeasurer>()
        .AddScoped<IJobHandler<RefreshExtent>, CollectionStore>()
        .AddScoped<IJobHandler<SweepFiles>, FileSweep>();

    private static IServiceCollection AddServer(
        this IServiceCollection services, string name, Func<WorkerOptions, int> threads, params string[] queues) =>
        services.AddHangfireServer((provider, server) =>
        {
            server.ServerName = $"{Environment.MachineName}.{name}";
            server.WorkerCount = threads(provider.GetRequiredService<IOptions<WorkerOptions>>().Value);
            server.Queues = queues;
            server.Activator = new AspNetCoreJobActivator(provider.GetRequiredService<IServiceScopeFactory>());
            server.FilterProvider = new JobFilterProviderCollection(
                [.. JobFilterProviders.Providers, new JobFilterCollection { provider.GetRequiredService<JobTimer>() }]);
            server.SchedulePollingInterval = TimeSpan.FromSeconds(2);
            server.ShutdownTimeout = TimeSpan.FromSeconds(5);
        });
}
