using Catalog.Infrastructure.Database;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Infrastructure.Search;

internal static class SearchServices
{
    public static IServiceCollection AddSceneFinder(this IServiceCollection services) => services
        .AddValidatedOptions(SearchOptions.From)
        .AddSingleton<IndexedProperties>()
        .AddSingleton<Standbys>()
        .AddSingleton<SearchDatabase>()
        .AddSingleton<SceneFinder>();
}
