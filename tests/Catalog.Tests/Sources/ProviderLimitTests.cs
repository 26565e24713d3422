using Catalog.Testing;
using Catalog.Tests.Faults;
using Catalog.Tests.Operations;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;
using Catalog.Worker;

namespace Catalog.Tests.Sources;

/// <summary>Connections, tokens that expire and workers that die, as the provider sees them.</summary>
public sealed class ProviderLimitTests : IAsyncLifetime
{
    private const string West = "2025-03-06 2025-04-07 2025-05-25 2025-06-10";

    private TestCatalog _catalog = null!;

    public async ValueTask InitializeAsync() =>
        _catalog = await TestCatalog.StartAsync(settings => settings.With("CATALOG_WORKER_THREADS", "1"), worker: false);

    public ValueTask DisposeAsync() => _catalog.DisposeAsync();

    [Fact]
    public async Task Two_workers_together_open_each_sources_connections_and_no_more_and_measure_meanwhile()
    {
        await using var strict = await MockProvider.StartAsync("copernicus", seasons: false);
        await using var open = await MockProvider.StartAsync("planetary-computer", seasons: false, farm: new(20, 50));
        await using FollowingClient first = new(_catalog.Client, strict), second = new(_catalog.Client, open);
        var release = new TaskCompletionSource();
        foreach (var (provider, admin) in new[] { (strict, first), (open, second) })
        {
            provider.Add(provider.Collection, Enumerable.Range(1, 20).Select(day => new MockPass($"2025-04-{day:00}")));
            provider.Api.LargestPage = 100;
            provider.Files.Hold = _ => release.Task;
            await admin.SaveSourceAsync();
            await admin.FollowAsync(wait: false);
        }

        using var other = WorkerHost.Create(_catalog.Settings);
        await Task.WhenAll(_catalog.StartWorkerAsync(), other.StartAsync());
        await Eventually.Async(() => Task.FromResult((strict.Files.Open, open.Files.Open)), count => count is ( >= 4, >= 16));
        using var folder = new TempFolder();
        var upload = await _catalog.Client.MeasureAsync("uploads", folder.Scene("meanwhile", 30));

        // Long enough for both workers to look for downloads several times.
        await Task.Delay(TimeSpan.FromSeconds(1));
        release.SetResult();
        await Task.WhenAll(first.SettledAsync(), second.SettledAsync());
        await other.StopAsync();

        Assert.Equal(("done", 30), upload.Result());
        Assert.Equal((4, 20), (strict.Files.MostAtOnce, strict.Files.Answered.Count));
        Assert.Equal((16, 20), (open.Files.MostAtOnce, open.Files.Answered.Count));
        Assert.Equal(20, (await first.ClearDatesAsync("West")).Split(' ').Length);
        Assert.Equal(20, (await second.ClearDatesAsync("West")).Split(' ').Length);
    }

    [Theory]
    [InlineData("planetary-computer")]
    [InlineData("copernicus-oidc")]
    public async Task A_token_is_kept_until_it_expires_and_renewed_without_the_password_or_after_the_wait_asked(string name)
    {
        await using var provider = await MockProvider.StartAsync(name);
        await using var admin = new FollowingClient(_catalog.Client, provider);
        var clock = new ClockAhead();
        provider.Tokens.Clock = clock;
        provider.Oidc?.RefreshTokens.Clock = clock;
        provider.Api.LargestPage = 100;
        using var worker = WorkerHost.Create(_catalog.Settings, clock);
        await worker.StartAsync();
        await admin.SaveSourceAsync();

        // A token lasts 10 minutes, and can be refreshed for 60.
        (int Minute, int Tokens, int Sessions)[] steps = [(0, 1, 1), (11, 2, 1), (80, 3, 2)];
        foreach (var (minute, tokens, sessions) in steps)
        {
            clock.Ahead = TimeSpan.FromMinutes(minute);
            provider.Add(provider.Collection, new MockPass($"2025-07-0{tokens}"));
            if (minute == 11 && provider.Oidc is null)
            {
                provider.Login!.FailNext(SasGate.TooMany(2), seconds: 2);
            }

            await admin.FollowAsync();
            Assert.Equal((tokens, sessions), (provider.Tokens.Issued, provider.Oidc?.Sessions ?? sessions));
        }

        await worker.StopAsync();
        Assert.Equal(0, provider.Login!.TooSoon);
        Assert.Equal($"{West} 2025-07-01 2025-07-02 2025-07-03", await admin.ClearDatesAsync("West"));
        Assert.Equal(Enumerable.Repeat(200, MockPass.InSeason + 3), provider.Files.Answered.Select(answer => answer.Status));
    }

    /// <summary>Brazil Data Cube puts its token into the next link, which is what a follow must remember.</summary>
    [Fact]
    public async Task A_worker_killed_amid_pages_and_downloads_is_followed_by_one_that_goes_on_from_there()
    {
        await using var provider = await MockProvider.StartAsync("brazil-data-cube");
        await using var admin = new FollowingClient(_catalog.Client, provider);
        var never = new TaskCompletionSource().Task;
        provider.Api.Hold = request => request.Query["page"] == "2" ? never : Task.CompletedTask;
        provider.Files.Hold = _ => never;
        await admin.SaveSourceAsync();
        await admin.FollowAsync(wait: false);
        using (var killed = ChildProcess.Catalog(_catalog.Settings, "worker"))
        {
            await Eventually.Async(() => Task.FromResult((provider.Api.Open, provider.Files.Open)), open => open == (1, 3));
            Assert.Equal("sources", await FollowingClient.TablesWithSecretsAsync(_catalog.Settings));
            await killed.KillAsync();
        }

        provider.Api.Hold = _ => Task.CompletedTask;
        provider.Files.Hold = _ => Task.CompletedTask;
        await _catalog.StartWorkerAsync();
        await admin.SettledAsync();

        Assert.Equal($"2025-02-18 {West}", await admin.ClearDatesAsync("West"));
        Assert.Equal((3, 8), (provider.Api.Answered.Count, provider.Files.Answered.Count));
        var follow = (await _catalog.Client.GetJsonAsync("follows"))["follows"]![0]!;
        Assert.Equal("current 8 8", $"{follow["state"]} {follow["last_run"]!["stored"]} {follow["scenes"]!["done"]}");
    }

    private sealed class ClockAhead : TimeProvider
    {
        public TimeSpan Ahead { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Ahead;
    }
}
