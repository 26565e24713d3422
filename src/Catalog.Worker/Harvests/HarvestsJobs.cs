using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;
using Catalog.Worker.Measuring;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Harvests;

internal static class HarvestsJobs
{
    public static IServiceCollection AddHarvests(this IServiceCollection services, Settings settings) => services
        .AddSingleton(_ => new Downloader(FetchSettings.From(settings)))
        .AddScoped<MeasuringStep, FetchStep>()
        .AddScoped<HarvestRunner>()
        .AddHostedService<HarvestSchedule>();
}
