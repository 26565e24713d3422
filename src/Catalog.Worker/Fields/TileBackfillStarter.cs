using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Jobs;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Catalog.Worker.Fields;

/// <summary>Starts the backfill when a worker starts and finds it needed.</summary>
internal sealed class TileBackfillStarter(IServiceScopeFactory scopes, JobQueue jobs) : BackgroundService
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                var db = scope.ServiceProvider.GetRequiredService<CatalogDb>();
                if (await TileBackfill.ScenesWithoutTiles(db).AnyAsync(stoppingToken))
                {
                    jobs.Enqueue(new TileScenes(AfterKey: 0), Queues.CloudBacklog);
                }

                return;
            }
            catch (Exception error) when (error.IsOutage())
            {
                await Task.Delay(RetryDelay, stoppingToken);
            }
        }
    }
}
