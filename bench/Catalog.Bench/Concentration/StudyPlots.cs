using Catalog.Domain.Clouds;
using Catalog.Domain.Imaging;

namespace Catalog.Bench.Concentration;

internal static class StudyPlots
{
    public static string Worth(Sample sample) => Of([Windows(sample), Choices(Selection.WithLittleCloud(sample))]);

    public static string Of(Charts.Panel[] panels) => Charts.Lines("", panels);

    private static Charts.Panel Windows(Sample sample)
    {
        var limit = CloudSettings.Default.KMax;
        var isOver = sample.Windows.ToLookup(
            window => window.Measures.Concentration > limit,
            window => (window.Measures.CloudPercent, 100 - window.Touched(Selection.PlotMetres)));
        Charts.Series[] series =
        [
            new($"K > {limit}", [.. isOver[true]]) { IsJoined = false },
            new($"K ≤ {limit}", [.. isOver[false]]) { IsJoined = false },
        ];
        return new($"Clear {Selection.PlotMetres:N0} m plots in each window, %", series, Logarithmic: false) { XLabel = "P, %" };
    }

    private static Charts.Panel Choices(Sample sample)
    {
        double[] percents = [.. Enumerable.Range(2, 9).Select(tenth => 10.0 * tenth)];
        var series = Selection.Orders.Select(by => new Charts.Series(
            by.Name, [.. percents.Select(kept => (kept, Selection.ClearAmongBest(sample, kept / 100, by.Order)))]));
        return new($"Clear {Selection.PlotMetres:N0} m plots in the best windows by each measure, %", [.. series], false)
        {
            XLabel = $"Windows kept, % of those with P ≤ {CloudSettings.Default.PreferredPMax}",
        };
    }
}
