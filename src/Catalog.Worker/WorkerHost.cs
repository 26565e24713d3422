using Catalog.Infrastructure;
using Catalog.Infrastructure.Jobs;
using Catalog.Worker.Harvests;
using Catalog.Worker.Imaging;
using Catalog.Worker.Measuring;
using Catalog.Worker.Operations;
using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.Common;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Catalog.Worker;

internal static class WorkerHost
{
    public static IHost Create(Settings settings)
    {
        var threads = settings.Number("CATALOG_WORKER_THREADS", Math.Min(Environment.ProcessorCount, 8), max: 64);
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services
            .AddInfrastructure(settings)
            .AddMeasuring()
            .AddImaging()
            .AddHarvests(settings)
            .AddOperations()

            // Each kind of work has threads of its own, so image metrics and downloads never hold up P and K.
            .AddServer("cloud", threads, Queues.Cloud, Queues.CloudBacklog)
            .AddServer("image", Math.Max(1, threads / 2), Queues.Image, Queues.ImageBacklog)
            .AddServer("chores", 3, Queues.Default, Queues.Fetch);
        return builder.Build();
    }

    private static IServiceCollection AddServer(
        this IServiceCollection services, string name, int threads, params string[] queues) =>
        services.AddHangfireServer((provider, server) =>
        {
            server.ServerName = $"{Environment.MachineName}.{name}";
            (server.WorkerCount, server.Queues) = (threads, queues);
            server.Activator = new AspNetCoreJobActivator(provider.GetRequiredService<IServiceScopeFactory>());
            server.FilterProvider = new JobFilterProviderCollection(
                [.. JobFilterProviders.Providers, new JobFilterCollection { provider.GetRequiredService<JobTimer>() }]);
            server.SchedulePollingInterval = TimeSpan.FromSeconds(2);
            server.ShutdownTimeout = TimeSpan.FromSeconds(5);
        });
}
