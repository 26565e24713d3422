using Catalog.Infrastructure;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Testing;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Operations;

public sealed class SweepTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;

    private string Root => new DataFolder(_catalog.Settings).Files;

    /// <summary>A scene in use and one of a deleted collection, both from two days ago.</summary>
    public async ValueTask InitializeAsync()
    {
        _catalog = await TestCatalog.StartAsync(worker: false);
        await _catalog.Client.UploadAsync("kept", _folder.Scene("a", 5)).JsonAsync();
        await _catalog.Client.UploadAsync("gone", _folder.Scene("b", 5)).JsonAsync();
        await _catalog.Settings.SqlAsync("DELETE FROM collections WHERE id = 'gone'");
        AgeFiles();
    }

    public async ValueTask DisposeAsync()
    {
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_worker_deletes_old_files_that_nothing_refers_to_but_not_those_of_an_upload_in_flight()
    {
        var inFlight = await _catalog.Services.GetRequiredService<FileStore>().SaveAsync(SceneFile.Area, [1], default);
        var old = Files().Where(file => !file.EndsWith(inFlight.Key, StringComparison.Ordinal)).ToList();

        await _catalog.StartWorkerAsync();

        await Eventually.Async(() => Task.FromResult(old.Count(File.Exists)), left => left == 1);
        Assert.Equal(0, await SweepAsync(_catalog));
        Assert.True(File.Exists(Path.Combine(Root, inFlight.Key)));
        Assert.Equal(("done", 5), (await _catalog.Client.SettledAsync("collections/kept/items/a")).Result());
    }

    [Fact]
    public async Task The_uploads_of_an_image_job_stay_while_the_job_does()
    {
        var image = _folder.Scene("image", 5)[0].Item2[1..];
        using var form = new MultipartFormDataContent
        {
            { new StreamContent(File.OpenRead(image)), "reference", "a.tif" },
            { new StreamContent(File.OpenRead(image)), "test", "b.tif" },
        };
        await _catalog.Client.PostAsync("imaging/comparisons", form).JsonAsync();
        AgeFiles();
        Assert.Equal(1, await SweepAsync(_catalog));

        await _catalog.Settings.SqlAsync("DELETE FROM image_jobs");
        Assert.Equal(2, await SweepAsync(_catalog));
    }

    [Fact]
    public async Task A_discarded_mask_that_an_outage_left_behind_is_deleted()
    {
        await _catalog.Settings.SqlAsync("UPDATE scene_files SET is_discarded = true");

        Assert.Equal(2, await SweepAsync(_catalog));
        Assert.Empty(await _catalog.Services.GetRequiredService<FileRecords>().SampleAsync(default));
    }

    [Fact]
    public async Task Another_database_on_the_same_storage_deletes_nothing()
    {
        await using var other = await OtherDatabaseAsync();

        Assert.Equal(0, await SweepAsync(other));
        Assert.Equal(2, Files().Length);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(0, 2)]
    public async Task A_restored_database_judges_only_the_files_from_before_its_dump(int dumpAgeInDays, int deleted)
    {
        await using var restored = await OtherDatabaseAsync();
        var writer = new ListedFile(Files()[0], default).Writer;
        await restored.Settings.SqlAsync(
            $"INSERT INTO sweep_marks (writer, known_up_to) VALUES ('{writer}', now() - interval '{dumpAgeInDays} days')");

        Assert.Equal(deleted, await SweepAsync(restored));
    }

    private async Task<int> SweepAsync(TestCatalog catalog)
    {
        await using var scope = catalog.Services.CreateAsyncScope();
        var sweep = ActivatorUtilities.CreateInstance<FileSweep>(scope.ServiceProvider);
        await sweep.ScheduleAsync(TimeSpan.Zero, default);
        var before = Files().Length;
        await sweep.RunAsync(new SweepFiles(), default);
        return before - Files().Length;
    }

    private Task<TestCatalog> OtherDatabaseAsync() =>
        TestCatalog.StartAsync(settings => settings.With(Settings.Data, _catalog.Settings.Text(Settings.Data)), worker: false);

    private void AgeFiles() => Array.ForEach(Files(), file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-2)));

    private string[] Files() =>
    [
        .. Directory.GetFiles(Root, "*", SearchOption.AllDirectories).Where(file => Path.GetFileName(file) != FileStore.Marker),
    ];
}
