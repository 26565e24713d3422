using Catalog.Cli.Demo;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Bench.Masks;

/// <summary>Time and memory against size, on small clouds and their shadows strewn as densely at every size.</summary>
internal static class SyntheticMasks
{
    private const int PatternSide = 1098;

    public static void Scale(MaskStopwatch stopwatch, int side, string folder)
    {
        var sky = new Sky(PatternSide, Weather.Cumulus, cloudPercent: 11, new Noise(new Random(1)), new Random(1));
        var pattern = Enumerable.Range(0, PatternSide * PatternSide)
            .Select(i => (byte)sky.ClassAt(i % PatternSide, i / PatternSide))
            .ToArray();
        Console.WriteLine($"{"synthetic",-12} {"warm ms",8} {"process ms",11} {"peak MB",8}");
        var (small, large) = (Measure((int)(side / Math.Sqrt(10))), Measure(side));
        Console.WriteLine(
            $"Ten times the pixels take {large.Warm / small.Warm:F1} times as long warm, "
            + $"and {large.Process / small.Process:F1} as a process.");
        ClassesFile.Compare(Path.Combine(folder, $"{side}.fmask.tif"), folder);

        (double Warm, double Process) Measure(int size)
        {
            var path = Write(Path.Combine(folder, $"{size}.fmask.tif"), size, pattern);
            var (warm, process) = (stopwatch.Warm(path), stopwatch.Process(path));
            Console.WriteLine($"{$"{size}x{size}",-12} {warm,8:F0} {process,11:F0} {stopwatch.PeakMegabytes(path),8}");
            return (warm, process);
        }
    }

    private static string Write(string path, int side, byte[] pattern)
    {
        var pixels = new byte[side * side];
        for (var y = 0; y < side; y++)
        {
            for (var x = 0; x < side; x += PatternSide)
            {
                Array.Copy(pattern, y % PatternSide * PatternSide, pixels, (y * side) + x, Math.Min(PatternSide, side - x));
            }
        }

        var grid = Crs.Grid(32633, side, side, GeoTransform.NorthUp(500_000, 5_100_000, 10));
        RasterWriter.Write(path, grid, [pixels], options: ["TILED=YES", "COMPRESS=DEFLATE"]);
        return path;
    }
}
