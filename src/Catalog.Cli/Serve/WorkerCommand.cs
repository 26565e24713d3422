using System.CommandLine;
using Catalog.Cli.Postgres;
using Catalog.Domain;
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

    private static async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var settings = WithDatabase(arguments.Settings());
        var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (arguments.GetValue(Supervised))
        {
            new Thread(() => StopAtEndOfInput(stopping)) { IsBackground = true }.Start();
        }
        else
        {
            await Schema.MigrateAsync(settings, cancellation);
            Console.WriteLine("The worker is running. Ctrl-C stops it.");
        }

        await WorkerHost.Create(settings).RunAsync(stopping.Token);
    }

    private static Settings WithDatabase(Settings settings)
    {
        if (settings.Text(Settings.Database) is not null)
        {
            return settings;
        }

        var postgres = new PrivatePostgres(settings);
        return postgres.IsRunning
            ? settings.With(Settings.Database, postgres.ConnectionString())
            : throw new InputException(
                "--data",
                $"No service is running in {new DataFolder(settings).Root}. Start `catalog serve`, or set {Settings.Database}.");
    }

    private static void StopAtEndOfInput(CancellationTokenSource stopping)
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        stopping.Cancel();
    }
}
