using System.Net;
using System.Net.Sockets;
using Catalog.Cli.Serve;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.Faults;

/// <summary>What cannot work stops the start: with one line that names the cause, and before any database is made.</summary>
public sealed class StartTests : IDisposable
{
    /// <summary>Any text will do for these, or only the commands that talk to a service read them.</summary>
    private static readonly string[] NeverWrong =
    [
        "CATALOG_API_KEY", "CATALOG_URL", "CATALOG_S3_REGION", "CATALOG_FETCH_S3_REGION", "CATALOG_FETCH_S3_ACCESS_KEY",
        "CATALOG_FETCH_S3_SECRET_KEY", "CATALOG_PORTAL_TILES_CREDIT",
    ];

    private readonly TempFolder _folder = new();

    /// <summary>A setting, a wrong value for it, and whether a worker reads it too.</summary>
    public static TheoryData<string, string, bool> WrongSettings => new()
    {
        { "CATALOG_DATA", "/dev/null/data", true },
        { "CATALOG_DATABASE", "abc", true },
        { "CATALOG_POSTGRES_BIN", "/dev/null/bin", false },
        { "CATALOG_GDAL_LIBRARY", "/dev/null/libgdal.so", true },
        { "CATALOG_PUBLIC_URL", "abc", false },
        { "CATALOG_PRIVATE", "abc", false },
        { "CATALOG_RATE_LIMIT", "-1", false },
        { "CATALOG_TRUSTED_PROXIES", "abc", false },
        { "CATALOG_MAX_UPLOAD_MB", "abc", false },
        { "CATALOG_SEARCH_TIMEOUT", "abc", true },
        { "CATALOG_S3_BUCKET", "", true },
        { "CATALOG_S3_ENDPOINT", "abc", true },
        { "CATALOG_S3_ACCESS_KEY", "", true },
        { "CATALOG_S3_SECRET_KEY", "", true },
        { "CATALOG_WORKER_THREADS", "abc", true },
        { "CATALOG_JOB_LEASE_SECONDS", "abc", true },
        { "CATALOG_SWEEP_HOURS", "abc", true },
        { "CATALOG_LOG_FORMAT", "abc", true },
        { "CATALOG_VERBOSE", "abc", true },
        { "CATALOG_FETCH_ALLOW", "ftp://abc", true },
        { "CATALOG_FETCH_MAX_MB", "abc", true },
        { "CATALOG_FETCH_CONNECTIONS", "0", true },
        { "CATALOG_FETCH_TIMEOUT", "abc", true },
        { "CATALOG_FETCH_S3_ENDPOINT", "abc", true },
        { "CATALOG_PORTAL_TILES", "abc", false },
        { "TMPDIR", "/dev/null/tmp", true },
    };

    private Settings Folder => Settings.Empty.With(Settings.Data, _folder.Path);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_documented_setting_is_tried_with_a_wrong_value() => Assert.Equal(
        OperationsManual.SettingNames.Order(), WrongSettings.Select(row => row.Data.Item1).Concat(NeverWrong).Order());

    [Theory]
    [MemberData(nameof(WrongSettings))]
    public async Task A_wrong_setting_stops_the_start_and_is_named(string name, string value, bool workerReadsIt)
    {
        // A bucket of our own that never answers, and is never asked.
        using var bucket = Listen();
        var settings = Folder;
        if (name.StartsWith("CATALOG_S3_", StringComparison.Ordinal))
        {
            settings = settings.With("CATALOG_S3_BUCKET", "b").With("CATALOG_S3_ENDPOINT", $"http://{bucket.LocalEndpoint}")
                .With("CATALOG_S3_ACCESS_KEY", "a").With("CATALOG_S3_SECRET_KEY", "s");
        }

        Assert.Contains(name, await RefusalAsync(settings.With(name, value), "serve", "--port", "0"));
        if (workerReadsIt)
        {
            // No server has its socket there, so a worker that connected first would blame the database.
            var database = $"Host={_folder.Path}";
            Assert.Contains(name, await RefusalAsync(settings.With(Settings.Database, database).With(name, value), "worker"));
        }
    }

    [Fact]
    public async Task A_port_in_use_stops_the_start()
    {
        using var taken = Listen();

        var refusal = await RefusalAsync(Folder, "serve", "--port", $"{((IPEndPoint)taken.LocalEndpoint).Port}");

        Assert.Equal($"catalog: {taken.LocalEndpoint} is in use. Choose another port with --port.", refusal);
    }

    [Fact]
    public void Workers_that_keep_ending_early_are_restarted_ever_more_slowly_until_one_lasts()
    {
        var time = new FakeTimeProvider();
        var restarts = new RestartDelay(time);
        double DelayAfter(int lifetime)
        {
            restarts.Started();
            time.Advance(TimeSpan.FromSeconds(lifetime));
            return restarts.Ended().TotalSeconds;
        }

        Assert.Equal([1, 2, 4, 8, 16, 32, 60, 60, 1, 1, 2], ((int[])[0, 1, 14, 0, 0, 0, 0, 0, 15, 0, 0]).Select(DelayAfter));
    }

    private static TcpListener Listen()
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener;
    }

    private async Task<string> RefusalAsync(Settings settings, params string[] arguments)
    {
        using var process = ChildProcess.Catalog(settings, arguments);

        Assert.Equal("catalog: ", await process.WaitForAsync("(catalog: |is running)"));
        Assert.True(await process.ExitCodeAsync() == 1, process.Output);
        Assert.Empty(Directory.GetDirectories(_folder.Path, "postgres*"));
        return Assert.Single(process.Output.TrimEnd().Split('\n'));
    }
}
