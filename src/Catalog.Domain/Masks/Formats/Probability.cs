using Catalog.Domain.Quality;
using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>The probability of cloud, such as Sentinel-2's MSK_CLDPRB or s2cloudless's. From one half on, it is cloud.</summary>
internal static class Probability
{
    private const string Name = "probability";

    /// <summary>Fine enough to keep both 0.5 and 50 exact, and coarse enough for 100 to fit in 16 bits.</summary>
    private const int Steps = 200;

    private static readonly MaskFormat RealPercent = Scale(100 * Steps, Steps);
    private static readonly MaskFormat Fraction = Scale(Steps, Steps);
    private static readonly MaskFormat TinyRealPercent = Scale(100 * Steps, Steps, QualityWarnings.FormatUncertain);
    private static readonly MaskFormat TinyPercent = Scale(100, 0, QualityWarnings.FormatUncertain);

    private static readonly MaskFormat Reals = new(Name, Fraction.Classify)
    {
        StepsPerUnit = Steps,
        Variant = ChooseScale,
        MarksFill = false,
    };

    public static readonly MaskFormat Percent = new(Name, value => ClassOf(value >= 50))
    {
        Matches = name => name.Is("PROBABILITY")
            ? NameMatch.Likely
            : name.LikelyIfAny("CLDPRB", "_CLD_20M_", "_CLD_60M_", "CLOUD_PROB", "CLOUDPROB", "CLOUDLESS_PROB"),
        Expects = value => value <= 100,
        Tolerance = 0.02,
        MarksFill = false,
        ForReals = Reals,

        // Fractions that were rounded to whole numbers look like a clear sky in percent.
        Variant = (values, _) =>
            values[1] > 0 && !values.Present.Exists(value => value is > 1 and <= 100) ? TinyPercent : Percent!,
    };

    private static MaskFormat Scale(int certain, int steps, string? warning = null) =>
        new(Name, value => ClassOf(2 * value >= certain))
        {
            Expects = value => value <= certain,
            Tolerance = 0.02,
            StepsPerUnit = steps,
            MarksFill = false,
            Warning = warning,
        };

    private static MaskFormat ChooseScale(ValueCounts values, int? noData)
    {
        if (values.Present is [Steps] or [0, Steps])
        {
            throw new InputException(
                "mask_format",
                "The probabilities are all 0 or 1, so 1 could be certain cloud or one percent. "
                + "Set mask_format to binary if they run from 0 to 1, or to cloud=50-100 if they are percents.");
        }

        var highest = values.Present.LastOrDefault(value => value <= 100 * Steps);
        if (highest >= 2 * Steps)
        {
            return RealPercent;
        }

        // Interpolation takes a few fractions past 1. If many are, they may be the percents of a clear sky.
        if (new ClassTable(Fraction, null).Objection(values) is null)
        {
            return Fraction;
        }

        long PixelsFrom(int least, int most) =>
            values.Present.Where(value => value >= least && value <= most).Sum(value => values[value]);
        if (PixelsFrom(Steps / 2, Steps) > Fraction.Tolerance * PixelsFrom(0, highest))
        {
            throw new InputException(
                "mask_format",
                "Many probabilities pass 1 and none reaches 2, so they could be fractions that overshot in resampling, or the "
                + "percents of a clear sky. If they are fractions, cut them off at 1, or resample by nearest neighbour. "
                + "If they are percents, round them to whole numbers and set mask_format to cloud=50-100.");
        }

        return TinyRealPercent;
    }
}
