using System.IO.Compression;
using System.Text.Json.Nodes;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Testing;
using Catalog.Tests.Measuring;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Release;

public sealed class UpgradeTests
{
    internal static string Snapshots { get; } = Path.Combine(Programs.Repository, "tests/Catalog.Tests/Release/Snapshots");

    public static TheoryData<string> Releases => [.. Directory.GetFiles(Snapshots, "*.zip").Select(zip => Path.GetFileName(zip))];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task What_a_release_stored_opens_whole_and_its_queued_jobs_run(string release)
    {
        using var folder = new TempFolder();
        var settings = await RestoreAsync(release, folder);
        var expected = JsonNode.Parse(await File.ReadAllTextAsync(folder.File("expected.json")))!;

        await Schema.MigrateAsync(settings);
        await using var catalog = await TestCatalog.StartAsync(_ => settings, worker: false);

        foreach (var (question, answer) in expected["answers"]!.AsObject())
        {
            var now = await catalog.Client.GetStringAsync(question);
            AssertHolds(answer, JsonNode.Parse(now.Replace($"{catalog.Url}", "/")), question);
        }

        foreach (var (_, asset) in expected["answers"]!["collections/farm/items/measured"]!["assets"]!.AsObject())
        {
            Assert.NotEmpty(await catalog.Client.GetByteArrayAsync((string)asset!["href"]!));
        }

        catalog.Anonymous.DefaultRequestHeaders.Authorization = new("Bearer", (string?)expected["key"]);
        Assert.Equal("reader", (string?)(await catalog.Anonymous.GetJsonAsync("keys/current"))["name"]);

        // The mock that a snapshot follows is long gone, and its port may be anybody's.
        (await catalog.Client.DeleteAsync("sources/mock")).Dispose();
        await catalog.StartWorkerAsync();
        await AssertJobsFinishAsync(catalog.Client, expected);
    }

    /// <summary>A queued job names its message by type and members, and outlives an upgrade.</summary>
    [Theory]
    [InlineData("Scenes.MeasureScene", "SceneKey Step")]
    [InlineData("Imaging.Jobs.RunImageJob", "Id")]
    [InlineData("Reprocessing.AdvanceRun", "RunId")]
    [InlineData("Reprocessing.MeasureBatch", "RunId BatchId")]
    [InlineData("Collections.RefreshExtent", "CollectionId")]
    [InlineData("Storage.SweepFiles", "")]
    public async Task Every_job_that_a_release_could_queue_still_has_its_message_and_a_handler(string name, string members)
    {
        var message = typeof(Settings).Assembly.GetType($"Catalog.Infrastructure.{name}", throwOnError: true)!;
        using var worker = new IdleWorker((await TestCatalog.SharedAsync()).Settings);
        await using var scope = worker.Services.CreateAsyncScope();

        Assert.Equal(members, string.Join(' ', message.GetProperties().Select(member => member.Name)));
        Assert.NotNull(scope.ServiceProvider.GetService(typeof(IJobHandler<>).MakeGenericType(message)));
    }

    /// <summary>Unpacks a release's data folder, and restores its database as that release left it.</summary>
    internal static async Task<Settings> RestoreAsync(string release, TempFolder folder)
    {
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Snapshots, release), folder.Path);
        var settings = Settings.Empty
            .With(Settings.Database, await TestDatabases.CreateAsync(migrated: false))
            .With(Settings.Data, folder.Path)
            .With(Settings.ApiKey, TestCatalog.Key);
        await Programs.OutputAsync(
            "pg_restore", "--no-owner", "--exit-on-error", $"--dbname={settings.DatabaseUrl()}", folder.File("catalog.dump"));
        return settings;
    }

    private static async Task AssertJobsFinishAsync(HttpClient client, JsonNode expected)
    {
        var scene = await client.SettledAsync("collections/queued/items/queued");
        var comparison = await Eventually.Async(
            () => client.GetJsonAsync($"{expected["comparison"]}"), job => job["result"] is not null);
        var run = await Eventually.Async(() => client.GetJsonAsync($"{expected["run"]}"), job => (string?)job["state"] == "done");

        Assert.Equal(18, (double)scene["properties"]!["quality:cloud_percent"]!);
        Assert.Equal(0, (double)comparison["result"]!["mse"]!);
        Assert.Equal((1, 0), ((int)run["processed"]!, (int)run["failed"]!));
    }

    /// <summary>A later release may add members, links and list entries at the end, but must keep all that was there.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now, string place)
    {
        switch (then, now)
        {
            case (JsonObject before, JsonObject after):
                before.ToList().ForEach(member => AssertHolds(member.Value, after[member.Key], $"{place}/{member.Key}"));
                break;
            case (JsonArray before, JsonArray after) when after.Count >= before.Count:
                before.Index().ToList().ForEach(entry => AssertHolds(entry.Item, after[entry.Index], $"{place}/{entry.Index}"));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{place} was {then?.ToJsonString()}, and is {now?.ToJsonString()}.");
                break;
        }
    }
}
