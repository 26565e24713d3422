using Catalog.Infrastructure;
using Catalog.Infrastructure.Imaging.Jobs;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Catalog.Worker.Imaging;

/// <summary>Deletes old image jobs and their files. Any number of workers may do so at once.</summary>
internal sealed class ImageJobExpiry(IServiceScopeFactory scopes) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(10));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                var oldest = DateTime.UtcNow - ImageJob.Lifetime;
                var jobs = scope.ServiceProvider.GetRequiredService<ImageJobStore>();
                await jobs.DeleteAsync(job => job.CreatedAt < oldest, stoppingToken);
            }
            catch (Exception error) when (error.IsOutage())
            {
                // They will still be old at the next tick.
            }
        }
    }
}
