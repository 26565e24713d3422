using Catalog.Infrastructure;

namespace Catalog.Portal.Tests.Support;

/// <summary>Starts the system's Chromium, for the tests and the benchmark.</summary>
internal static class ChromiumLauncher
{
    private const string Setting = "CATALOG_CHROMIUM";

    public static Task<IBrowser> LaunchAsync(IPlaywright driver) => driver.Chromium.LaunchAsync(new()
    {
        ExecutablePath = Settings.FromEnvironment().Text(Setting) ?? FindOnPath(),
        Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    });

    private static string FindOnPath()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome"];
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException($"Chromium is needed. Put it on PATH, or its path in {Setting}.");
    }
}
