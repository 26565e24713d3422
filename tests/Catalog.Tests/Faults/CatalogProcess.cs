using Catalog.Infrastructure;
using Catalog.Tests.Support;
using CliWrap;

namespace Catalog.Tests.Faults;

/// <summary>The built <c>catalog</c> tool as a process of its own.</summary>
internal static class CatalogProcess
{
    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string Tool { get; } = Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll");

    extension(ChildProcess)
    {
        public static ChildProcess Catalog(Settings settings, params string[] arguments) =>
            new(Programs.Command(Dotnet, [Tool, .. arguments]).WithSettings(settings));
    }

    /// <summary>Gives a command these settings and no others, and a short lease: a dead worker's jobs come back soon.</summary>
    public static Command WithSettings(this Command command, Settings settings)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The fault tests use signals and /proc.");

        // Settings of the person who runs the tests must not point a test at their own database or bucket.
        var environment = Settings.FromEnvironment().Values.Keys.ToDictionary(name => name, string? (_) => null);
        environment["CATALOG_JOB_LEASE_SECONDS"] = "3";
        environment["DOTNET_EnableDiagnostics"] = "0";
        foreach (var (name, value) in settings.Values)
        {
            environment[name] = value;
        }

        return command.WithEnvironmentVariables(environment).WithWorkingDirectory(Path.GetTempPath());
    }
}
