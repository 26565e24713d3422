using System.CommandLine;
using System.Text.RegularExpressions;
using Catalog.Bench.Imaging;
using Catalog.Domain.Clouds;
using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Masks;

namespace Catalog.Bench.Estimating;

/// <summary>Tunes the rule for pictures on every second real scene, in order of name, and judges it on the others.</summary>
internal static class PictureAccuracy
{
    /// <summary>
    /// Of a scene's images, those that match the earliest pattern. The HLS picture shows a vegetation index, so is left out.
    /// </summary>
    private static readonly string[] ImagePatterns = [@"B0?[234]\.tif$", "TCI|PVI|Visual|truecolor|thumb"];

    private static readonly string[] MaskPatterns = [@"SCL(_60m)?\.", @"BQA\.|QA_PIXEL\.|udm\.tif$|^gt_.*\.tif$|MSK_CLASSI"];

    public static Command Create()
    {
        var command = new Command("pictures", "The error in P and the IoU of the rule for pictures, against providers' masks.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        var folders = Directory.GetDirectories(ImagingBench.Shared("data", "imagery")).Order(StringComparer.Ordinal);
        var scenes = folders.Select(Load).OfType<Pair>().ToList();
        List<Pair> tuning = [.. scenes.Where((_, i) => i % 2 == 0)], heldOut = [.. scenes.Except(tuning)];
        var candidates =
            from brightness in Enumerable.Range(6, 19)
            from whiteness in Enumerable.Range(4, 6)
            select new CloudEstimate(brightness * 10, whiteness / 10.0);
        var best = candidates.MinBy(estimate => tuning.Average(scene => Judge(estimate, scene).Wrong))!;
        Console.WriteLine($"Fewest wrong pixels on the tuning half: {best}\nIn use: {CloudEstimate.Tuned}");
        Print("Tuning", tuning);
        Print("Held out", heldOut);
        scenes.ForEach(scene => scene.Image.Dispose());
    }

    private static void Print(string title, List<Pair> scenes)
    {
        Console.WriteLine($"\n{title,-46} {"Bands",5} {"P",6} {"Est. P",6} {"IoU",5} {"K",6} {"Est. K",6} Confidence");
        var (errors, overlaps) = (new List<double>(), new List<double?>());
        foreach (var scene in scenes)
        {
            var real = CloudAnalysis.Of(scene.Truth.Mask, scene.Truth.Grid).Measures;
            var estimated = CloudAnalysis.Of(CloudEstimate.Tuned.MaskOf(scene.Image), scene.Image.Grid).Measures;
            errors.Add(Math.Abs(estimated.CloudPercent - real.CloudPercent));
            overlaps.Add(real.CloudPercent > 0 ? Judge(CloudEstimate.Tuned, scene).IoU : null);
            Console.WriteLine(
                $"{scene.Name[..Math.Min(scene.Name.Length, 46)],-46} {scene.Image.Bands,5} {real.CloudPercent,6:F1} "
                + $"{estimated.CloudPercent,6:F1} {overlaps[^1],5:F2} {real.Concentration,6:F1} {estimated.Concentration,6:F1} "
                + PictureEstimate.Of(scene.Image, scene.Image.Grid).Confidence);
        }

        Console.WriteLine($"Error in P: mean {errors.Average():F1}, median {Median(errors):F1}. "
            + $"IoU: mean {overlaps.Average():F2}, median {Median(overlaps.OfType<double>()):F2}.");
    }

    public static double Median(IEnumerable<double> values) =>
        values.Order().ToList() is var sorted ? (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2 : default;

    /// <summary>Over the image's pixels that both masks call valid. The provider's mask covers the same extent.</summary>
    private static (double IoU, double Wrong) Judge(CloudEstimate estimate, Pair scene)
    {
        var estimated = estimate.MaskOf(scene.Image);
        double both = 0, either = 0, valid = 0;
        for (var y = 0; y < estimated.Height; y++)
        {
            foreach (var run in estimated.Row(y))
            {
                for (var x = run.Start; x < run.End && run.Class != PixelClass.Fill; x++)
                {
                    var truth = scene.TruthAt[y * estimated.Width + x];
                    valid += truth != PixelClass.Fill ? 1 : 0;
                    both += truth == PixelClass.Cloud && run.Class == PixelClass.Cloud ? 1 : 0;
                    either += truth == PixelClass.Cloud || (truth != PixelClass.Fill && run.Class == PixelClass.Cloud) ? 1 : 0;
                }
            }
        }

        return (both / either, (either - both) / valid);
    }

    private static Pair? Load(string folder)
    {
        var name = Path.GetFileName(folder);
        var images = ImagePatterns.Select(pattern => Matching(folder, pattern)).Where(files => files.Count > 0).ToList();
        var masks = MaskPatterns.SelectMany(pattern => Matching(ImagingBench.Shared("data", "masks", name), pattern));
        if (images.Count == 0 || masks.FirstOrDefault() is not { } mask)
        {
            return null;
        }

        // Colour where there is any: three band files, or else the largest colour picture.
        List<string> chosen = images[0].Count == 3 ? images[0] : [images[^1].MaxBy(path => new FileInfo(path).Length)!];
        var truth = MaskReader.Read(
            mask, Path.GetFileName(mask), name.StartsWith("38-", StringComparison.Ordinal) ? "binary" : null, hint: name);
        return new(name, StagedImage.Open(chosen.ConvertAll(ImageFile.At), ImagingSettings.Default), truth);
    }

    private static List<string> Matching(string folder, string pattern) =>
        [.. Directory.GetFiles(folder).Where(path => Regex.IsMatch(Path.GetFileName(path), $"(?i){pattern}")).Order()];

    private sealed record Pair(string Name, StagedImage Image, DecodedMask Truth)
    {
        /// <summary>The provider's mask on the image's grid.</summary>
        public PixelClass[] TruthAt { get; } =
        [
            .. from y in Enumerable.Range(0, Image.Height)
               from x in Enumerable.Range(0, Image.Width)
               let column = (int)((x + 0.5) * Truth.Mask.Width / Image.Width)
               select Truth.Mask[column, (int)((y + 0.5) * Truth.Mask.Height / Image.Height)],
        ];
    }
}
