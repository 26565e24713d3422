using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Jobs;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Fields;

internal static class FieldsJobs
{
    public static IServiceCollection AddFields(this IServiceCollection services) => services
        .AddScoped<IJobHandler<TileScenes>, TileBackfill>()
        .AddHostedService<TileBackfillStarter>();
}
