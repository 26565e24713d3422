using System.CommandLine;
using System.Diagnostics;
using Catalog.Bench.Imaging;
using Catalog.Domain.Imaging;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Imaging;

namespace Catalog.Bench.Estimating;

/// <summary>The time and memory of an estimate, on scenes made by repeating a real chip.</summary>
internal static class EstimateSpeed
{
    private const string Chip = "biome_Urban_03_0619.tif";
    private const int Side = 3000;
    private const int FullSide = 10_980;

    public static Command Create()
    {
        var command = new Command("speed", "The CPU time of a 3,000² four-band scene, and the memory of a full Sentinel-2 tile.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var scratch = new ScratchFolder();
        using var chip = Raster.Open(ImagingBench.Shared("samples", "labelled", Chip), "chip");
        Console.WriteLine($"{Side} x {Side} x 4 bands, in CPU seconds. The target is under 1.\n");
        Console.WriteLine($"{"Compression",-12} {"First",6} {"Best",6} {"Picture rule",13} {"Ratio",6}");
        foreach (var compression in new[] { "NONE", "DEFLATE" })
        {
            SpectralBand[] bands = [SpectralBand.Blue, SpectralBand.Green, SpectralBand.Red, SpectralBand.Nir];
            ImageFile[] stack = [ImageFile.At(Write(chip, bands, Side, scratch.File("S2A_N0300_stack.tif"), compression))];
            var ours = CpuSeconds(() => MaskEstimator.Estimate(stack, ImagingSettings.Default));
            var baseline = CpuSeconds(() => PictureRule(stack)).Min();
            Console.WriteLine(
                $"{compression,-12} {ours[0],6:F2} {ours.Min(),6:F2} {baseline,13:F2} {ours.Min() / baseline,6:F2}");
        }

        (string Name, int Metres)[] files = [("02", 10), ("03", 10), ("04", 10), ("08", 10), ("11", 20), ("12", 20), ("10", 60)];
        var paths = files.Select((file, band) =>
            Write(chip, [(SpectralBand)band], FullSide * 10 / file.Metres, scratch.File($"S2A_N0300_B{file.Name}.tif"), "NONE"));
        var image = string.Join(',', paths);
        Console.WriteLine($"\n{FullSide} x {FullSide}, seven band files, with all image metrics. The target is under 1 GB.\n");
        Console.WriteLine($"{"Command",-10} {"Seconds",8} {"Peak MB",8}");
        await FullSizeMemory.MeasureAsync("assess", "--image", image);
    }

    /// <summary>It decodes three of the bands, and does next to nothing with them.</summary>
    private static void PictureRule(ImageFile[] files)
    {
        using var picture = StagedImage.Open(files, ImagingSettings.Default);
        CloudEstimate.Tuned.Of(picture, picture.Grid);
    }

    private static List<double> CpuSeconds(Action work)
    {
        List<double> seconds = [];
        while (seconds.Count < 5)
        {
            var before = Process.GetCurrentProcess().TotalProcessorTime;
            work();
            seconds.Add((Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds);
        }

        return seconds;
    }

    private static string Write(Raster chip, SpectralBand[] bands, int side, string path, string compression)
    {
        var grid = Crs.Grid(32633, side, side, GeoTransform.NorthUp(499_980, 5_100_000, 109_800.0 / side));
        RasterWriter.Write<ushort>(
            path,
            grid,
            [.. bands.Select(band => Repeated(chip, chip.BandNames.IndexOf(band.CommonName()) + 1, side))],
            options: ["TILED=YES", $"COMPRESS={compression}"],
            noData: 0,
            names: [.. bands.Select(band => band.CommonName())]);
        return path;
    }

    private static ushort[] Repeated(Raster chip, int band, int side)
    {
        var source = new ushort[chip.Width * chip.Height];
        chip.Read<ushort>(band, 0, 0, chip.Width, chip.Height, source);
        var pixels = new ushort[side * side];
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = source[(i / side % chip.Height * chip.Width) + (i % side % chip.Width)];
        }

        return pixels;
    }
}
