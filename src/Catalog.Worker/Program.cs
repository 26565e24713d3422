using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Worker;
using Microsoft.Extensions.Hosting;

// A worker on its own, as containers run it.
var settings = Settings.FromEnvironment();
await Schema.MigrateAsync(settings);
await WorkerHost.Create(settings).RunAsync();
