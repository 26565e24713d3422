using Catalog.Infrastructure;
using Catalog.Infrastructure.Jobs;
using Catalog.Worker;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.Measuring;

/// <summary>A worker that is never started, so that a test decides what it does, in which order, and what time it is.</summary>
internal sealed class IdleWorker : IDisposable
{
    private readonly IHost _host;

    public IdleWorker(Settings settings) => _host = WorkerHost.Create(settings, Time);

    public FakeTimeProvider Time { get; } = new(DateTimeOffset.UtcNow);

    public IServiceProvider Services => _host.Services;

    public Task RunAsync<TJob>(TJob job) => UseAsync<IJobHandler<TJob>>(handler => handler.RunAsync(job, default));

    public async Task UseAsync<TService>(Func<TService, Task> use)
        where TService : notnull
    {
        await using var scope = Services.CreateAsyncScope();
        await use(scope.ServiceProvider.GetRequiredService<TService>());
    }

    public void Dispose() => _host.Dispose();
}
