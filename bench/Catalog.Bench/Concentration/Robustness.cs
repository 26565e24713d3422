namespace Catalog.Bench.Concentration;

/// <summary>The main findings again, under other reasonable choices of masks and weights.</summary>
internal static class Robustness
{
    public static void Print(Sample all, Sample withReduced)
    {
        Console.WriteLine($"\nGains over P for {Selection.PlotMetres:N0} m plots, in other samples\n");
        Table.Header("Sample", "Scenes", "Predicting, K", "Predicting, printed K", "Choosing, K", "Choosing, printed K");
        Row("Every window counts alike", all, sample => sample.ByWindow());
        Row("Without the strewn masks", all.Where(window => !window.Source.IsStrewn), sample => sample);
        Row("Only the strewn masks", all.Where(window => window.Source.IsStrewn), sample => sample);
        Row("With the reduced copies", withReduced, sample => sample);
    }

    private static void Row(string name, Sample sample, Func<Sample, Sample> weigh)
    {
        Func<Window, double>[] forms = [window => window.Measures.Concentration, window => window.Measures.PrintedConcentration];
        var (whole, littleCloud) = (weigh(sample), weigh(Selection.WithLittleCloud(sample)));
        Table.Row(
        [
            name,
            $"{sample.Scenes.Count}",
            .. forms.Select(k => whole.Estimate(of => Prediction.Gain(of, Selection.PlotMetres, window => [k(window)]))),
            .. forms.Select(k => littleCloud.Estimate(of => Selection.Gain(of, k))),
        ]);
    }
}
