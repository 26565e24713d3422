using Catalog.Domain.Imaging.Perceived;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class PerceivedQualityTests
{
    [Fact]
    public void The_worked_image_has_the_worked_attributes()
    {
        var (m, n, c, i, d) = PerceivedQuality.Of(Draw(A, B, Inverse), out _)!.Attributes;

        Assert.Equal([0.436, 211.157, 154.616, 20.647, 86.452], new[] { m, n, c, i, d }.Select(value => Math.Round(value, 3)));
    }

    [Fact]
    public void The_example_of_the_thesis_scores_2_0794() =>
        Assert.Equal(2.0794, MosWeights.PredictUncalibrated(new(12.14, 99.39, 123.41, 92.00, 106.72)), 1e-4);

    [Fact]
    public void Noise_beyond_its_nominal_maximum_adds_nothing() =>
        Assert.Equal(1.01, MosWeights.PredictUncalibrated(new(0, 5000, 0, 0, 0)), 1e-12);

    [Fact]
    public void The_sharpness_map_shows_where_the_edges_are_and_leaves_nodata_out()
    {
        var image = Draw(1200, 1200, (x, y) => y >= 800 ? -1 : x < 600 ? (x / 20 + y / 20) % 2 * 200 : 100 + x * y % 3);

        var map = PerceivedQuality.Of(image, out _)!.Sharpness;

        Assert.True(map.Row(5)[5] > 10);
        Assert.Equal(0, map.Row(5)[25]);
        Assert.Equal(double.NaN, map.Row(25)[5]);
    }

    [Fact]
    public void The_worked_scores_give_the_worked_statistics()
    {
        var agreement = Agreement.Of([1, 2, 3, 4, 5], [1.5, 1.5, 3.5, 3, 4.5], [0.3, 0.3, 0.3, 0.3, 0.3]);

        double?[] figures =
            [agreement.Pearson.Value, agreement.Spearman.Value, agreement.OutlierRatio.Value, agreement.Mae, agreement.Rmse];
        Assert.Equal([0.9095, 0.8721, 0.2, 0.6, 0.6325], figures.Select(figure => Math.Round(figure!.Value, 4)));
    }

    [Fact]
    public void A_refit_recovers_the_weights_that_made_the_scores()
    {
        var (m, n, c, i, d, intercept) = MosRefit.Of(Rated(20, MosWeights.PredictUncalibrated)).Weights;

        Assert.Equal(
            [3.04, 1.01, 1.22, 1.12, 1.84, 0], new[] { m, n, c, i, d, intercept }.Select(weight => Math.Round(weight, 8) + 0));
    }

    [Fact]
    public void Held_out_statistics_expose_a_fit_to_noise()
    {
        var random = new Random(2);
        var scenes = Rated(10, _ => 1 + 4 * random.NextDouble());

        var refit = MosRefit.Of(scenes);

        var fitted = Math.Sqrt(scenes.Average(scene => Math.Pow(refit.Weights.Predict(scene.Attributes) - scene.Score, 2)));
        Assert.True(refit.HeldOut.Rmse > 1.5 * fitted, $"Held out {refit.HeldOut.Rmse}, fitted {fitted}");
        Assert.Null(refit.HeldOut.OutlierRatio.Value);
    }

    [Fact]
    public void A_refit_is_refused_when_an_attribute_never_varies()
    {
        var scenes = Rated(20, _ => 3).ConvertAll(scene => scene with { Attributes = scene.Attributes with { Saturation = 40 } });

        Assert.Contains("do not determine", Assert.Throws<InputException>(() => MosRefit.Of(scenes)).Message);
    }

    private static List<RatedScene> Rated(int count, Func<Attributes, double> score)
    {
        var random = new Random(1);
        var scenes = Enumerable.Range(0, count).Select(_ => new Attributes(Next(), 2 * Next(), Next(), Next(), Next()));
        return [.. scenes.Select(attributes => new RatedScene(attributes, score(attributes), null))];

        double Next() => 255 * random.NextDouble();
    }
}
