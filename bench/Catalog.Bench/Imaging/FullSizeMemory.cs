using System.CommandLine;
using System.Diagnostics;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Imaging;
using Catalog.Tests.Support;

namespace Catalog.Bench.Imaging;

/// <summary>
/// The time and peak resident memory of the command line on a full-size scene, made by repeating a small real one.
/// </summary>
internal static class FullSizeMemory
{
    public static Command Create()
    {
        var side = new Option<int>("--side") { DefaultValueFactory = _ => 10_980 };
        var jp2 = new Option<bool>("--jp2")
        {
            Description = "Lossless JPEG 2000 band files, as Sentinel-2 has, in place of GeoTIFF.",
        };
        var command = new Command("memory", "Assess and compare three 16-bit bands of a full-size scene.") { side, jp2 };
        command.SetAction(line => RunAsync(line.GetValue(side), line.GetValue(jp2)));
        return command;
    }

    private static async Task RunAsync(int side, bool jp2)
    {
        using var scratch = new ScratchFolder();
        var (red, green, blue) = (scratch.File("B04.tif"), scratch.File("B03.tif"), scratch.File("B02.tif"));
        string[] paths = [red, green, blue];
        Array.ForEach(paths, path => WriteBand(path, side, jp2));
        var image = string.Join(',', paths);
        Console.WriteLine($"{side} x {side} x 3 bands of 16 bits, {(jp2 ? "JPEG 2000" : "GeoTIFF")}\n");
        Console.WriteLine($"{"Command",-10} {"Seconds",8} {"Peak MB",8}");
        await MeasureAsync("assess", "--image", image);
        await MeasureAsync("compare", image, image);
        await MeasureAsync("rotation", image);
    }

    private static void WriteBand(string path, int side, bool jp2)
    {
        var source = ImagingBench.Shared("data", "imagery", ImagingBench.Scene, Path.GetFileName(path));
        using var small = RasterImage.Open([ImageFile.At(source)], "image", ImagingSettings.Default);
        var pixels = new ushort[side * side];
        for (var y = 0; y < side; y++)
        {
            CopyRow(small, y % small.Height, pixels.AsSpan(y * side, side));
        }

        string[] options = jp2
            ? ["CODEC=JP2", "QUALITY=100", "REVERSIBLE=YES"]
            : ["TILED=YES", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024"];
        var grid = Crs.Grid(32633, side, side, GeoTransform.NorthUp(499_980, 5_100_000, 10));
        RasterWriter.Write<ushort>(path, grid, [pixels], jp2 ? "JP2OpenJPEG" : "GTiff", options, noData: 0);
    }

    private static void CopyRow(SampleImage source, int y, Span<ushort> target)
    {
        var row = source.Row(y, 0);
        for (var x = 0; x < target.Length; x++)
        {
            target[x] = (ushort)row[x % row.Length];
        }
    }

    public static async Task MeasureAsync(params string[] arguments)
    {
        var tool = Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll");
        var clock = Stopwatch.StartNew();
        using var process = new ChildProcess("dotnet", [tool, .. arguments]);
        var peak = process.WatchPeakBytes(TimeSpan.FromMilliseconds(20));
        var failure = await process.ExitCodeAsync() == 0 ? "" : $"  FAILED\n{process.Output}";
        Console.WriteLine($"{arguments[0],-10} {clock.Elapsed.TotalSeconds,8:F1} {peak >> 20,8}{failure}");
    }
}
