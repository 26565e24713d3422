using Catalog.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Harvests;

internal static class HarvestsJobs
{
    public static IServiceCollection AddHarvests(this IServiceCollection services, Settings settings) => services;
}
