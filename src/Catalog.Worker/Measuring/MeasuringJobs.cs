using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Measuring;

internal static class MeasuringJobs
{
    public static IServiceCollection AddMeasuring(this IServiceCollection services) => services
        .AddSingleton<Quarantine>()
        .AddScoped<SceneMasks>()
        .AddScoped<MeasuringStep, CloudStep>()
        .AddScoped<StepRunner>()
        .AddScoped<IJobHandler<MeasureScene>>(provider => provider.GetRequiredService<StepRunner>())
        .AddScoped<IJobHandler<RefreshExtent>, ExtentRefresher>();

    private sealed class ExtentRefresher(CollectionStore collections) : IJobHandler<RefreshExtent>
    {
        public Task RunAsync(RefreshExtent job, CancellationToken cancellation) =>
            collections.RefreshAsync(job.CollectionId, cancellation);
    }
}
