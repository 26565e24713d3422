using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Harvesting;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Worker.Harvests;

/// <summary>
/// Runs the harvests that are due, one at a time in each worker. They last for hours, so they take no thread from the job queues.
/// A harvest stays due until a run ends, and its lock goes with the connection, so another worker takes over from a killed one.
/// </summary>
internal sealed partial class HarvestSchedule(IServiceScopeFactory scopes, NpgsqlDataSource source, ILogger<HarvestSchedule> log)
    : BackgroundService
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(30);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = PollInterval;
            try
            {
                await RunDueAsync(stoppingToken);
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
            {
                pause = PauseAfterFault;
                LogFault(error.GetBaseException().Message);
            }

            await Task.Delay(pause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task RunDueAsync(CancellationToken cancellation)
    {
        await using var scope = scopes.CreateAsyncScope();
        var due = await scope.ServiceProvider.GetRequiredService<CatalogDb>().Set<Harvest>()
            .Where(harvest => harvest.NextRunAt <= DateTime.UtcNow)
            .OrderBy(harvest => harvest.NextRunAt)
            .Select(harvest => harvest.Id)
            .ToListAsync(cancellation);
        foreach (var id in due)
        {
            await using var connection = await source.OpenConnectionAsync(cancellation);
            if (await CallAsync(connection, "pg_try_advisory_lock", id))
            {
                try
                {
                    await scope.ServiceProvider.GetRequiredService<HarvestRunner>().RunAsync(id, cancellation);
                }
                finally
                {
                    await CallAsync(connection, "pg_advisory_unlock", id);
                }
            }
        }
    }

    private static async Task<bool> CallAsync(NpgsqlConnection connection, string function, string id)
    {
        await using var command = new NpgsqlCommand($"SELECT {function}(hashtextextended('harvest ' || $1, 0))", connection);
        command.Parameters.AddWithValue(id);
        return await command.ExecuteScalarAsync() is true;
    }

    [LoggerMessage(LogLevel.Warning, "Harvests are held up, and will go on shortly: {Cause}")]
    private partial void LogFault(string cause);
}
