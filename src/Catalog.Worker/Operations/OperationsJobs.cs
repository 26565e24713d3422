using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Reprocessing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Operations;

internal static partial class OperationsJobs
{
    public static IServiceCollection AddOperations(this IServiceCollection services) => services
        .AddScoped<RunStore>()
        .AddScoped<RunPlanner>()
        .AddScoped<RunBatches>()
        .AddScoped<IJobHandler<AdvanceRun>, RunAdvancer>()
        .AddScoped<IJobHandler<MeasureBatch>, BatchMeasurer>()
        .AddScoped<FileSweep>()
        .AddScoped<IJobHandler<SweepFiles>, FileSweeper>()
        .AddScoped<JobRecovery>()
        .AddSingleton<Timings>()
        .AddSingleton<JobTimer>()
        .AddHostedService<Upkeep>();

    private sealed partial class FileSweeper(FileSweep sweep, ILogger<FileSweep> log) : IJobHandler<SweepFiles>
    {
        public async Task RunAsync(SweepFiles job, CancellationToken cancellation) =>
            LogSwept(await sweep.SweepAsync(cancellation));

        [LoggerMessage(LogLevel.Information, "The sweep deleted {Count} files that nothing referred to")]
        private partial void LogSwept(long count);
    }
}
