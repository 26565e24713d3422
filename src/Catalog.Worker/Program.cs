using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Worker;
using Microsoft.Extensions.Hosting;

// A worker on its own, as containers run it.
try
{
    var settings = Settings.FromEnvironment();
    using var host = WorkerHost.Create(settings);
    await Schema.MigrateAsync(settings);
    await host.RunAsync();
    return 0;
}
catch (Exception error) when (error is SettingException)
{
    await Console.Error.WriteLineAsync($"catalog: {error.Message}");
    return 1;
}
