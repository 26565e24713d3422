using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Infrastructure.Search;

internal static class SearchServices
{
    public static IServiceCollection AddSceneFinder(this IServiceCollection services, Settings settings) =>
        services.AddSingleton(new SearchTimeout(settings)).AddSingleton<SearchDatabase>().AddSingleton<SceneFinder>();
}
