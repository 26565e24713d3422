[assembly: AssemblyFixture(typeof(Chromium))]

namespace Catalog.Portal.Tests.Support;

/// <summary>The system's Chromium, started once for the whole run.</summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>Generous, since it only has to catch a hang.</summary>
    public const int PatienceMilliseconds = 90_000;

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
        return (driver, await ChromiumLauncher.LaunchAsync(driver));
    }
}
