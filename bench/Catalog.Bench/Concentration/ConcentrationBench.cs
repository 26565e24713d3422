using System.CommandLine;
using Catalog.Domain;

namespace Catalog.Bench.Concentration;

/// <summary>What K tells that P does not, on windows of real masks.</summary>
internal static class ConcentrationBench
{
    public static Command Create()
    {
        var output = new Option<string>("--output")
        {
            Description = "The folder for the plots, and a table of the windows.",
            DefaultValueFactory = _ => "artifacts",
        };
        var command = new Command("concentration", "What K is worth beside P, on the real masks in CATALOG_SHARED.") { output };
        command.SetAction(line => Run(line.GetValue(output)!));
        return command;
    }

    private static void Run(string output)
    {
        if (Environment.GetEnvironmentVariable("CATALOG_SHARED") is not { Length: > 0 } shared)
        {
            throw new InputException("CATALOG_SHARED", "CATALOG_SHARED is not set, so there are no real masks to study.");
        }

        List<Window> windows = [];
        int masks = 0, reduced = 0;
        Console.WriteLine($"{"pixel m",7} {"windows",7}  mask");
        foreach (var mask in StudyMask.AllLarge(shared))
        {
            var found = Window.CutFrom(mask).ToList();
            Console.WriteLine($"{mask.Pixel.Height,7:F0} {found.Count,7}  {mask.Name}");
            windows.AddRange(found);
            masks++;
            reduced += mask.IsReduced ? 1 : 0;
        }

        var sample = new Sample(windows.Where(window => !window.Source.IsReduced));
        Console.WriteLine(
            $"\nOf {masks} large masks, {reduced} are reduced copies. Of the others, "
            + $"{sample.Windows.DistinctBy(window => window.Source.Name).Count()} have windows with P from {Window.LeastP} to "
            + $"{Window.MostP}: {sample}. Brackets hold 95% intervals over scenes.");
        Prediction.Print(sample);
        Selection.Print(sample);
        Robustness.Print(sample, withReduced: new Sample(windows));
        var panels = Sensitivity.Print(sample);

        Directory.CreateDirectory(output);
        File.WriteAllText(Path.Combine(output, "k-study.svg"), StudyPlots.Worth(sample));
        File.WriteAllText(Path.Combine(output, "k-sensitivity.svg"), StudyPlots.Of(panels));
        File.WriteAllLines(Path.Combine(output, "k-windows.tsv"), ToTable(windows));
    }

    private static IEnumerable<string> ToTable(List<Window> windows) => windows
        .Select(window =>
            $"{window.Source.Name}\t{window.Source.Scene}\t{window.Measures.CloudPercent}\t{window.Measures.Concentration}\t"
            + $"{window.Measures.PrintedConcentration}\t{window.Measures.Objects}\t"
            + string.Join('\t', Prediction.PlotSizes.Select(plot => $"{window.Touched(plot):F4}")))
        .Prepend($"mask\tscene\tp\tk\tprinted_k\tclouds\ttouched_{string.Join("\ttouched_", Prediction.PlotSizes)}");
}
