using Microsoft.Extensions.Hosting;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>
/// Keeps one connection open, to learn at once when the server goes away. The pool does not check its idle connections, so
/// without this the first request after a restart of PostgreSQL would be handed a dead one.
/// </summary>
internal sealed class DatabaseWatch(NpgsqlDataSource source, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromMilliseconds(250);

    private long _lastAway = long.MinValue;

    /// <param name="timestamp">From <see cref="TimeProvider.GetTimestamp"/>.</param>
    public bool WasAwaySince(long timestamp) => Interlocked.Read(ref _lastAway) >= timestamp;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await WatchAsync(stoppingToken);
            }
            catch (Exception) when (!stoppingToken.IsCancellationRequested)
            {
                Interlocked.Exchange(ref _lastAway, time.GetTimestamp());
                source.Clear();
                await Task.Delay(ReconnectDelay, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception)
            {
                // The host is stopping.
            }
        }
    }

    private async Task WatchAsync(CancellationToken stopping)
    {
        await using var connection = await source.OpenConnectionAsync(stopping);
        await using var ping = new NpgsqlCommand("SELECT 1", connection) { CommandTimeout = 10 };
        while (true)
        {
            // A server that stops closes the connection, which ends the wait. One that hangs fails the ping.
            await ping.ExecuteNonQueryAsync(stopping);
            await connection.WaitAsync(PingInterval, stopping);
        }
    }
}
