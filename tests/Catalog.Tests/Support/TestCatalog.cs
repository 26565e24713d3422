using Catalog.Api;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Worker;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;
using Npgsql;

namespace Catalog.Tests.Support;

/// <summary>
/// The real service in this process: Kestrel on a free port, a Hangfire worker, and a PostGIS database of its own.
/// </summary>
internal sealed class TestCatalog : IAsyncDisposable
{
    public const string Key = "test-key";

    private static readonly Lazy<Task<TestCatalog>> Shared = new(() => Task.Run(() => StartAsync()));

    private readonly TempFolder _folder;
    private readonly WebApplication _api;
    private IHost? _worker;

    private TestCatalog(TempFolder folder, Settings settings, WebApplication api)
    {
        (_folder, Settings, _api) = (folder, settings, api);
        Url = new(api.Urls.First());
        Anonymous = new() { BaseAddress = Url };
        Client = new() { BaseAddress = Url, DefaultRequestHeaders = { Authorization = new("Bearer", Key) } };
    }

    public Uri Url { get; }

    public Settings Settings { get; }

    /// <summary>Sends the admin key.</summary>
    public HttpClient Client { get; }

    public HttpClient Anonymous { get; }

    public IServiceProvider Services => _api.Services;

    /// <summary>The service that most tests share, each in collections of its own. Do not dispose of it.</summary>
    public static Task<TestCatalog> SharedAsync() => Shared.Value;

    /// <summary>A service for a test that needs other settings, no worker, or a catalog with nothing else in it.</summary>
    public static async Task<TestCatalog> StartAsync(Func<Settings, Settings>? configure = null, bool worker = true)
    {
        var folder = new TempFolder();
        var settings = Settings.Empty
            .With(Settings.Database, await TestDatabases.CreateAsync())
            .With(Settings.Data, folder.Path)
            .With(Settings.ApiKey, Key);
        settings = configure?.Invoke(settings) ?? settings;
        var api = ApiHost.Create(settings, "--urls", "http://127.0.0.1:0");
        await api.StartAsync();
        var catalog = new TestCatalog(folder, settings, api);
        if (worker)
        {
            await catalog.StartWorkerAsync();
        }

        return catalog;
    }

    public static async Task DisposeSharedAsync()
    {
        if (Shared.IsValueCreated)
        {
            await (await Shared.Value).DisposeAsync();
        }
    }

    /// <summary>An id that no other test uses.</summary>
    public static string NewId() => $"c{Guid.NewGuid():N}"[..13];

    public Task StartWorkerAsync() => (_worker = WorkerHost.Create(Settings)).StartAsync();

    public async ValueTask DisposeAsync()
    {
        await (_worker?.StopAsync() ?? Task.CompletedTask);
        _worker?.Dispose();
        Client.Dispose();
        Anonymous.Dispose();
        await _api.StopAsync();
        await _api.DisposeAsync();
        _folder.Dispose();

        // Hangfire listens on connections from the process's own pools, which would keep them for minutes after the worker.
        NpgsqlConnection.ClearAllPools();
    }
}
