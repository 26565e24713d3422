using System.Net.Http.Json;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>The API runs in this process, and each worker is a real process of its own.</summary>
public sealed class WorkerFaultTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;

    private HttpClient Client => _catalog.Client;

    public async ValueTask InitializeAsync()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The fault tests use signals and /proc.");
        _catalog = await TestCatalog.StartAsync(settings => settings.With("CATALOG_WORKER_THREADS", "2"), worker: false);
    }

    public async ValueTask DisposeAsync()
    {
        await (_catalog?.DisposeAsync() ?? default);
        _folder.Dispose();
    }

    [Fact]
    public async Task A_worker_killed_in_an_upload_and_another_in_a_batch_lose_nothing_and_count_nothing_twice()
    {
        await UploadAsync(1, 2, 3, 4, 5, 6, 7, 8);
        await using (var held = await HoldAsync("p2"))
        {
            using var first = StartWorker();
            await held.ReachedAsync();
            await first.KillAsync();
        }

        using var second = StartWorker();
        await AssertMeasuredAsync(1, 2, 3, 4, 5, 6, 7, 8);

        // The first batch is p1 and p2, so one scene is published, and not yet counted, when the worker dies.
        string run;
        await using (var held = await HoldAsync("p2"))
        {
            var settings = new { preferred_p_max = 0, min_object_pixels = 2 };
            await Client.PutAsJsonAsync("collections/c/settings/cloud", settings).JsonAsync();
            run = await Client.StartRunAsync("stale", new { });
            await held.ReachedAsync();
            await second.KillAsync();
        }

        using var third = StartWorker();
        var end = await Client.EndOfRunAsync(run);
        await AssertMeasuredAsync(1, 2, 3, 4, 5, 6, 7, 8);
        Assert.Equal((8, 8, 0), ((int)end["processed"]!, (int)end["suitability_changed"]!, (int)end["failed"]!));
    }

    [Fact]
    public async Task A_file_that_crashes_the_decoder_fails_with_that_cause_and_takes_no_other_scene_with_it()
    {
        await UploadAsync(1, 2, 3);
        await using (HeldScene poison = await HoldAsync("p1"), bystander = await HoldAsync("p2"))
        {
            // Each worker that takes p1 dies as it would of abort() in a decoder. The first has p2 in hand too.
            for (var crash = 1; crash <= 3; crash++)
            {
                using var worker = StartWorker();
                await poison.ReachedAsync(crash);
                await (crash == 1 ? bystander.ReachedAsync() : Task.CompletedTask);
                await worker.KillAsync("ABRT");
                await bystander.DisposeAsync();
            }
        }

        using var survivor = StartWorker();
        var item = await Client.SettledAsync("collections/c/items/p1");
        Assert.Equal(("failed", null), item.Result());
        Assert.Contains("crashes the decoder", (string?)item["properties"]!["quality:error"]);
        await AssertMeasuredAsync(2, 3);
    }

    [Fact]
    public async Task Rasters_that_declare_huge_sizes_are_refused_under_a_memory_cap()
    {
        (uint Width, uint Height, string Cause)[] claims =
        [
            (uint.MaxValue / 2, uint.MaxValue / 2, "mask"),
            (200_000, 200_000, "limit"),
            (100_000, 100_000, "limit"),
            (49_000, 49_000, "mask"),
            (30_000, 30_000, "mask"),
        ];
        using var worker = ChildProcess.Catalog(_catalog.Settings.With("DOTNET_GCHeapHardLimit", $"{256 << 20:X}"), "worker");
        foreach (var (width, height, cause) in claims)
        {
            await File.WriteAllBytesAsync(_folder.File("huge.tif"), TiffHeader(width, height));
            var item = await Client.MeasureAsync(
                "c", [("mask", $"@{_folder.File("huge.tif")}"), .. _folder.Scene($"w{width}", 0)[1..]]);

            Assert.Equal(("failed", null), item.Result());
            Assert.Contains(cause, (string?)item["properties"]!["quality:error"]);
        }

        Assert.False(worker.HasExited, worker.Output);
        Assert.InRange(worker.PeakBytes(), 1, 400 << 20);
    }

    [Fact]
    public async Task Processes_that_start_together_on_an_empty_database_all_come_up()
    {
        var settings = _catalog.Settings.With(Settings.Database, await TestDatabases.CreateAsync(migrated: false));
        using ChildProcess a = ChildProcess.Catalog(settings, "worker"), b = ChildProcess.Catalog(settings, "worker");
        using var serve = ChildProcess.Catalog(settings, "serve", "--port", "0");

        await Task.WhenAll(a.WaitForAsync("is running"), b.WaitForAsync("is running"));
        using var client = await Served.ClientAsync(serve, TestCatalog.Key);
        Assert.Equal(("done", 7), (await client.MeasureAsync("c", _folder.Scene("s", 7))).Result());
    }

    /// <summary>A TIFF of about a hundred bytes that claims one deflated strip of the given size.</summary>
    private static byte[] TiffHeader(uint width, uint height)
    {
        (ushort Tag, uint Value)[] fields =
            [(256, width), (257, height), (258, 8), (259, 8), (262, 1), (273, 8), (278, height), (279, 64)];
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write("II*\0\b\0\0\0"u8);
        writer.Write((ushort)fields.Length);
        foreach (var (tag, value) in fields)
        {
            const ushort LongType = 4;
            writer.Write(tag);
            writer.Write(LongType);
            writer.Write(1);
            writer.Write(value);
        }

        writer.Write(0);
        return bytes.ToArray();
    }

    private Task<HeldScene> HoldAsync(string id) => HeldScene.HoldAsync(_catalog.Settings, id);

    private ChildProcess StartWorker() => ChildProcess.Catalog(_catalog.Settings, "worker");

    private async Task UploadAsync(params int[] percents)
    {
        foreach (var percent in percents)
        {
            await Client.UploadAsync("c", _folder.Scene($"p{percent}", percent)).JsonAsync();
        }
    }

    private async Task AssertMeasuredAsync(params int[] percents)
    {
        foreach (var percent in percents)
        {
            await Client.AssertMeasuredAsync($"p{percent}", percent);
        }
    }
}
