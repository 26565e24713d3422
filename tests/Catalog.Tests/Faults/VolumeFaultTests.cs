using System.Net;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Testing;
using Catalog.Tests.Measuring;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>The folder of files on a volume that is unmounted, which leaves an empty folder in its place, or full.</summary>
public sealed class VolumeFaultTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;

    private string Files => new DataFolder(_catalog.Settings).Files;

    public async ValueTask InitializeAsync() => _catalog = await TestCatalog.StartAsync(worker: false);

    public async ValueTask DisposeAsync()
    {
        await _catalog.DisposeAsync();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Without_its_volume_the_catalog_refuses_uploads_and_its_scenes_wait(bool madeBeforeMarkers)
    {
        await _catalog.Client.UploadAsync("c", _folder.Scene("waiting", 10)).JsonAsync();
        if (madeBeforeMarkers)
        {
            File.Delete(Path.Combine(Files, FileStore.Marker));
            File.Delete($"{Files}-marked");
        }

        Unmount();
        await AssertRefusedAsync();
        using (var worker = new IdleWorker(_catalog.Settings))
        {
            await Assert.ThrowsAsync<StorageUnavailableException>(() => worker.RunAsync(new MeasureScene(1, Step.Cloud.Name)));
        }

        await _catalog.Client.GetAsync("collections/c/items/waiting/assets/mask").ProblemAsync(HttpStatusCode.ServiceUnavailable);
        Assert.Equal(["waiting"], (await _catalog.Client.GetJsonAsync("search?filter=quality:status='pending'")).Ids());

        Mount();
        await _catalog.Client.GetJsonAsync("health/ready");
        await _catalog.StartWorkerAsync();
        await _catalog.Client.AssertMeasuredAsync("waiting", 10);
    }

    [Fact]
    public async Task A_catalog_with_no_files_yet_misses_its_volume_too()
    {
        Unmount();
        await AssertRefusedAsync();

        Mount();
        await _catalog.Client.UploadAsync("c", _folder.Scene("first", 10)).JsonAsync();
    }

    [Fact]
    public async Task An_operator_who_has_lost_the_files_for_good_can_go_on_as_the_error_says()
    {
        await _catalog.Client.UploadAsync("c", _folder.Scene("lost", 10)).JsonAsync();
        Unmount();

        await File.WriteAllTextAsync(Path.Combine(Files, "catalog-storage"), "");
        await _catalog.StartWorkerAsync();
        await _catalog.Client.UploadAsync("c", _folder.Scene("new", 20)).JsonAsync();

        await _catalog.Client.AssertMeasuredAsync("new", 20);
        var lost = await _catalog.Client.SettledAsync("collections/c/items/lost");
        Assert.Contains("missing from the storage", (string?)lost["properties"]!["quality:error"]);
    }

    [Theory]
    [InlineData("files")]
    [InlineData("")]
    public async Task A_full_disk_under_the_files_or_the_private_database_is_not_ready_until_there_is_room(string volume)
    {
        var place = Settings.Empty.With(Settings.Data, _folder.File("data"));
        var mountPoint = Directory.CreateDirectory(_folder.File($"data/{volume}")).FullName;
        var mounted = OperatingSystem.IsLinux()
            && await Programs.RunAsync("mount", "-ttmpfs", "-osize=32m", "none", mountPoint) is (0, _);
        Assert.SkipUnless(mounted, "Filling a disk needs the right to mount a small one.");
        try
        {
            Directory.CreateDirectory(new DataFolder(place).Postgres);
            await using var catalog = await TestCatalog.StartAsync(
                settings => settings.With(Settings.Data, place.Text(Settings.Data)), worker: false);
            await catalog.Client.GetJsonAsync("health/ready");

            // The files of the second case still have room, but the next segment of PostgreSQL's log would not.
            var filler = Path.Combine(mountPoint, "filler");
            await File.WriteAllBytesAsync(filler, new byte[volume == "files" ? 32 << 20 : 24 << 20]);
            await catalog.Client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);
            if (volume == "files")
            {
                await catalog.Client.UploadAsync("c", _folder.Scene("s", 5)).ProblemAsync(HttpStatusCode.ServiceUnavailable);
            }

            File.Delete(filler);
            await catalog.Client.GetJsonAsync("health/ready");
        }
        finally
        {
            await Programs.OutputAsync("umount", mountPoint);
        }
    }

    /// <summary>By the API that was running, and by one that starts meanwhile. Neither may write to the folder.</summary>
    private async Task AssertRefusedAsync()
    {
        await using var late = await TestCatalog.StartAsync(_ => _catalog.Settings, worker: false);
        foreach (var client in (HttpClient[])[_catalog.Client, late.Client])
        {
            await client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);
            await client.UploadAsync("c", _folder.Scene("refused", 20)).ProblemAsync(HttpStatusCode.ServiceUnavailable);
        }

        Assert.Empty(Directory.GetFileSystemEntries(Files));
    }

    private void Unmount()
    {
        Directory.Move(Files, $"{Files}-away");
        Directory.CreateDirectory(Files);
    }

    private void Mount()
    {
        Directory.Delete(Files);
        Directory.Move($"{Files}-away", Files);
    }
}
