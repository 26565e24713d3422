using Catalog.Domain.Clouds;
using Catalog.Domain.Imaging;

namespace Catalog.Bench.Concentration;

/// <summary>How the measures of one sky move with the mask's pixel size and with <c>min_object_pixels</c>.</summary>
internal static class Sensitivity
{
    /// <summary>10 m, with room for masks in degrees that are about that.</summary>
    private const double FinePixelMetres = 10.5;

    public static Charts.Panel[] Print(Sample sample)
    {
        var fine = sample.Where(window => window.Source.Pixel.Height <= FinePixelMetres);
        return
        [
            Print(fine, "Pixel, m", [20, 30, 60, 120, 240], (window, metres) => window.MeasureCoarser(metres)),
            Print(sample, "min_object_pixels", [1, 4, 16, 64, 256], (window, n) => window.Measure(new() { MinObjectPixels = n })),
        ];
    }

    private static Charts.Panel Print(Sample sample, string setting, int[] values, Func<Window, int, CloudMeasures> measure)
    {
        var limit = CloudSettings.Default.KMax;
        Console.WriteLine(
            $"\n{sample}. As they are, mean K is {sample.Mean(window => window.Measures.Concentration):F1} and printed K "
            + $"{sample.Mean(window => window.Measures.PrintedConcentration):F1}. Moves are mean absolute changes, in points\n");
        Table.Header(
            setting, "Mean K", "K moves", $"Cross K = {limit}, %", "Mean printed K", "Printed K moves", "Clear plots move",
            "Gain from K", "Gain from printed K");

        (string Name, Func<CloudMeasures, double> Of, List<(double, double)> Points)[] series =
        [
            ("P", measures => measures.CloudPercent, []),
            ("K", measures => measures.Concentration, []),
            ("Printed K", measures => measures.PrintedConcentration, []),
            ("Clear plots", measures => measures.ClearPlotPercent!.Value, []),
        ];
        foreach (var value in values)
        {
            var changed = sample.Windows.ToDictionary(window => window, window => measure(window, value));
            double Move(Sample of, Func<CloudMeasures, double> read) =>
                of.Mean(window => Math.Abs(read(changed[window]) - read(window.Measures)));
            string Gain(Func<CloudMeasures, double> read) =>
                sample.Estimate(of => Prediction.Gain(of, Selection.PlotMetres, window => [read(changed[window])]));

            Table.Row(
                $"{value}",
                $"{sample.Mean(window => changed[window].Concentration):F1}",
                sample.Estimate(of => Move(of, measures => measures.Concentration)),
                $"{Move(sample, measures => measures.Concentration > limit ? 100 : 0):F0}",
                $"{sample.Mean(window => changed[window].PrintedConcentration):F1}",
                sample.Estimate(of => Move(of, measures => measures.PrintedConcentration)),
                sample.Estimate(of => Move(of, measures => measures.ClearPlotPercent!.Value)),
                Gain(measures => measures.Concentration),
                Gain(measures => measures.PrintedConcentration));
            foreach (var (_, read, points) in series)
            {
                points.Add((value, sample.Mean(window => read(changed[window]))));
            }
        }

        return new("The mean of each measure, %", [.. series.Select(one => new Charts.Series(one.Name, one.Points))], false)
        {
            XLabel = setting,
        };
    }
}
