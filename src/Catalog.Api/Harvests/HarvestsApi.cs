using Catalog.Infrastructure;

namespace Catalog.Api.Harvests;

internal static class HarvestsApi
{
    public static IServiceCollection AddHarvests(this IServiceCollection services, Settings settings) => services;

    public static void MapHarvests(this IEndpointRouteBuilder app)
    {
    }
}
