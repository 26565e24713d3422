using Catalog.Domain.Quality;
using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>Three programs write files called Fmask, each with its own numbers.</summary>
internal static class Fmask
{
    /// <summary>python-fmask, whose numbers Geoscience Australia also uses for s2cloudless.</summary>
    public static readonly MaskFormat Python = new(
        "fmask", value => value == 0 ? PixelClass.Fill : ClassOf(value == 2, value == 3, value == 4))
    {
        Matches = name => IsOriginal(name) || IsHls(name) || name.Has("_PROB")
            ? NameMatch.None
            : name.LikelyIfAny("FMASK", "S2CLOUDLESS"),
        Expects = value => value <= 5,
        Legend = MaskLegend.Numbered(fill: 0, "fill", "clear", "cloud", "shadow", "snow", "water"),
    };

    /// <summary>The original Fmask, and USGS's port of it.</summary>
    public static readonly MaskFormat Original = new(
        "cfmask", value => value == 255 ? PixelClass.Fill : ClassOf(value == 4, value == 2, value == 3))
    {
        Matches = name => IsOriginal(name) ? NameMatch.Likely
            : name.Has("_FMASK_") && !IsHls(name) ? NameMatch.Possible : NameMatch.None,
        Expects = value => value <= 4,
        Legend = MaskLegend.Numbered(fill: 255, "land", "water", "shadow", "snow", "cloud"),
        ZeroMayBePadding = true,
    };

    /// <summary>Harmonized Landsat and Sentinel-2, version 2. Its fill value has the cloud bit set.</summary>
    public static readonly MaskFormat Hls = new(
        "hls-fmask", value => value == 255 ? PixelClass.Fill : ClassOf(value.Bit(1), value.Bit(3), value.Bit(4)))
    {
        Matches = name => !name.Has("_FMASK_") ? NameMatch.None : IsHls(name) ? NameMatch.Likely : NameMatch.Possible,
        Expects = value => value < 256 && !value.Bit(0),
        Tolerance = 0.05,
        ZeroMayBePadding = true,
        Variant = ChooseHls,
        Legend = new(Fill: 255) { Bits = [(1, 1, "cloud"), (3, 1, "shadow"), (4, 1, "snow")] },
    };

    private static readonly MaskFormat PaddedHls = new(Hls.Name, value => value == 0 ? PixelClass.Fill : Hls.Classify(value))
    {
        Expects = Hls.Expects,
        Tolerance = Hls.Tolerance,
        Legend = Hls.Legend,
        Warning = QualityWarnings.FillGuessed,
    };

    /// <summary>For values that fit both numberings, under a name that does not tell them apart.</summary>
    public static MaskFormat Likelier(ValueCounts values, int? noData)
    {
        var hasOriginalFill = values[255] > 0 || noData == 255;

        if (!hasOriginalFill && IsPlainlyPython(values, noData))
        {
            return Python;
        }

        // In the original numbering 4 is cloud and 2 its shadow, and there is usually more of the cloud.
        var likelier = hasOriginalFill && values[0] > 0 && values[4] >= values[2] ? Original : Python;
        return new(likelier.Name, likelier.Classify)
        {
            Expects = likelier.Expects,
            ZeroMayBePadding = likelier.ZeroMayBePadding,
            Warning = QualityWarnings.FormatUncertain,
        };
    }

    /// <summary>0, 1, 2 and 4 are fill, clear, cloud and snow here, and land, water, shadow and cloud in the original.</summary>
    private static bool IsPlainlyPython(ValueCounts values, int? noData)
    {
        var hasClearAndCloud = values[1] > 0 && values[2] > 0;
        if (noData == 0)
        {
            return values[4] == 0 || values[1] > 0;
        }

        return values[4] == 0 ? values[0] == 0 || hasClearAndCloud : values[0] == 0 && hasClearAndCloud;
    }

    /// <summary>0 is clear sky with no aerosol level. Where every other pixel has one, 0 is likelier to be padding.</summary>
    private static MaskFormat ChooseHls(ValueCounts values, int? noData) =>
        values.Present is [0, >= 64 and < 255, ..] ? PaddedHls : Hls;

    private static bool IsHls(MaskName name) => name.HasOrHints("_HLS_");

    private static bool IsOriginal(MaskName name) => name.Has("_CFMASK_") || name.Has("_FMASK4_");
}
