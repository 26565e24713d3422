using System.CommandLine;
using System.Net;
using Catalog.Api;
using Catalog.Cli.Demo;
using Catalog.Cli.Postgres;
using Catalog.Cli.Remote;
using Catalog.Domain;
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
        var address = ReadAddress(arguments);
        var folder = new DataFolder(arguments.Settings());
        var settings = arguments.Settings().With(Settings.Data, folder.Root);
        using var claim = Claim(folder);

        await using var postgres = settings.Text(Settings.Database) is null ? new PrivatePostgres(settings) : null;
        if (postgres is not null)
        {
            await postgres.StartAsync(cancellation);
            settings = settings.With(Settings.Database, postgres.ConnectionString());
        }

        await Schema.MigrateAsync(settings, cancellation);
        await using var api = await StartApiAsync(settings, address, cancellation);
        var url = new Uri(api.Urls.First().Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "[::1]"));
        LocalServices.Remember(url.Port, folder);

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation, api.Lifetime.ApplicationStopping);
        var supervising = Task.WhenAll(
            Supervisor.KeepWorkerAsync(settings, stopping.Token), Supervisor.KeepDatabaseAsync(postgres, stopping.Token));
        try
        {
            Greet(url, settings, folder);
            if (arguments.GetValue(Demo))
            {
                using var service = new ServiceClient(
                    url, settings.Text(Settings.ApiKey) ?? DataFolder.Secret(folder.ApiKeyFile));
                await DemoLoader.LoadAsync(service, stopping.Token);
            }

            await api.WaitForShutdownAsync(stopping.Token);
        }
        finally
        {
            await stopping.CancelAsync();
            await supervising;
        }
    }

    private static IPEndPoint ReadAddress(ParseResult arguments)
    {
        var (host, port) = (arguments.GetValue(Host), arguments.GetValue(Port));
        return port is < 0 or > IPEndPoint.MaxPort ? throw new InputException("--port", $"--port is from 0 to 65535, not {port}.")
            : IPAddress.TryParse(host == "localhost" ? "127.0.0.1" : host, out var address) ? new(address, port)
            : throw new InputException("--host", $"--host is an IP address such as 0.0.0.0, not '{host}'.");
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
            throw new InputException("--data", $"The data folder cannot be created: {error.Message}");
        }

        try
        {
            return new(Path.Combine(folder.Root, "serve.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new InputException(
                "--data", $"Another `catalog serve` is using {folder.Root}. Stop it, or choose another folder with --data.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException("--data", $"You may not write to {folder.Root}. Choose another folder with --data.");
        }
    }

    private static async Task<WebApplication> StartApiAsync(Settings settings, IPEndPoint address, CancellationToken cancellation)
    {
        var api = ApiHost.Create(settings, "--urls", $"http://{address}", "--shutdownTimeoutSeconds", "5");
        try
        {
            await api.StartAsync(cancellation);
            return api;
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            await api.DisposeAsync();
            throw new InputException(
                "--port", $"Cannot listen on {address}: {error.GetBaseException().Message}. Choose another port with --port.");
        }
    }

    private static void Greet(Uri url, Settings settings, DataFolder folder) => Console.WriteLine(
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
