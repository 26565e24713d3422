namespace Catalog.Domain.Imaging.Perceived;

/// <summary>A linear model of the mean opinion score (MOS), fitted to ratings: a weight for each attribute's fraction.</summary>
public sealed record MosWeights(
    double Acutance, double Noise, double Saturation, double Illumination, double DynamicRange, double Intercept)
{
    public const double Worst = 1, Best = 5;

    /// <summary>Zorea's weights, from ratings of phone photos.</summary>
    private static readonly MosWeights Published = new(3.04, 1.01, 1.22, 1.12, 1.84, 0);

    /// <summary>
    /// The uncalibrated score. Fractions are capped at 1, because noise raises it and satellite images have plenty.
    /// </summary>
    public static double PredictUncalibrated(Attributes attributes) =>
        Published.Predict(attributes.Fractions().Select(fraction => Math.Clamp(fraction, 0, 1)));

    /// <summary>Least squares. Null when the attributes do not vary independently enough to determine six numbers.</summary>
    public static MosWeights? Fit(IReadOnlyList<(Attributes Attributes, double Score)> samples)
    {
        // Modified Gram-Schmidt on the columns, with the scores as a last one, leaves a triangular system.
        const int unknowns = Attributes.Count + 1;
        var rows = samples.Select(sample => (double[])[.. sample.Attributes.Fractions(), 1, sample.Score]).ToList();
        var columns = Enumerable.Range(0, unknowns + 1).Select(i => rows.Select(row => row[i]).ToArray()).ToArray();
        var negligible = 1e-18 * columns.Take(unknowns).Max(column => Dot(column, column));
        var shares = new double[unknowns, unknowns + 1];
        for (var i = 0; i < unknowns; i++)
        {
            var squaredLength = Dot(columns[i], columns[i]);
            if (squaredLength <= negligible)
            {
                return null;
            }

            for (var j = i + 1; j <= unknowns; j++)
            {
                var share = shares[i, j] = Dot(columns[i], columns[j]) / squaredLength;
                columns[j] = [.. columns[j].Zip(columns[i], (value, basis) => value - share * basis)];
            }
        }

        var w = new double[unknowns];
        for (var i = unknowns - 1; i >= 0; i--)
        {
            w[i] = shares[i, unknowns] - Enumerable.Range(i + 1, unknowns - i - 1).Sum(j => shares[i, j] * w[j]);
        }

        return new(w[0], w[1], w[2], w[3], w[4], w[5]);
    }

    /// <summary>The raw score, which may lie outside <see cref="Worst"/> to <see cref="Best"/>.</summary>
    public double Predict(Attributes attributes) => Predict(attributes.Fractions());

    private static double Dot(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (x, y) => x * y).Sum();

    private double Predict(IEnumerable<double> fractions) =>
        Dot(fractions, [Acutance, Noise, Saturation, Illumination, DynamicRange]) + Intercept;
}
