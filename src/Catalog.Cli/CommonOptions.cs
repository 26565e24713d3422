using System.CommandLine;
using Catalog.Infrastructure;

namespace Catalog.Cli;

internal static class CommonOptions
{
    public static Option<string?> Data { get; } = new("--data")
    {
        Description = $"The service's data folder. Default: CATALOG_DATA, or {DataFolder.DefaultRoot}.",
        HelpName = "DIR",
    };

    public static Option<string?> Url { get; } = new("--url")
    {
        Description = "The running service. Default: CATALOG_URL, or http://127.0.0.1:8080.",
        HelpName = "URL",
    };

    /// <summary>The environment's settings, with the command line's options over them.</summary>
    public static Settings Settings(this ParseResult arguments) =>
        Infrastructure.Settings.FromEnvironment()
            .With(Infrastructure.Settings.Data, arguments.GetValue(Data))
            .With("CATALOG_URL", arguments.GetValue(Url));
}
