using Microsoft.Extensions.Logging;

namespace Catalog.Infrastructure;

internal static class Logs
{
    private const string FormatSetting = "CATALOG_LOG_FORMAT";

    /// <summary>
    /// Libraries log only warnings and worse: below that they repeat URLs, headers and SQL, where secrets may be.
    /// </summary>
    public static ILoggingBuilder AddCatalogLogs(this ILoggingBuilder logs, Settings settings)
    {
        logs.ClearProviders()
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Catalog", settings.Flag("CATALOG_VERBOSE") ? LogLevel.Information : LogLevel.Warning)
            .AddFilter("Microsoft.EntityFrameworkCore", LogLevel.None)
            // A failure to start is thrown as well as logged, and whoever started the host tells it in one line.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        return (settings.Text(FormatSetting)?.ToLowerInvariant() ?? (Console.IsOutputRedirected ? "json" : "text")) switch
        {
            "json" => logs.AddJsonConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = "O";
            }),
            "text" => logs.AddSimpleConsole(console =>
            {
                console.SingleLine = true;
                console.TimestampFormat = "HH:mm:ss ";
            }),
            var other => throw new SettingException(FormatSetting, $"{FormatSetting} must be json or text, not '{other}'."),
        };
    }
}
