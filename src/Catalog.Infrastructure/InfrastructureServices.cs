using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Search;
using Catalog.Infrastructure.Storage;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Infrastructure;

internal static class InfrastructureServices
{
    /// <summary>What the API and the workers both stand on.</summary>
    public static IServiceCollection AddInfrastructure(this IServiceCollection services, Settings settings) => services
        .AddLogging(logs => logs.AddCatalogLogs(settings))
        .AddSingleton(settings)
        .AddSingleton(TimeProvider.System)
        .AddSingleton(_ => DataSources.Create(settings))
        .AddDbContextPool<CatalogDb>(
            (provider, options) => CatalogDb.Configure(options, provider.GetRequiredService<NpgsqlDataSource>()))
        .AddStorage(settings)
        .AddJobs(settings)
        .AddSceneFinder()
        .AddSingleton(new RemoteMasks(settings))
        .AddScoped<CollectionStore>()
        .AddScoped<SceneStore>()
        .AddScoped<BulkLoader>();
}
