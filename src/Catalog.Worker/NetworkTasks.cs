using System.Collections.Concurrent;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker;

/// <summary>
/// Runs work that mostly waits for the network, and so should take no thread from the job queues. Each piece holds a lock, which
/// keeps other workers off it and goes with a killed process. The work itself stays due in its table until it is done.
/// </summary>
internal sealed partial class NetworkTasks(
    ProcessLocks locks,
    IServiceScopeFactory scopes,
    TimeProvider time,
    IHostApplicationLifetime host,
    ILogger<NetworkTasks> log) : IHostedService
{
    private static readonly TimeSpan PauseAfterOutage = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<Task, string> _running = new();

    public int CountOf(string kind) => _running.Values.Count(other => other == kind);

    /// <summary>Starts the work for the first of some names that no worker has taken.</summary>
    /// <returns>The name; null when all are taken.</returns>
    public async Task<string?> TryStartAsync<TService>(
        string kind, IEnumerable<string> names, Func<TService, string, CancellationToken, Task> work)
        where TService : notnull
    {
        if (await locks.TryTakeAnyAsync(kind, names, host.ApplicationStopping) is not { } held)
        {
            return null;
        }

        var task = Task.Run(() => RunAsync(kind, held, work));
        _running[task] = kind;
        _ = task.ContinueWith(ended => _running.TryRemove(ended, out _), TaskScheduler.Default);
        return held.Name;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.WhenAll(_running.Keys).WaitAsync(cancellationToken);

    private async Task RunAsync<TService>(
        string kind, ProcessLocks.Held held, Func<TService, string, CancellationToken, Task> work)
        where TService : notnull
    {
        var stopping = host.ApplicationStopping;
        await using var _ = held;
        try
        {
            await using var scope = scopes.CreateAsyncScope();
            await work(scope.ServiceProvider.GetRequiredService<TService>(), held.Name, stopping);
        }
        catch (Exception error)
        {
            if (!error.IsOutage() && !stopping.IsCancellationRequested)
            {
                LogFault(error, kind, held.Name);
            }

            // It is still due, and would be started again at once.
            await Task.Delay(error.IsOutage() ? PauseAfterOutage : PauseAfterFault, time, stopping)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Error, "The worker failed at {Kind}{Name}, and will try again")]
    private partial void LogFault(Exception error, string kind, string name);
}
