using System.Diagnostics;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;

namespace Catalog.Bench.Masks;

/// <summary>Writing <c>cloud_classes</c> from runs, against GDAL's COG driver from pixels that are already in memory.</summary>
internal static class ClassesFile
{
    public static void Compare(string maskPath, string folder)
    {
        var (mask, grid, _, _) = MaskReader.Read(maskPath, Path.GetFileName(maskPath));
        var pixels = new byte[mask.Width * mask.Height];
        using var raster = Raster.Open(maskPath, "mask");
        raster.Read(1, 0, 0, mask.Width, mask.Height, pixels.AsSpan());
        var path = Path.Combine(folder, "classes.tif");

        var sizing = Best(() => CloudClassesFile.Describe(mask, grid));
        var ours = Best(() => File.WriteAllBytes(path, CloudClassesFile.Write(mask, grid)));
        var ourBytes = new FileInfo(path).Length;
        var gdals = Best(() => RasterWriter.Write(path, grid, [pixels], "COG", ["COMPRESS=DEFLATE", "RESAMPLING=NEAREST"]));

        Console.WriteLine(
            $"cloud_classes: {ours:F0} ms and {ourBytes / 1e6:F1} MB, {gdals / ours:F1} times as fast as GDAL's {gdals:F0} ms "
            + $"and {new FileInfo(path).Length / 1e6:F1} MB. Its size alone takes {sizing:F0} ms.");
    }

    private static double Best(Action work) => Enumerable.Range(0, 3).Min(_ =>
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    });
}
