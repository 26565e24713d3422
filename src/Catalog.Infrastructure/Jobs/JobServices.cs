using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.PostgreSql;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Infrastructure.Jobs;

internal static class JobServices
{
    // Hangfire logs through a static, which must outlive any one host in the process.
    private static ILoggerFactory? processLogs;

    public static IServiceCollection AddJobs(this IServiceCollection services, Settings settings) => services
        .AddSingleton<JobStorage>(provider => CreateStorage(provider.GetRequiredService<NpgsqlDataSource>(), settings))
        .AddSingleton<JobQueue>()
        .AddHangfire(hangfire => hangfire
            .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
            .UseSimpleAssemblyNameTypeSerializer()
            .UseRecommendedSerializerSettings()
            .UseLogProvider(
                new AspNetCoreLogProvider(processLogs ??= LoggerFactory.Create(logs => logs.AddCatalogLogs(settings)))));

    /// <summary>
    /// A running job renews its claim, so this is how long a killed worker's job waits, not how long a job may take.
    /// </summary>
    public static TimeSpan Lease(Settings settings) =>
        TimeSpan.FromSeconds(settings.Number("CATALOG_JOB_LEASE_SECONDS", 20, min: 2));

    private static PostgreSqlStorage CreateStorage(NpgsqlDataSource source, Settings settings) => new(
        new SharedPool(source),
        new PostgreSqlStorageOptions
        {
            PrepareSchemaIfNecessary = false,
            AllowDegradedModeWithoutStorage = false,
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = Lease(settings),
            DistributedLockTimeout = Lease(settings),
        });

    /// <summary>Enqueueing is atomic with our own writes only when both draw on one pool.</summary>
    private sealed class SharedPool(NpgsqlDataSource source) : IConnectionFactory
    {
        public NpgsqlConnection GetOrCreateConnection() => source.CreateConnection();
    }
}
