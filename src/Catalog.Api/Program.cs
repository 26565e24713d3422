using Catalog.Api;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;

// The API on its own, as containers run it. It listens where ASPNETCORE_URLS or --urls says.
try
{
    var settings = Settings.FromEnvironment();
    await using var host = ApiHost.Create(settings, args);
    await Schema.MigrateAsync(settings);
    await host.RunAsync();
    return 0;
}
catch (Exception error) when (error is SettingException or IOException)
{
    await Console.Error.WriteLineAsync($"catalog: {error.Message}");
    return 1;
}
