using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Catalog.Api;
using Catalog.Cli.Demo;
using Catalog.Cli.Postgres;
using Catalog.Cli.Remote;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace Catalog.Cli.Serve;

/// <summary>The whole service from one command: a database unless one is named, the API, and a worker process.</summary>
internal static class ServeCommand
{
    private static readonly Option<bool> Demo = new("--demo")
    {
        Description = "Load a season of synthetic scenes into the collection 'demo'.",
    };

    private static readonly Option<int> Port = new("--port")
    {
        Description = "The port to listen on; 0 takes a free one.",
        DefaultValueFactory = _ => 8080,
    };

    private static readonly Option<string> Host = new("--host")
    {
        Description = "The IP address to listen on; 0.0.0.0 opens the service to the network.",
        DefaultValueFactory = _ => "127.0.0.1",
    };

    public static Command Create()
    {
        var command = new Command("serve", "Run the database, the API and a worker.") { Demo, CommonOptions.Data, Port, Host };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult arguments, CancellationToken cancellation)
    {
        var address = ListenAddress.Read(arguments.GetValue(Host), arguments.GetValue(Port));
        var folder = new DataFolder(arguments.Settings());
        var settings = arguments.Settings().With(Settings.Data, folder.Root);
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var hangUp = Terminal.CancelWhenClosed(stopping);
        using var claim = Claim(folder);
        ListenAddress.RequireFree(address);
        await CheckSettingsAsync(settings);

        await using var postgres = settings.Text(Settings.Database) is null ? new PrivatePostgres(settings) : null;
        if (postgres is not null)
        {
            await postgres.StartAsync(stopping.Token);
            settings = settings.With(Settings.Database, postgres.ConnectionString());
        }

        await Schema.MigrateAsync(settings, stopping.Token);
        await using var api = ApiHost.Create(settings, "--urls", $"http://{address}", "--shutdownTimeoutSeconds", "5");
        var url = await StartAsync(api, address, stopping.Token);
        LocalServices.Remember(url.Port, folder);

        var supervisor = new Supervisor(TimeProvider.System, stopping.Token);
        List<Task> parts = [supervisor.KeepWorkerAsync(settings), api.WaitForShutdownAsync(stopping.Token)];
        if (postgres is not null)
        {
            parts.Add(supervisor.KeepDatabaseAsync(postgres));
        }

        // Whichever part ends first, and for whatever reason, the others end with it.
        var firstEnd = Task.WhenAny(parts).ContinueWith(_ => stopping.Cancel(), TaskScheduler.Default);
        try
        {
            Greet(url, settings, folder);
            if (arguments.GetValue(Demo))
            {
                using var service = new ServiceClient(
                    url, settings.Text(Settings.ApiKey) ?? DataFolder.Secret(folder.ApiKeyFile));
                await DemoLoader.LoadAsync(service, stopping.Token);
            }

            await firstEnd;
        }
        finally
        {
            await stopping.CancelAsync();
            await Task.WhenAll([.. parts, firstEnd]);
        }
    }

    /// <summary>Making a host reads all of its settings and connects to nothing, so PostgreSQL need not run yet.</summary>
    private static async Task CheckSettingsAsync(Settings settings)
    {
        settings = settings.With(Settings.Database, settings.Text(Settings.Database) ?? "Host=/not-started");
        WorkerCommand.CreateHost(settings).Dispose();
        await ApiHost.Create(settings).DisposeAsync();
    }

    /// <summary>
    /// Keeps a second server out of the folder. The system drops the lock when the process ends, however it ends.
    /// </summary>
    private static FileStream Claim(DataFolder folder)
    {
        try
        {
            Directory.CreateDirectory(folder.Root);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(
                Settings.Data, $"The folder {folder.Root} cannot be created. Choose another with --data or {Settings.Data}.");
        }

        try
        {
            return new(Path.Combine(folder.Root, "serve.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new SettingException(
                Settings.Data,
                $"Another `catalog serve` is using {folder.Root}. Stop it, or choose another folder with --data.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new SettingException(
                Settings.Data, $"You may not write to {folder.Root}. Choose another folder with --data or {Settings.Data}.");
        }
    }

    /// <returns>The URL at which this machine reaches the API.</returns>
    private static async Task<Uri> StartAsync(WebApplication api, IPEndPoint address, CancellationToken cancellation)
    {
        try
        {
            await api.StartAsync(cancellation);
        }
        catch (Exception error) when (error.GetBaseException() is SocketException socket)
        {
            // Something has taken the port since it was checked.
            throw ListenAddress.Refusal(address, socket);
        }

        return new(api.Urls.First().Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "[::1]"));
    }

    private static void Greet(Uri url, Settings settings, DataFolder folder) => Console.Out.TryWriteLine(
        $"""
        Catalog is running at {url}
          Portal    {url}portal
          API docs  {url}swagger
          Jobs      {url}jobs
          Data      {folder.Root}
          Key       KEY={(settings.Text(Settings.ApiKey) is null ? $"$(cat '{folder.ApiKeyFile}')" : $"${Settings.ApiKey}")}
          Try       curl '{url}search?p_max=15&k_max=45'
        Ctrl-C stops it.
        """);
}
