using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Search;
using Catalog.Infrastructure.Sources;
using Catalog.Infrastructure.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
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
        .AddSingleton<DatabaseWatch>()
        .AddHostedService(provider => provider.GetRequiredService<DatabaseWatch>())
        .AddStorage(settings)
        .AddSingleton(new FileArea(SceneFile.Area, "scene_files", "NOT is_discarded"))
        .AddSingleton(new FileArea(ImageJobFile.Area, "image_job_files"))
        .AddJobs(settings)
        .AddSceneFinder()
        .AddValidatedOptions(FetchSettings.From)
        .AddSingleton(provider => new Downloader(
            provider.GetRequiredService<IOptions<FetchSettings>>().Value, provider.GetRequiredService<TimeProvider>()))
        .AddSingleton<ProcessLocks>()
        .AddSingleton<SourceGateways>()
        .AddSingleton<Timings>()
        .AddScoped<CollectionStore>()
        .AddScoped<CollectionRemover>()
        .AddScoped<ImagingSettingsStore>()
        .AddScoped<ImageJobStore>()
        .AddScoped<RunStore>()
        .AddScoped<RemoteMaskFinder>()
        .AddScoped<FollowStore>()
        .AddScoped<StepPlanner>()
        .AddScoped<SceneStore>()
        .AddScoped<SceneCopier>()
        .AddScoped<BulkLoader>();
}
