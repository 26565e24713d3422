using Catalog.Infrastructure;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Catalog.Portal.Tests.Support;

/// <summary>The system's Chromium, started once for the whole run.</summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>Generous, since it only has to catch a hang.</summary>
    public const int PatienceMilliseconds = 90_000;

    private const string Setting = "CATALOG_CHROMIUM";

    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> Started = new(StartAsync);

    public static async Task<IBrowser> GetAsync() => (await Started.Value).Browser;

    public async ValueTask DisposeAsync()
    {
        if (Started is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var (driver, browser) = await Started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        SetDefaultExpectTimeout(PatienceMilliseconds);
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Settings.FromEnvironment().Text(Setting) ?? FindOnPath(),
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
        }));
    }

    private static string FindOnPath()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome"];
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException($"These tests need Chromium. Put it on PATH, or its path in {Setting}.");
    }
}
