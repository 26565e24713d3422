using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Perceived;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Imaging.Similarity;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Imaging;
using Catalog.Tests.Support;

namespace Catalog.Bench.Imaging;

/// <summary>Each kernel against its yardstick, on one thread and on the same real pixels, already in memory.</summary>
internal static class KernelSpeed
{
    private const int Runs = 5;

    private const string Yardsticks = """
        import json, sys, timeit
        import cv2, numpy as np
        from skimage.metrics import structural_similarity
        sys.path.insert(0, sys.argv[1])
        import methods
        cv2.setNumThreads(1)
        side, runs = int(sys.argv[3]), int(sys.argv[4])
        rgb = np.fromfile(sys.argv[2], np.uint8).reshape(side, 4, side)[:, :3].transpose(0, 2, 1).copy()
        red = rgb[..., 0].copy()
        coarse = red // 16 * 16 + 8
        kernels = dict(
            ssim=lambda: structural_similarity(
                red, coarse, gaussian_weights=True, sigma=1.5, use_sample_covariance=False, data_range=255),
            hu=lambda: -np.log(cv2.HuMoments(cv2.moments(red))[0, 0]),
            loss=lambda: sum(mask.sum() for mask in methods.data_loss(rgb).values()))
        print(json.dumps({
            name: [1000 * min(timeit.repeat(run, number=1, repeat=runs)), float(run())] for name, run in kernels.items()}))
        """;

    public static Command Create()
    {
        var side = new Option<int>("--side") { DefaultValueFactory = _ => 2048 };
        var command = new Command("speed", "SSIM, Hu moments and data loss against their yardsticks.") { side };
        command.SetAction(line => Run(line.GetValue(side)));
        return command;
    }

    private static void Run(int side)
    {
        var rgb = RealPixels(side);
        var red = new Picture(side, side, 1);
        red.Bytes.Fill(Picture.Opaque);
        var samples = new float[side * side];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = red.Row(i / side, 0)[i % side] = rgb.At(i % side, i / side, 0);
        }

        var original = new SampleArray(side, side, 255, samples);
        var coarse = new SampleArray(side, side, 255, Array.ConvertAll(samples, level => (int)level / 16 * 16 + 8f));
        var theirs = RunYardsticks(rgb);
        Console.WriteLine($"{side} x {side} pixels, best of {Runs}\n");
        Console.WriteLine(
            $"{"Kernel",-22} {"Ours, ms",9} {"Theirs, ms",11} {"Ratio",7} {"Target",7} {"Our value",12} {"Their value",12}");
        Report("SSIM", () => Comparison.SsimOf(original, coarse), theirs["ssim"], 4);
        Report("Hu moments", () => HuInvariants.Logarithms(red)[0], theirs["hu"], 1);
        Report("Data loss, RGB", () => DataLoss.Find(rgb, new())!.LostPixels, theirs["loss"], 10);
        Report("Whole comparison", () => Comparison.Of(original, coarse).Vifp.Value);
        Report("GBIM and NPBM, RGB", () => Gbim.Of(rgb).Value + Npbm.Of(rgb).Value);
        Report("Inter-pixel, RGB", () => Interpixel.Of(rgb).Value);
        Report("Perceived quality, RGB", () => PerceivedQuality.Of(rgb, out _)?.Attributes.Acutance);
    }

    /// <summary>A partly cloudy Sentinel-2 scene with no nodata, repeated to fill the size.</summary>
    private static Picture RealPixels(int side)
    {
        var files = Directory.GetFiles(ImagingBench.Shared("data", "imagery", ImagingBench.Scene), "*.tif");
        using var staged = StagedImage.Open(Array.ConvertAll(files, ImageFile.At), ImagingSettings.Default);
        Picture scene = staged.Read(staged.Bounds), repeated = new(side, side, 3);
        for (var i = 0; i < repeated.Bytes.Length; i++)
        {
            repeated.Bytes[i] = scene.At(i % side % scene.Width, i / side / 4 % scene.Height, i / side % 4);
        }

        return repeated;
    }

    private static void Report(string name, Func<double?> kernel, JsonNode? theirs = null, int? target = null)
    {
        // Until the JIT has finished with it.
        for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < 500;)
        {
            kernel();
        }

        var ours = Enumerable.Range(0, Runs).Min(_ => Time(kernel));
        var (time, value) = ((double?)theirs?[0], (double?)theirs?[1]);
        Console.WriteLine($"{name,-22} {ours,9:F2} {time,11:F2} {time / ours,7:F1} {target,7} {kernel(),12:G8} {value,12:G8}");
    }

    private static double Time(Func<double?> kernel)
    {
        var start = Stopwatch.GetTimestamp();
        kernel();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>They need python3-opencv, python3-scipy and python3-skimage.</summary>
    private static JsonNode RunYardsticks(Picture rgb)
    {
        using var scratch = new ScratchFolder();
        var raw = scratch.File("pixels");
        File.WriteAllBytes(raw, rgb.Bytes);
        string[] arguments = ["-B", "-c", Yardsticks, ImagingBench.Shared("reference"), raw, $"{rgb.Width}", $"{Runs}"];
        var python = Programs.Command("/usr/bin/python3", arguments)
            .WithEnvironmentVariables(variables => variables.Set("OPENBLAS_NUM_THREADS", "1"));
        return JsonNode.Parse(python.StandardOutputAsync().GetAwaiter().GetResult())!;
    }
}
