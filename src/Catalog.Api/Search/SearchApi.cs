using Catalog.Infrastructure;

namespace Catalog.Api.Search;

internal static class SearchApi
{
    public static IReadOnlyList<string> ConformanceClasses { get; } = [];
 
    public static IServiceCollection AddSearch(this IServiceCollection services, Settings settings) => services;

    public static void MapSearch(this IEndpointRouteBuilder app)
    {
    }
}
