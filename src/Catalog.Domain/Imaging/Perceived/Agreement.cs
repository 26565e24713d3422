using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>The five statistics by which the Video Quality Experts Group judges predicted scores against observed ones.</summary>
public sealed record Agreement(Score Pearson, Score Spearman, Score OutlierRatio, double Mae, double Rmse)
{
    /// <param name="deviations">The standard deviation of each image's ratings, where it is known.</param>
    public static Agreement Of(IReadOnlyList<double> observed, IReadOnlyList<double> predicted, IReadOnlyList<double?> deviations)
    {
        var errors = observed.Zip(predicted, (a, b) => Math.Abs(a - b)).ToList();
        var outliers = errors.Zip(
            deviations, (error, deviation) => deviation is null ? (double?)null : error > 2 * deviation ? 1 : 0);
        return new(
            Correlation(observed, predicted),
            Correlation(Ranks(observed), Ranks(predicted)),
            Score.Of(outliers.Average(), "It needs the spread of each scene's ratings: a sigma column, or several rows a scene."),
            errors.Average(),
            Math.Sqrt(errors.Average(error => error * error)));
    }

    public JsonObject ToJson() =>
        Score.ToJson(
            [("pearson", Pearson), ("spearman", Spearman), ("outlier_ratio", OutlierRatio), ("mae", Mae), ("rmse", Rmse)]);

    private static Score Correlation(IReadOnlyList<double> a, IReadOnlyList<double> b)
    {
        if (a.Min() == a.Max() || b.Min() == b.Max())
        {
            return Score.Undefined("The observed or the predicted scores are all the same.");
        }

        double meanA = a.Average(), meanB = b.Average();
        var covariance = a.Zip(b, (x, y) => (x - meanA) * (y - meanB)).Sum();
        return covariance / Math.Sqrt(a.Sum(x => (x - meanA) * (x - meanA)) * b.Sum(y => (y - meanB) * (y - meanB)));
    }

    /// <summary>Equal values share the mean of their ranks.</summary>
    private static double[] Ranks(IReadOnlyList<double> values)
    {
        var ranks = values.Order()
            .Index()
            .GroupBy(pair => pair.Item)
            .ToDictionary(tie => tie.Key, tie => tie.Average(pair => pair.Index));
        return [.. values.Select(value => ranks[value])];
    }
}
