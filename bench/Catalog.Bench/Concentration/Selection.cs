using Catalog.Domain.Clouds;

namespace Catalog.Bench.Concentration;

/// <summary>Whether a limit on K chooses better windows than a tighter limit on P that keeps as many.</summary>
internal static class Selection
{
    public const double PlotMetres = 2000;

    /// <summary>Each puts the best window first.</summary>
    public static IReadOnlyList<(string Name, Func<Window, double> Order)> Orders { get; } =
    [
        ("P", window => window.Measures.CloudPercent),
        ("K", window => window.Measures.Concentration),
        ("Printed K", window => window.Measures.PrintedConcentration),
        ("Clear plots", window => window.Touched(CloudSettings.Default.PlotMetres)),
    ];

    public static Sample WithLittleCloud(Sample sample) =>
        sample.Where(window => window.Measures.CloudPercent <= CloudSettings.Default.PreferredPMax);

    public static void Print(Sample all)
    {
        var sample = WithLittleCloud(all);
        var limit = CloudSettings.Default.KMax;

        Console.WriteLine($"\nChoosing among the {sample} with P <= {CloudSettings.Default.PreferredPMax}\n");
        Console.WriteLine($"K <= {limit} keeps {sample.Estimate(of => 100 * Passing(of))}%.");
        Console.WriteLine(
            $"Printed K <= {limit} keeps "
            + $"{sample.Estimate(of => of.Mean(window => window.Measures.PrintedConcentration <= limit ? 100 : 0))}%.");
        Console.WriteLine($"Clear {PlotMetres:N0} m plots in all: {sample.Estimate(of => ClearAmongBest(of, 1, _ => 0))}%.");
        Console.WriteLine(
            "In those that K rejects: "
            + $"{sample.Estimate(of => ClearAmongBest(of, 1 - Passing(of), window => -window.Measures.Concentration))}%.\n");

        Table.Header("Keeping as many, by", $"Clear {PlotMetres:N0} m plots, %", "Gain over P", "Gain over P, keeping half");
        foreach (var (name, order) in Orders)
        {
            Table.Row(
                name,
                sample.Estimate(of => ClearAmongBest(of, Passing(of), order)),
                sample.Estimate(of => Gain(of, order)),
                sample.Estimate(of => Gain(of, order, share: 0.5)));
        }
    }

    /// <summary>How much clearer the best windows of an order are than those of P.</summary>
    /// <param name="share">How many to keep; by default, as many as K's limit does.</param>
    public static double Gain(Sample sample, Func<Window, double> order, double? share = null)
    {
        var kept = share ?? Passing(sample);
        return ClearAmongBest(sample, kept, order) - ClearAmongBest(sample, kept, window => window.Measures.CloudPercent);
    }

    /// <summary>The mean percent of clear plots in the first windows of an order, up to a share of the whole weight.</summary>
    public static double ClearAmongBest(Sample sample, double share, Func<Window, double> order)
    {
        var wanted = share * sample.Weighted.Sum(item => item.Weight);
        double taken = 0, clear = 0;
        foreach (var (window, weight) in sample.Weighted.OrderBy(item => order(item.Window)))
        {
            var part = Math.Min(weight, wanted - taken);
            taken += part;
            clear += part * (100 - window.Touched(PlotMetres));
        }

        return clear / taken;
    }

    private static double Passing(Sample sample) =>
        sample.Mean(window => window.Measures.Concentration <= CloudSettings.Default.KMax ? 1 : 0);
}
