using Catalog.Infrastructure;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Upkeep;

/// <param name="Pause">The time from the end of one turn to the start of the next.</param>
/// <param name="RunAsync">Gets services of its own for each turn. Every worker runs it, so it must be safe side by side.</param>
internal sealed record PeriodicTask(string Name, TimeSpan Pause, Func<IServiceProvider, CancellationToken, Task> RunAsync);

/// <summary>
/// Runs each periodic task when the worker starts and then again and again. They are not jobs, since mending the job queues is
/// one of them.
/// </summary>
internal sealed partial class Scheduler(
    IEnumerable<PeriodicTask> tasks,
    IServiceScopeFactory scopes,
    TimeProvider time,
    IHostApplicationLifetime host,
    ILogger<Scheduler> log) : BackgroundService
{
    /// <summary>Keeps a task that fails every time from flooding the log.</summary>
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(30);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The host's signal, which cancels what the tasks start, comes before this service's turn to stop.
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, host.ApplicationStopping);
        await Task.WhenAll(tasks.Select(task => RepeatAsync(task, stopping.Token)));
    }

    private async Task RepeatAsync(PeriodicTask task, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var pause = task.Pause;
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                await task.RunAsync(scope.ServiceProvider, stopping);
            }
            catch (Exception error) when (error.IsOutage() || stopping.IsCancellationRequested)
            {
                // The job servers report an outage already, and the next turn makes up for this one.
            }
            catch (Exception error)
            {
                LogFault(error, task.Name);
                pause += PauseAfterFault;
            }

            await Task.Delay(pause, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Error, "The worker failed to {Task}, and will try again")]
    private partial void LogFault(Exception error, string task);
}
