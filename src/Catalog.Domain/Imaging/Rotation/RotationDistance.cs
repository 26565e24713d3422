using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Rotation;

/// <summary>
/// How much a rotation changed Bedratyuk's (2020) six moment invariants. They are invariant only about the centre of rotation,
/// which is taken to be the centre of each canvas.
/// </summary>
/// <param name="DistAbs">The sum of the relative changes.</param>
/// <param name="DistSqrt">The root of the sum of their squares.</param>
public sealed record RotationDistance(
    IReadOnlyList<double> Original, IReadOnlyList<double> Rotated, Score DistAbs, Score DistSqrt)
{
    /// <summary>The images may differ in size, since a rotated one needs a larger canvas.</summary>
    public static RotationDistance Of(SampleImage original, SampleImage rotated) => Of(Moments.Of(original), Moments.Of(rotated));

    public static RotationDistance Of(Moments original, Moments rotated)
    {
        double[] before = Invariants(original), after = Invariants(rotated);
        if (before[0] <= 0 || before[3] <= 0)
        {
            var undefined = Score.Undefined("The original is black, all nodata or a single line, so it has no moments to keep.");
            return new(before, after, undefined, undefined);
        }

        // The second and fifth invariants vanish for a balanced image, so they are scaled by products of the same dimension.
        double[] scales = [before[0], before[0] * before[2], before[2], before[3], before[0] * before[2] * before[2], before[5]];
        var changes = scales.Select((scale, i) => (after[i] - before[i]) / scale).ToList();
        return new(before, after, changes.Sum(Math.Abs), Math.Sqrt(changes.Sum(change => change * change)));
    }

    public JsonObject ToJson()
    {
        var json = Score.ToJson([("dist_abs", DistAbs), ("dist_sqrt", DistSqrt)]);
        json["original_invariants"] = ImagingJson.ToNode(Original);
        json["rotated_invariants"] = ImagingJson.ToNode(Rotated);
        return json;
    }

    private static double[] Invariants(Moments m) =>
    [
        m[0, 0],
        m[1, 0] * m[1, 0] + m[0, 1] * m[0, 1],
        m[2, 0] + m[0, 2],
        m[2, 0] * m[0, 2] - m[1, 1] * m[1, 1],
        (m[0, 2] - m[2, 0]) * (m[0, 1] * m[0, 1] - m[1, 0] * m[1, 0]) + 4 * m[1, 1] * m[1, 0] * m[0, 1],
        m[4, 0] + 2 * m[2, 2] + m[0, 4],
    ];
}
