using Catalog.Infrastructure.Gdal;

namespace Catalog.Bench.Masks;

/// <summary>
/// Providers' full-size masks, through <c>catalog assess</c> and through the Python that a user would write instead.
/// </summary>
internal static class RealMasks
{
    /// <summary>A Sentinel-2 tile at 60 m.</summary>
    private const int SmallestSide = 1830;

    public static void Compare(MaskStopwatch stopwatch, string shared, string folder)
    {
        var masks = FullSize(shared, folder).ToList();
        var script = Path.Combine(shared, "bench", "mask_baseline.py");
        Console.WriteLine("Milliseconds. Warm leaves out start-up on both sides; process includes it on both.");
        Console.WriteLine($"{"",-30} {"------- warm -------",26} {"decode",7} {"in a",7} {"----- process ------",23}");
        Console.WriteLine(
            $"{"mask",-30} {"python",12} {"ours",6} {"ratio",6} {"only",7} {"worker",7} {"python",9} {"ours",6} {"ratio",6}");
        foreach (var group in masks.GroupBy(mask => mask.IsJpeg2000).OrderBy(group => group.Key))
        {
            var (oursInAll, decodeInAll) = (0.0, 0.0);
            foreach (var mask in group)
            {
                var (warm, process) = Baseline(stopwatch, script, [mask]);
                var (oursWarm, ours) = (stopwatch.Warm(mask.Path), stopwatch.Process(mask.Path));
                var decode = stopwatch.Decode(mask.Path);
                oursInAll += oursWarm;
                decodeInAll += decode;
                Console.WriteLine(
                    $"{mask.Label,-30} {warm,12:F0} {oursWarm,6:F0} {warm / oursWarm,5:F1}x {decode,7:F0} "
                    + $"{stopwatch.InWorker(mask.Path),7:F0} {process,9:F0} {ours,6:F0} {process / ours,5:F1}x");
            }

            Console.WriteLine($"Warm, they take {oursInAll / decodeInAll:F1}x bare decoding. Target: 2x.");
            var (allWarm, allProcess) = Baseline(stopwatch, script, [.. group]);
            var all = stopwatch.Process(group.Select(mask => mask.Path));
            Console.WriteLine(
                $"All {group.Count()} in one process: ours {all:F0}, python {allProcess:F0} ({allProcess / all:F1}x), "
                + $"or {allWarm:F0} without its start-up ({allWarm / all:F1}x). Target: {(group.Key ? 1 : 4)}x.\n");
        }
    }

    private static (double Warm, double Process) Baseline(MaskStopwatch stopwatch, string script, Mask[] masks)
    {
        var runs = stopwatch.Program("/usr/bin/python3", [script, .. masks.Select(mask => $"{mask.Format}={mask.Path}")]);
        return (runs.Min(run => run.Output.TrimEnd().Split('\n').Sum(line => int.Parse(line.Split('\t')[1], provider: null))),
            runs.Min(run => run.Time));
    }

    private static IEnumerable<Mask> FullSize(string shared, string folder)
    {
        var rows = File.ReadLines(Path.Combine(shared, "data", "expected.tsv")).Skip(1).Select(line => line.Split('\t'));
        foreach (var (path, format) in rows.Select(row => (Path.Combine(shared, "data", row[0]), row[1])))
        {
            using var raster = format == "sentinel2-gml" ? null : Raster.Open(path, "mask");
            if (raster?.Width >= SmallestSide)
            {
                // One run takes one --format, so the mask whose name does not tell it gets a name that does.
                var named = format == "omnicloudmask"
                    ? File.CreateSymbolicLink(Path.Combine(folder, $"{format}.tif"), path).FullName
                    : path;
                yield return new Mask(named, format, $"{format} {raster.Width}x{raster.Height}", raster.Driver == "JP2OpenJPEG");
            }
        }
    }

    private sealed record Mask(string Path, string Format, string Label, bool IsJpeg2000);
}
