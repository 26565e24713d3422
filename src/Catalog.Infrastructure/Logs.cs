using Microsoft.Extensions.Logging;

namespace Catalog.Infrastructure;

public static class Logs
{
    public static ILoggingBuilder AddCatalogLogs(this ILoggingBuilder logs, Settings settings) => logs
        .ClearProviders()
        .SetMinimumLevel(LogLevel.Warning)
        .AddFilter("Catalog", settings.Flag("CATALOG_VERBOSE") ? LogLevel.Information : LogLevel.Warning)
        .AddFilter("Microsoft.EntityFrameworkCore", LogLevel.None)
        .AddSimpleConsole(console => (console.SingleLine, console.TimestampFormat) = (true, "HH:mm:ss "));
}
