using Catalog.Api;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;

// The API on its own, as containers run it. It listens where ASPNETCORE_URLS or --urls says.
var settings = Settings.FromEnvironment();
await Schema.MigrateAsync(settings);
await ApiHost.Create(settings, args).RunAsync();
