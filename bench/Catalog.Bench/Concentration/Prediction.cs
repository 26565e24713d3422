using Catalog.Domain.Clouds;

namespace Catalog.Bench.Concentration;

/// <summary>How much better the share of plots that cloud touches can be told from P and one more measure than from P.</summary>
internal static class Prediction
{
    private static readonly (string Name, Func<CloudMeasures, double[]> Terms)[] Additions =
    [
        ("K", measures => [measures.Concentration]),
        ("Printed K", measures => [measures.PrintedConcentration]),
        ("Both", measures => [measures.Concentration, measures.PrintedConcentration]),
        ("The number of clouds", measures => [Math.Log(measures.Objects)]),
    ];

    public static IReadOnlyList<double> PlotSizes { get; } = [500, 2000, 5000];

    public static void Print(Sample sample)
    {
        Console.WriteLine("\nPredicting the percent of plots that cloud touches, for a scene left out of the fit\n");
        Table.Header(["Mean error, in points", .. PlotSizes.Select(metres => $"{metres:N0} m plots")]);
        Table.Row(["P alone", .. PlotSizes.Select(plot => sample.Estimate(drawn => Error(drawn, plot, _ => [])))]);
        foreach (var (name, terms) in Additions)
        {
            var gains = PlotSizes.Select(plot => sample.Estimate(drawn => Gain(drawn, plot, window => terms(window.Measures))));
            Table.Row([$"Gain from: {name}", .. gains]);
        }

        var leads = PlotSizes.Select(plot => sample.Estimate(drawn =>
            Error(drawn, plot, window => [window.Measures.Concentration])
            - Error(drawn, plot, window => [window.Measures.PrintedConcentration])));
        Table.Row(["Printed K's lead over K", .. leads]);
    }

    /// <summary>How far some more terms lower the error of P alone.</summary>
    public static double Gain(Sample sample, double plotMetres, Func<Window, double[]> more) =>
        Error(sample, plotMetres, _ => []) - Error(sample, plotMetres, more);

    /// <summary>
    /// The mean error of a line fitted to all the other scenes. It has both P and its logarithm, so that a further term gains
    /// nothing by merely mending the shape of the curve.
    /// </summary>
    private static double Error(Sample sample, double plotMetres, Func<Window, double[]> more)
    {
        double[] Terms(Window window) =>
            [1, window.Measures.CloudPercent, Math.Log(window.Measures.CloudPercent), .. more(window)];
        var scenes = sample.Scenes
            .Select(scene => scene.Select(item => (X: Terms(item.Window), Y: item.Window.Touched(plotMetres), item.Weight)))
            .Select(scene => scene.ToList())
            .ToList();
        var fit = new LeastSquares(scenes[0][0].X.Length);
        scenes.ForEach(scene => scene.ForEach(row => fit.Add(row.X, row.Y, row.Weight)));

        double error = 0;
        foreach (var scene in scenes)
        {
            scene.ForEach(row => fit.Add(row.X, row.Y, -row.Weight));
            var line = fit.Solve();
            error += scene.Sum(row => row.Weight * Math.Abs(row.Y - Predict(line, row.X)));
            scene.ForEach(row => fit.Add(row.X, row.Y, row.Weight));
        }

        return error / sample.Weighted.Sum(item => item.Weight);
    }

    private static double Predict(double[] line, double[] terms) => Math.Clamp(line.Zip(terms, (a, b) => a * b).Sum(), 0, 100);
}
