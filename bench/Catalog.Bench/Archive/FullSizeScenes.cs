using System.Diagnostics;

namespace Catalog.Bench.Archive;

/// <summary>Providers' full-size masks through the whole pipeline: upload, queue, measure, store the runs and publish.</summary>
internal sealed class FullSizeScenes(ArchiveService archive, string[] all)
{
    private const int Rounds = 2;

    private int _uploads;

    public async Task RunAsync()
    {
        var worker = archive.StartWorker();
        await PipelineAsync(all);
        Console.WriteLine(
            $"Milliseconds, the best of {Rounds}. The service is running; assess is a new process. Target: at most 2x.");
        Console.WriteLine($"{"masks",-34} {"assess",8} {"pipeline",9} {"ratio",6}");
        await CompareAsync("all in one go", all);
        await CompareAsync(
            "those that are not JPEG 2000", [.. all.Where(mask => !mask.EndsWith(".jp2", StringComparison.Ordinal))]);
        await CompareAsync("the largest file", [all.MaxBy(mask => new FileInfo(mask).Length)!]);

        var (workerCpu, databaseCpu) = (worker.CpuTime(), archive.DatabaseCpu());
        await PipelineAsync(all);
        Console.WriteLine(
            $"CPU a scene: worker {(worker.CpuTime() - workerCpu).TotalMilliseconds / all.Length:F0} ms, "
            + $"database {(archive.DatabaseCpu() - databaseCpu).TotalMilliseconds / all.Length:F0} ms. "
            + $"The worker's peak was {worker.PeakBytes() / 1_000_000} MB.");
        await archive.StopWorkerAsync(worker);
        await archive.PrintSizesAsync();
        await ScaleAsync();
    }

    private async Task CompareAsync(string label, string[] masks)
    {
        var (assess, pipeline) = (double.MaxValue, double.MaxValue);
        for (var round = 0; round < Rounds; round++)
        {
            assess = Math.Min(assess, (await archive.AssessAsync(masks)).TotalMilliseconds);
            pipeline = Math.Min(pipeline, await PipelineAsync(masks));
        }

        Console.WriteLine($"{$"{label} ({masks.Length})",-34} {assess,8:F0} {pipeline,9:F0} {pipeline / assess,5:F2}x");
    }

    /// <summary>Each worker is held to a core of its own, and is warmed up by a run that is not timed.</summary>
    private async Task ScaleAsync()
    {
        archive.StartWorker(core: 0);
        var second = archive.StartWorker(core: 1);
        await archive.ReprocessAsync("all", "masks");
        var (run, two) = await archive.ReprocessAsync("all", "masks");

        await archive.StopWorkerAsync(second);
        var (_, one) = await archive.ReprocessAsync("all", "masks");
        Console.WriteLine(
            $"Reprocessing {run["processed"]} scenes takes one single-threaded worker {one.TotalSeconds:F1} s, "
            + $"and two {two.TotalSeconds:F1} s: {one / two:F2}x. Target: at least 1.7x.");
    }

    private async Task<double> PipelineAsync(string[] masks)
    {
        var clock = Stopwatch.StartNew();
        foreach (var mask in masks)
        {
            await archive.UploadAsync("masks", $"{Path.GetFileName(Path.GetDirectoryName(mask))}-{_uploads++}", mask);
        }

        await archive.SettleAsync();
        return clock.Elapsed.TotalMilliseconds;
    }
}
