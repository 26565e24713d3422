using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.PostgreSql;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Npgsql;

namespace Catalog.Infrastructure.Jobs;

/// <param name="Lease">
/// A running job renews its claim, so this is how long a killed worker's job waits, not how long a job may take.
/// </param>
internal sealed record JobOptions(TimeSpan Lease)
{
    public static JobOptions From(Settings settings) =>
        new(TimeSpan.FromSeconds(settings.Number("CATALOG_JOB_LEASE_SECONDS", 20, min: 2)));
}

internal static class JobServices
{
    // Hangfire logs through a static, which must outlive any one host in the process.
    private static ILoggerFactory? processLogs;

    public static IServiceCollection AddJobs(this IServiceCollection services, Settings settings) => services
        .AddValidatedOptions(JobOptions.From)
        .AddSingleton<JobStorage>(provider => CreateStorage(
            provider.GetRequiredService<NpgsqlDataSource>(), provider.GetRequiredService<IOptions<JobOptions>>().Value))
        .AddSingleton<JobQueue>()
        .AddHangfire(hangfire => hangfire
            .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
            .UseSimpleAssemblyNameTypeSerializer()
            .UseRecommendedSerializerSettings()
            .UseLogProvider(
                new AspNetCoreLogProvider(processLogs ??= LoggerFactory.Create(logs => logs.AddCatalogLogs(settings)))));

    private static PostgreSqlStorage CreateStorage(NpgsqlDataSource source, JobOptions options) => new(
        new SharedPool(source),
        new PostgreSqlStorageOptions
        {
            PrepareSchemaIfNecessary = false,
            AllowDegradedModeWithoutStorage = false,
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = options.Lease,
            DistributedLockTimeout = options.Lease,
        });

    /// <summary>Enqueueing is atomic with our own writes only when both draw on one pool.</summary>
    private sealed class SharedPool(NpgsqlDataSource source) : IConnectionFactory
    {
        public NpgsqlConnection GetOrCreateConnection() => source.CreateConnection();
    }
}
