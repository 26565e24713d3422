using System.Diagnostics;
using Catalog.Cli.Postgres;
using Catalog.Domain;
using Catalog.Infrastructure;

namespace Catalog.Cli.Serve;

/// <summary>Restarts the parts of <c>serve</c> that are processes of their own.</summary>
internal static class Supervisor
{
    public static async Task KeepWorkerAsync(Settings settings, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            using var worker = StartWorker(settings);
            await worker.WaitForExitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // Ctrl-C reaches the worker too, and it may be the first to act on it.
            await PauseAsync(stopping);
            if (stopping.IsCancellationRequested)
            {
                await StopAsync(worker);
                return;
            }

            await Console.Error.WriteLineAsync($"The worker ended with code {worker.ExitCode}; starting another.");
        }
    }

    public static async Task KeepDatabaseAsync(PrivatePostgres? postgres, CancellationToken stopping)
    {
        while (postgres is not null && !stopping.IsCancellationRequested)
        {
            try
            {
                if (!postgres.IsRunning)
                {
                    await Console.Error.WriteLineAsync("PostgreSQL has stopped; starting it again.");
                    await postgres.StartAsync(stopping);
                }
            }
            catch (Exception error) when (error is InputException or OperationCanceledException)
            {
                await Console.Error.WriteLineAsync(error.Message);
            }

            await PauseAsync(stopping);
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

    private static async Task StopAsync(Process worker)
    {
        worker.StandardInput.Close();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(10));
        await worker.WaitForExitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        worker.Kill();
    }

    private static async Task PauseAsync(CancellationToken stopping) =>
        await Task.Delay(TimeSpan.FromSeconds(1), stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
