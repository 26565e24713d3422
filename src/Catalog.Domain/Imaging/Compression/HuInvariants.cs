using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>Hu's seven moment invariants of luma, which barely move under compression until detail is really lost.</summary>
public static class HuInvariants
{
    public const int Count = 7;

    /// <summary>How far each logarithm may move: these reproduce the choice of Starobinets et al. (2017).</summary>
    public static IReadOnlyList<double> DefaultTolerances { get; } = [0.001, 0.01, 0.01, 0.1, 0.1, 1, 1];

    /// <summary>-ln |φ| of each invariant. A black image has none, and gets the value of an invariant that vanishes.</summary>
    public static double[] Logarithms(ByteImage image) =>
        Array.ConvertAll(Of(new CentralMoments(image)), phi => -Math.Log(Math.Max(Math.Abs(phi), 1e-60)));

    public static double[] Deviations(IEnumerable<double> before, IEnumerable<double> after) =>
        [.. before.Zip(after, (a, b) => Math.Abs(a - b))];

    public static bool AreWithin(IEnumerable<double> deviations, IEnumerable<double> tolerances) =>
        deviations.Zip(tolerances).All(pair => pair.First <= pair.Second);

    private static double[] Of(CentralMoments moments)
    {
        if (moments.Mass <= 0)
        {
            return new double[Count];
        }

        double a = Eta(3, 0) + Eta(1, 2), b = Eta(2, 1) + Eta(0, 3);
        double c = Eta(3, 0) - 3 * Eta(1, 2), d = 3 * Eta(2, 1) - Eta(0, 3);
        double stretch = Eta(2, 0) - Eta(0, 2), shear = Eta(1, 1);
        double u = a * (a * a - 3 * b * b), v = b * (3 * a * a - b * b);
        return
        [
            Eta(2, 0) + Eta(0, 2),
            stretch * stretch + 4 * shear * shear,
            c * c + d * d,
            a * a + b * b,
            c * u + d * v,
            stretch * (a * a - b * b) + 4 * shear * a * b,
            d * u - c * v,
        ];

        double Eta(int p, int q) => moments[p, q] / Math.Pow(moments.Mass, 1 + (p + q) / 2.0);
    }
}
