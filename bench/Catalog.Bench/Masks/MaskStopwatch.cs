using System.Diagnostics;
using Catalog.Domain.Clouds;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Tests.Support;

namespace Catalog.Bench.Masks;

/// <summary>The ways of timing a mask, each in milliseconds and the best of several runs.</summary>
internal sealed class MaskStopwatch(string app, int runs)
{
    /// <summary>The whole <c>catalog assess</c> process, start-up included.</summary>
    public double Process(params IEnumerable<string> paths) =>
        Program("dotnet", [app, "assess", "--json", .. paths]).Min(run => run.Time);

    /// <summary>What one more mask costs a process that is already running.</summary>
    public double Warm(string path) => Best(() => Analyse(path));

    /// <summary>The same, with the footprint, the stored runs and the size of the classes, which a worker adds.</summary>
    public double InWorker(string path) => Best(() =>
    {
        var mask = MaskReader.Read(path, Path.GetFileName(path));
        Parallel.Invoke(
            () => CloudAnalysis.Of(mask.Mask, mask.Grid),
            () => StoredMask.From(mask.Mask, mask.Grid),
            () => CloudClassesFile.Describe(mask.Mask, mask.Grid),
            () => MaskFootprint.Of(mask.Mask, mask.Grid));
    });

    /// <summary>GDAL decoding every pixel on all cores, and nothing else.</summary>
    public double Decode(string path) =>
        Best(() => Parallel.For(0, Environment.ProcessorCount, share => DecodeShare(path, share)));

    /// <summary>The process's peak resident memory, which can only be read while it lives.</summary>
    public long PeakMegabytes(string path)
    {
        using var process = new ChildProcess("dotnet", app, "assess", "--json", path);
        return process.WatchPeakBytes(TimeSpan.FromMilliseconds(1)) / 1_000_000;
    }

    /// <summary>The time and the output of each run of a program.</summary>
    public List<(double Time, string Output)> Program(string program, string[] arguments) =>
        [.. Enumerable.Range(0, runs).Select(_ => RunOnce(program, arguments))];

    private static (double Time, string Output) RunOnce(string program, string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var output = Programs.Command(program, arguments).StandardOutputAsync().GetAwaiter().GetResult();
        return (clock.Elapsed.TotalMilliseconds, output);
    }

    private static void Analyse(string path)
    {
        var mask = MaskReader.Read(path, Path.GetFileName(path));
        CloudAnalysis.Of(mask.Mask, mask.Grid);
    }

    private static void DecodeShare(string path, int share)
    {
        using var raster = Raster.Open(path, "mask");
        var block = new byte[raster.BlockWidth * raster.BlockHeight * raster.BytesPerSample];
        for (var row = share; row * raster.BlockHeight < raster.Height; row += Environment.ProcessorCount)
        {
            for (var column = 0; column * raster.BlockWidth < raster.Width; column++)
            {
                raster.ReadBlock(1, column, row, block);
            }
        }
    }

    private double Best(Action work)
    {
        work();
        return Enumerable.Range(0, runs).Min(_ =>
        {
            var clock = Stopwatch.StartNew();
            work();
            return clock.Elapsed.TotalMilliseconds;
        });
    }
}
