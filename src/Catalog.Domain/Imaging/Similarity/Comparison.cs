using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Similarity;

/// <summary>
/// How far a test image is from a reference. The errors are over all bands and the similarity indices are of luma.
/// </summary>
public sealed record Comparison(
    Score Mse,
    Score Rmse,
    Score MaxDeviation,
    Score Psnr,
    Score Minkowski,
    Score Ssim,
    Score MsSsim,
    Score Uqi,
    Score Vifp,
    double Peak)
{
    public const double DefaultOrder = 3;

    private const string NoSharedPixel = "No pixel is valid in both images.";

    /// <summary>Reads both images once, holding a few rows of each.</summary>
    /// <param name="peak">The greatest possible sample value, if it is not the one the images declare.</param>
    /// <param name="order">The exponent of the Minkowski distance.</param>
    public static Comparison Of(
        SampleImage reference, SampleImage test, double? peak = null, double order = DefaultOrder,
        CancellationToken stop = default)
    {
        CheckParameters(peak, order);
        var level = CheckPair(reference, test, peak);
        var errors = new PixelErrors(reference.Width, order);
        var structure = new StructuralSimilarity(reference.Width, StructuralSimilarity.AllScales);
        var quality = new UniversalQuality(reference.Width);
        var fidelity = new VisualFidelity(reference.Width);
        double[] a = Lanes.NewRow(reference.Width), b = Lanes.NewRow(reference.Width);
        for (var y = 0; y < reference.Height; y++)
        {
            stop.ThrowIfCancellationRequested();
            for (var band = 0; band < reference.Bands; band++)
            {
                errors.Push(reference.Row(y, band), test.Row(y, band));
            }

            ReadScaledLuma(reference, test, y, level, a, b);
            structure.Push(a, b);
            quality.Push(a, b);
            fidelity.Push(a, b);
        }

        structure.Finish();
        return new(
            Score.Of(errors.MeanSquare, NoSharedPixel),
            Score.Of(errors.MeanSquare is { } mse ? Math.Sqrt(mse) : null, NoSharedPixel),
            Score.Of(errors.Greatest, NoSharedPixel),
            Score.Of(errors.PeakSignalToNoise(level), errors.MeanSquare is null ? NoSharedPixel : "The images are identical."),
            Score.Of(errors.Minkowski, NoSharedPixel),
            Score.Of(structure.Ssim, NoWindow(StructuralSimilarity.WindowSize)),
            Score.Of(structure.MultiScale, NoWindow(StructuralSimilarity.MultiScaleSide)),
            Score.Of(quality.Value, NoWindow(UniversalQuality.WindowSize)),
            Score.Of(fidelity.Value, fidelity.HasWindows ? "The reference is constant." : NoWindow(VisualFidelity.MinimumSide)),
            level);

        string NoWindow(int side) => Math.Min(reference.Width, reference.Height) < side
            ? Score.TooSmall(side)
            : $"Too little is valid in both images: this needs an area of about {side}×{side} pixels without nodata.";
    }

    /// <summary>SSIM alone, for a fraction of the work.</summary>
    public static double? SsimOf(SampleImage reference, SampleImage test)
    {
        var level = CheckPair(reference, test, null);
        var structure = new StructuralSimilarity(reference.Width, scales: 1);
        double[] a = Lanes.NewRow(reference.Width), b = Lanes.NewRow(reference.Width);
        for (var y = 0; y < reference.Height; y++)
        {
            ReadScaledLuma(reference, test, y, level, a, b);
            structure.Push(a, b);
        }

        return structure.Ssim;
    }

    public static void CheckParameters(double? peak, double order)
    {
        if (peak is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new InputException("peak", $"The peak must be a positive number, not {peak}.");
        }

        if (order is not (>= 1 and <= 16))
        {
            throw new InputException("order", $"The order of the Minkowski distance must be from 1 to 16, not {order}.");
        }
    }

    public IEnumerable<(string Name, Score Score)> Scores() =>
    [
        ("mse", Mse), ("rmse", Rmse), ("max_deviation", MaxDeviation), ("psnr", Psnr), ("minkowski", Minkowski),
        ("ssim", Ssim), ("ms_ssim", MsSsim), ("uqi", Uqi), ("vifp", Vifp),
    ];

    public JsonObject ToJson()
    {
        var json = Score.ToJson(Scores());
        json["peak"] = Peak;
        return json;
    }

    private static double CheckPair(SampleImage reference, SampleImage test, double? peak)
    {
        if (reference.Width != test.Width || reference.Height != test.Height)
        {
            throw new InputException(
                "test",
                $"The images differ in size: the reference is {reference.Width}×{reference.Height} pixels and the test image is "
                + $"{test.Width}×{test.Height}. Bring them to one grid first.");
        }

        if (reference.Bands != test.Bands)
        {
            throw new InputException(
                "test", $"The images differ in bands: the reference has {reference.Bands} and the test image has {test.Bands}.");
        }

        if (peak is null && (reference.Peak, test.Peak) is ( <= 255, > 255) or ( > 255, <= 255))
        {
            throw new InputException(
                "test",
                $"The images differ in depth: the reference can reach {reference.Peak} and the test image {test.Peak}. "
                + "Bring them to one scale, or give the peak if they are on one already.");
        }

        return peak ?? reference.Peak ?? test.Peak ?? throw new InputException(
            "peak",
            "Images of real numbers or 32-bit integers declare no greatest value. Give the peak, such as 1 for reflectance.");
    }

    /// <summary>Both rows on the scale 0..255, with nodata wherever either has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadScaledLuma(SampleImage reference, SampleImage test, int y, double peak, double[] a, double[] b)
    {
        reference.ReadLuma(y, a);
        test.ReadLuma(y, b);
        var scale = new Vector<double>(255 / peak);
        for (var x = 0; x < reference.Width; x += Lanes.Count)
        {
            Vector<double> left = a.At(x), right = b.At(x), nanIfEitherIs = left * right * 0;
            (left * scale + nanIfEitherIs).CopyTo(a, x);
            (right * scale + nanIfEitherIs).CopyTo(b, x);
        }
    }
}
