using System.Diagnostics;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;

namespace Catalog.Cli.Serve;

/// <summary>Restarts the parts of <c>serve</c> that are processes of their own, until it stops.</summary>
internal sealed class Supervisor(TimeProvider time, CancellationToken stopping)
{
    /// <summary>The exit code of a command that has refused its settings. A crash has another.</summary>
    private const int Refused = 1;

    private const int MaxRefusals = 3;

    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);

    /// <summary>Crashes never end this, since an uploaded file can cause one. A worker that refuses to start does.</summary>
    public async Task KeepWorkerAsync(Settings settings)
    {
        var restarts = new RestartDelay(time);
        while (!stopping.IsCancellationRequested)
        {
            restarts.Started();
            using var worker = StartWorker(settings);
            await worker.WaitForExitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var delay = restarts.Ended();

            // Ctrl-C reaches the worker too, and it may be the first to act on it.
            await PauseAsync(Moment);
            if (stopping.IsCancellationRequested)
            {
                await StopAsync(worker);
                return;
            }

            if (worker.ExitCode == Refused && restarts.EarlyEnds >= MaxRefusals)
            {
                throw new SettingException("worker", "The worker will not start, for the reason above, so the service stops.");
            }

            var streak = restarts.EarlyEnds > 1 ? $" That is {restarts.EarlyEnds} in a row that ended soon after the start." : "";
            Console.Error.TryWriteLine(
                $"The worker ended with code {worker.ExitCode}; starting another after {delay.TotalSeconds} s.{streak}");
            await PauseAsync(delay - Moment);
        }
    }

    public async Task KeepDatabaseAsync(PrivatePostgres postgres)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if (!postgres.IsRunning)
                {
                    Console.Error.TryWriteLine("PostgreSQL has stopped; starting it again.");
                    await postgres.StartAsync(stopping);
                }
            }
            catch (SettingException error)
            {
                Console.Error.TryWriteLine(error.Message);
            }
            catch (OperationCanceledException)
            {
                return;
            }

            await PauseAsync(Moment);
        }
    }

    private static Process StartWorker(Settings settings)
    {
        // This program is either its own executable, or an assembly that `dotnet` runs.
        var host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(Supervisor).Assembly.Location] : [];
        string[] arguments = [.. program, "worker", WorkerCommand.Supervised.Name];
        var start = new ProcessStartInfo(host, arguments) { RedirectStandardInput = true };
        foreach (var (name, value) in settings.Values)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    private async Task StopAsync(Process worker)
    {
        worker.StandardInput.Close();
        using var deadline = new CancellationTokenSource(LongestStop, time);
        await worker.WaitForExitAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        worker.Kill();
    }

    private async Task PauseAsync(TimeSpan length) =>
        await Task.Delay(length, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
