using System.Net;
using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>A PostgreSQL server that the test stops and starts, under an API and a worker that keep running.</summary>
public sealed class OutageTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private PrivatePostgres _postgres = null!;
    private TestCatalog _catalog = null!;

    public async ValueTask InitializeAsync()
    {
        var place = Settings.Empty.With(Settings.Data, _folder.File("data"));
        _postgres = new(place);
        await _postgres.StartAsync();
        var settings = place.With(Settings.Database, _postgres.ConnectionString()).With(Settings.ApiKey, TestCatalog.Key);
        await Schema.MigrateAsync(settings);
        _catalog = await TestCatalog.StartAsync(_ => settings, worker: false);
    }

    public async ValueTask DisposeAsync()
    {
        await _catalog.DisposeAsync();
        await _postgres.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Outages_with_a_scene_in_hand_count_as_no_deaths_and_the_first_request_after_each_succeeds()
    {
        await _catalog.Client.UploadAsync("c", _folder.Scene("s", 10)).JsonAsync();

        // Unlike a lock, this outlasts a restart. It stalls the worker at its last write for the scene.
        await _catalog.Settings.SqlAsync(
            """
            CREATE TABLE stall AS SELECT 1;
            CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN WHILE EXISTS (SELECT FROM stall) LOOP PERFORM pg_sleep(0.1); END LOOP; RETURN NEW; END';
            CREATE TRIGGER stall BEFORE UPDATE ON scenes FOR EACH ROW EXECUTE FUNCTION stall()
            """);
        using var worker = ChildProcess.Catalog(_catalog.Settings, "worker");
        for (var outage = 1; outage <= 3; outage++)
        {
            await InHandAsync();
            await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _catalog.Client.GetJsonAsync("search")));

            await _postgres.DisposeAsync();
            await _postgres.StartAsync();

            await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _catalog.Client.GetJsonAsync("search")));
        }

        await InHandAsync();
        await Eventually.Async(() => _catalog.Settings.SqlAsync("SELECT attempts FROM measurements"), count => count == "1");
        await _catalog.Settings.SqlAsync("DELETE FROM stall");
        await _catalog.Client.AssertMeasuredAsync("s", 10);
        Assert.False(worker.HasExited, worker.Output);

        await _postgres.DisposeAsync();
        await _catalog.Client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);
    }

    private Task<string?> InHandAsync() => Eventually.Async(
        () => _catalog.Settings.SqlAsync("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"),
        stalled => stalled != "0");
}
