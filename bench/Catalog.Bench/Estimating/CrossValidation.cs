using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;

namespace Catalog.Bench.Estimating;

/// <summary>Leaves out one whole scene at a time, since pixels of one scene are too alike to judge each other.</summary>
internal static class CrossValidation
{
    private const double FarOff = 30;

    public static void Run(List<LabelledScene> scenes, bool printEach)
    {
        Console.WriteLine(
            $"{"",-52}{"Mean error of P",-22}{"Balanced accuracy",-22}{"Confidence",-15}Shadow\n"
            + $"{"Bands",-40}{"Of",-9}{"N",2} White  Fmask   Ours   White  Fmask   Ours   Low High,far  Error Accuracy");
        List<Result> all = [];
        foreach (var bands in CloudNetwork.BandSets)
        {
            var usable = scenes.FindAll(scene => scene.Has(bands));
            var examples = usable.Where(scene => scene.IsChip).ToDictionary(chip => chip, chip => Examples.Of(chip, bands));
            var results = usable.ConvertAll(scene => Judge(scene, FitWithout(scene, bands, examples)));
            all.AddRange(results);
            Summarise(string.Join(' ', bands.Select(band => band.CommonName())), results);
            foreach (var (scene, estimate, _, _, cloud, shadow) in printEach ? results : [])
            {
                Console.WriteLine($"  {scene.Name,-44} {cloud.Error,6:F1} {shadow.Error,6:F1}  {estimate.Confidence}");
            }
        }

        // The best set of bands came first.
        Summarise("all that each scene has", all.DistinctBy(result => result.Scene));
    }

    private static CloudNetwork FitWithout(
        LabelledScene scene, IReadOnlyList<SpectralBand> bands, Dictionary<LabelledScene, List<Example>> examples) =>
        NetworkTrainer.Fit(bands, [.. examples.Where(chip => chip.Key != scene).SelectMany(chip => chip.Value)]);

    private static Result Judge(LabelledScene scene, CloudNetwork network)
    {
        var (image, bands) = (scene.Image, network.Bands);
        var estimate = SpectralEstimate.Of(image, new(image.Width, image.Height), network);
        return new(
            scene,
            estimate,
            Score.Of(scene, PixelClass.Cloud, Baselines.BrightAndWhite(image, bands)),
            Score.Of(scene, PixelClass.Cloud, Baselines.FmaskTests(image, bands)),
            Marked(PixelClass.Cloud),
            Marked(PixelClass.Shadow));

        Score Marked(PixelClass wanted) =>
            Score.Of(scene, wanted, i => estimate.Mask[i % image.Width, i / image.Width] == wanted);
    }

    private static void Summarise(string bands, IEnumerable<Result> results)
    {
        foreach (var group in results.GroupBy(result => result.Scene.IsChip ? "chips" : "products"))
        {
            PrintRow(bands, group.Key, [.. group]);
        }
    }

    private static void PrintRow(string bands, string kind, List<Result> results)
    {
        Func<Result, Score>[] methods = [result => result.White, result => result.Fmask, result => result.Ours];
        var errors = methods.Select(method => $"{results.Average(result => Math.Abs(method(result).Error)),6:F1}");
        var accuracies = methods.Select(method => $"{MedianAccuracy(results.Select(method)),6:F2}");
        var low = results.Count(result => result.Estimate.Confidence == EstimatedMask.Low);
        var misleading = results.Count(r => r.Estimate.Confidence == EstimatedMask.High && Math.Abs(r.Ours.Error) > FarOff);
        var shadow = results.Where(result => result.Scene.TellsShadow).Select(result => result.Shadow).ToList();
        Console.WriteLine(
            $"{bands,-40}{kind,-9}{results.Count,2}{string.Join(' ', errors)}  {string.Join(' ', accuracies)}"
            + $"{low,6}{misleading,9}{shadow.Average(score => Math.Abs(score.Error)),7:F1}{MedianAccuracy(shadow),9:F2}");
    }

    private static double MedianAccuracy(IEnumerable<Score> scores) =>
        PictureAccuracy.Median(scores.Select(score => score.BalancedAccuracy).OfType<double>());

    private sealed record Result(LabelledScene Scene, EstimatedMask Estimate, Score White, Score Fmask, Score Ours, Score Shadow);

    /// <param name="Error">The estimated share less the reference's, in points.</param>
    /// <param name="BalancedAccuracy">Null unless the class and the rest each have a hundredth of the reference.</param>
    private sealed record Score(double Error, double? BalancedAccuracy)
    {
        public static Score Of(LabelledScene scene, PixelClass wanted, Predicate<int> isMarked)
        {
            double valid = 0, real = 0, marked = 0, both = 0;
            for (var i = 0; i < scene.Labels.Length; i++)
            {
                if (scene.Labels[i] != PixelClass.Fill)
                {
                    var (isReal, isEstimated) = (scene.Labels[i] == wanted, isMarked(i));
                    valid++;
                    real += isReal ? 1 : 0;
                    marked += isEstimated ? 1 : 0;
                    both += isReal && isEstimated ? 1 : 0;
                }
            }

            var accuracy = ((both / real) + 1 - ((marked - both) / (valid - real))) / 2;
            return new(100 * (marked - real) / valid, real / valid is >= 0.01 and <= 0.99 ? accuracy : null);
        }
    }
}
