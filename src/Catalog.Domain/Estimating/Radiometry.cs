using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Providers;

namespace Catalog.Domain.Estimating;

/// <summary>A band as its file has it, with NaN for fill.</summary>
/// <param name="Stated">What tags, names and metadata say of its scale.</param>
internal sealed record RawBand(SpectralBand Band, float[] Samples, ReflectanceScale? Stated);

/// <summary>Turns samples into reflectance by what is stated, unless the pixels show that it cannot be so.</summary>
/// <param name="Range">The user's own, which settles what would otherwise be a guess.</param>
/// <param name="IsReal">Whether the samples are real numbers, which may be reflectance already.</param>
internal sealed record Radiometry(Sensor Sensor, double? SunElevation, ValueRange? Range, bool IsReal)
{
    /// <summary>That of a mid-morning in the middle latitudes, in the growing season.</summary>
    private const double UsualSunElevation = 50;
    private const double LowestSunElevation = 10;

    /// <summary>Cameras are set to saturate at about this reflectance.</summary>
    private const double UsualSaturation = 0.6;

    /// <summary>A prime, so that the samples looked at do not fall into a few columns.</summary>
    private const int Stride = 7;

    /// <summary>Whether the samples have been corrected for the atmosphere.</summary>
    public bool IsSurface { get; init; }

    /// <summary>Scales the samples in place, to reflectance at the top of the atmosphere.</summary>
    /// <returns>Some of <see cref="EstimateDoubts"/>.</returns>
    public List<string> Apply(IReadOnlyList<RawBand> bands)
    {
        List<string> doubts = [];
        foreach (var (band, chosen) in bands.Zip(Choose(bands, doubts)))
        {
            var scale = IsSurface ? ClearAir.PutBack(band.Band, chosen) : chosen;
            Scale(band.Samples, (float)scale.Scale, (float)scale.Offset);
        }

        return doubts;
    }

    private List<ReflectanceScale> Choose(IReadOnlyList<RawBand> bands, List<string> doubts)
    {
        var greatest = bands.Max(band => Greatest(band.Samples));

        // Such numbers are reflectance already. A fine scale is left over from the integers that they were made from.
        if (IsReal && greatest <= ReflectanceScale.GreatestReflectance && !bands.Any(band => band.Stated?.Scale >= 0.1))
        {
            return [.. bands.Select(_ => new ReflectanceScale(1, 0))];
        }

        var (stated, isCertain) = CheckStated(bands);
        if (!isCertain && Range is not null)
        {
            var step = ReflectanceScale.White / (Range.Max - Range.Min);
            return [.. bands.Select(_ => new ReflectanceScale(step, -step * Range.Min))];
        }

        if (!isCertain)
        {
            doubts.Add(EstimateDoubts.Scale);
        }

        if (stated is null)
        {
            return [.. bands.Select(band => Guess(band.Band, greatest))];
        }

        // Only Landsat is known to state a scale that leaves out the sun.
        if (SunElevation is null && Sensor != Sensor.Oli)
        {
            return stated;
        }

        if (SunElevation < LowestSunElevation)
        {
            doubts.Add(EstimateDoubts.SunLow);
        }
        else if (SunElevation is null && stated.Contains(ReflectanceScale.LandsatLevel1))
        {
            doubts.Add(EstimateDoubts.SunUnknown);
        }

        return stated.ConvertAll(scale => scale == ReflectanceScale.LandsatLevel1 ? Lit(scale) : scale);
    }

    /// <returns>No scales if a band has none, or if they give most of the scene an impossible brightness.</returns>
    private static (List<ReflectanceScale>? Scales, bool IsCertain) CheckStated(IReadOnlyList<RawBand> bands)
    {
        if (bands.Any(band => band.Stated is null))
        {
            return (null, false);
        }

        List<ReflectanceScale> scales = [.. bands.Select(band => band.Stated!)];
        var isCertain = true;
        if (scales.Exists(scale => !scale.IsOffsetKnown || scale == ReflectanceScale.TenThousandPlusThousand))
        {
            // Harmonised copies of Sentinel-2 keep the name and metadata of ESA's product, but not its offset.
            var least = ReflectanceScale.TenThousandPlusThousand.SampleOf(ReflectanceScale.LeastReflectance);
            var tooDark = bands.Average(band => ShareOutside(band.Samples, least, double.MaxValue));
            var lacksOffset = tooDark > ReflectanceScale.TellingShare;
            isCertain = lacksOffset == scales.TrueForAll(scale => scale.Offset == 0);
            scales = lacksOffset ? scales.ConvertAll(_ => ReflectanceScale.TenThousand) : scales;
        }

        // No ground is black in green, and no cloud is much whiter than white.
        var (green, greenScale) = bands.Zip(scales).First(pair => pair.First.Band == SpectralBand.Green);
        var impossible = ShareOutside(green.Samples, greenScale.SampleOf(0.002), greenScale.SampleOf(1.6));
        return impossible > 0.5 ? (null, false) : (scales, isCertain);
    }

    private ReflectanceScale Guess(SpectralBand band, float greatest)
    {
        if (greatest <= byte.MaxValue || (Sensor == Sensor.Cbers && greatest < 1024))
        {
            return new(UsualSaturation / ValueRange.BitsHolding(greatest).Max, 0);
        }

        // Planet's samples are hundredths of radiance.
        return Sensor == Sensor.Planet ? Lit(BandCalibration.OfRadiance(band, 0.01, 0)) : ReflectanceScale.TenThousand;
    }

    private ReflectanceScale Lit(ReflectanceScale scale) =>
        scale.UnderSunAt(Math.Clamp(SunElevation ?? UsualSunElevation, LowestSunElevation, 90));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Greatest(float[] samples)
    {
        var greatest = 0f;
        for (var i = 0; i < samples.Length - Vector<float>.Count; i += Stride)
        {
            greatest = samples[i] > greatest ? samples[i] : greatest;
        }

        return greatest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ShareOutside(float[] samples, double least, double greatest)
    {
        int valid = 0, outside = 0;
        for (var i = 0; i < samples.Length - Vector<float>.Count; i += Stride)
        {
            valid += float.IsNaN(samples[i]) ? 0 : 1;
            outside += samples[i] < least || samples[i] > greatest ? 1 : 0;
        }

        return (double)outside / Math.Max(valid, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(float[] samples, float scale, float offset)
    {
        for (var i = 0; i < samples.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            ((new Vector<float>(samples, i) * scale) + new Vector<float>(offset)).CopyTo(samples, i);
        }
    }
}
