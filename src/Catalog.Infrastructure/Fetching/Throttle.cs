using Catalog.Infrastructure.Database;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Keeps to a provider's limits: so many connections in all workers, and none in a pause that it asks for.</summary>
internal sealed class Throttle(string name, int connections, ProcessLocks locks, TimeProvider time)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    private readonly string[] _slots = [.. Enumerable.Range(1, connections).Select(slot => $"{slot}")];

    private long _pausedUntil;

    /// <summary>Waits for a connection, which is given back by disposing of the result.</summary>
    public async Task<IAsyncDisposable> TakeTurnAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var pause = TimeSpan.FromTicks(Interlocked.Read(ref _pausedUntil) - time.GetUtcNow().UtcTicks);
            if (pause <= TimeSpan.Zero && await locks.TryTakeAnyAsync($"connection/{name}", _slots, cancellation) is { } slot)
            {
                return slot;
            }

            await Task.Delay(pause > PollInterval ? pause : PollInterval, time, cancellation);
        }
    }

    /// <summary>Holds up every request of this process. Each other worker is told to by the provider itself.</summary>
    public void Pause(TimeSpan asked)
    {
        var until = (time.GetUtcNow() + (asked < LongestPause ? asked : LongestPause)).UtcTicks;
        Interlocked.Exchange(ref _pausedUntil, Math.Max(until, Interlocked.Read(ref _pausedUntil)));
    }
}
