using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Imaging.Similarity;

namespace Catalog.Domain.Imaging.Rotation;

/// <summary>One rotation. Moments barely see detail, so PSNR and SSIM after rotating back stand beside the distances.</summary>
public sealed record RotationTrial(double Angle, Resampling Resampling, Score DistAbs, Score DistSqrt, Score Psnr, Score Ssim)
{
    public JsonObject ToJson()
    {
        var json = Score.ToJson(
            [("angle", Angle), ("dist_abs", DistAbs), ("dist_sqrt", DistSqrt), ("psnr", Psnr), ("ssim", Ssim)]);
        json.Insert(1, "resampling", ImagingJson.ToNode(Resampling));
        return json;
    }
}

/// <summary>What each kind of resampling does to an image's luma over a range of angles.</summary>
/// <param name="Width">The size that was rotated, which is a reduced copy's if the image was large.</param>
public sealed record RotationSweep(int Width, int Height, IReadOnlyList<RotationTrial> Trials)
{
    public const int LargestSide = 2048;
    public const int MostAngles = 90;

    private const int Rim = 8;
    private const int SmallestSide = 32;

    public static IReadOnlyList<double> DefaultAngles { get; } = [9, 18, 27, 36, 45, 54, 63, 72, 81];

    public static RotationSweep Of(ByteImage image, IReadOnlyList<double> angles, CancellationToken stop = default)
    {
        CheckAngles(angles);
        var picture = Reduction.Reduce(image, LargestSide);
        if (Math.Min(picture.Width, picture.Height) < SmallestSide)
        {
            throw new InputException("image", Score.TooSmall(SmallestSide));
        }

        var luma = Plane.LumaOf(picture, nodata: 0);
        var (moments, inner) = (luma.Moments(), Plane.LumaOf(picture, double.NaN).Inner(Rim));
        var back = new Plane(luma.Width, luma.Height);
        var memory = new double[angles.Select(angle => Rotator.Canvas(luma, angle)).Max(size => size.Width * size.Height)];
        var trials = new List<RotationTrial>();
        foreach (var angle in angles)
        {
            var (width, height) = Rotator.Canvas(luma, angle);
            var rotated = new Plane(width, height, memory);
            foreach (var method in Enum.GetValues<Resampling>())
            {
                stop.ThrowIfCancellationRequested();
                Rotator.Rotate(luma, angle, method, rotated);
                Rotator.Rotate(rotated, -angle, method, back);
                var distance = RotationDistance.Of(moments, rotated.Moments());
                var ssim = Score.Of(Comparison.SsimOf(inner, back.Inner(Rim)), "Too little of the image is valid.");
                trials.Add(new(angle, method, distance.DistAbs, distance.DistSqrt, Psnr(inner, back.Inner(Rim)), ssim));
            }
        }

        return new(picture.Width, picture.Height, trials);
    }

    public static void CheckAngles(IReadOnlyList<double> angles)
    {
        if (angles.Count is 0 or > MostAngles || !angles.All(angle => Math.Abs(angle) <= 360))
        {
            throw new InputException("angles", $"Give 1 to {MostAngles} angles, in degrees from -360 to 360.");
        }
    }

    public JsonObject ToJson() => new()
    {
        ["width"] = Width,
        ["height"] = Height,
        ["trials"] = new JsonArray([.. Trials.Select(trial => trial.ToJson())]),
    };

    /// <summary>DistAbs and round-trip PSNR against the angle, as SVG.</summary>
    public string Plot() => Charts.Lines(
        "Angle, degrees",
        new("Change in the invariants (DistAbs)", Series(trial => trial.DistAbs), Logarithmic: true),
        new("PSNR after rotating back, dB", Series(trial => trial.Psnr), Logarithmic: false));

    private static Score Psnr(SampleImage original, SampleImage back)
    {
        var errors = new PixelErrors(original.Width, Comparison.DefaultOrder);
        for (var y = 0; y < original.Height; y++)
        {
            errors.Push(original.Row(y, 0), back.Row(y, 0));
        }

        return Score.Of(
            errors.PeakSignalToNoise(byte.MaxValue), errors.MeanSquare is null ? Score.NothingValid : "The round trip is exact.");
    }

    private Charts.Series[] Series(Func<RotationTrial, Score> score) =>
    [
        .. from trial in Trials
           where score(trial).Value > 0
           orderby trial.Angle, trial.Resampling
           group (trial.Angle, score(trial).Value!.Value) by trial.Resampling into points
           select new Charts.Series($"{points.Key}", [.. points]),
    ];
}
