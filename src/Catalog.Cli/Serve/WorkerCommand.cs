using System.CommandLine;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Worker;
using Microsoft.Extensions.Hosting;

namespace Catalog.Cli.Serve;

internal static class WorkerCommand
{
    /// <summary>Stop when standard input closes, which it does even when the parent is killed outright.</summary>
    public static Option<bool> Supervised { get; } = new("--supervised") { Hidden = true };

    public static Command Create()
    {
        var command = new Command("worker", "Run one more worker, for CATALOG_DATABASE or for the service on this machine.")
        {
            CommonOptions.Data,
            Supervised,
        };
        command.SetAction(RunAsync);
        return command;
    }

    /// <summary>A worker whose settings have all been found right. It has connected to nothing yet.</summary>
    public static IHost CreateHost(Settings settings)
    {
        try
        {
            new ScratchFolder().Dispose();
        }
        catch (StorageUnavailableException error)
        {
            throw new SettingException("TMPDIR", error.Message, error);
        }

        return WorkerHost.Create(settings);
    }

    private static async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        // Not disposed of: the thread that watches the input may cancel it at any time.
        var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var hangUp = Terminal.CancelWhenClosed(stopping);
        var settings = WithDatabase(arguments.Settings());
        using var worker = CreateHost(settings);
        if (arguments.GetValue(Supervised))
        {
            new Thread(() => StopAtEndOfInput(stopping)) { IsBackground = true }.Start();
            await worker.StartAsync(stopping.Token);
        }
        else
        {
            await Schema.MigrateAsync(settings, stopping.Token);
            await worker.StartAsync(stopping.Token);
            Console.Out.TryWriteLine("The worker is running. Ctrl-C stops it.");
        }

        await worker.WaitForShutdownAsync(stopping.Token);
    }

    private static Settings WithDatabase(Settings settings)
    {
        if (settings.Text(Settings.Database) is not null)
        {
            return settings;
        }

        var postgres = new PrivatePostgres(settings);
        if (!postgres.IsRunning)
        {
            throw new SettingException(
                Settings.Database,
                $"No service is running in {new DataFolder(settings).Root}. Start `catalog serve`, or set {Settings.Database}.");
        }

        return settings.With(Settings.Database, postgres.ConnectionString());
    }

    private static void StopAtEndOfInput(CancellationTokenSource stopping)
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        stopping.Cancel();
    }
}
