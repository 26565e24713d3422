using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>Three programs write files called Fmask, each with its own numbers.</summary>
internal static class Fmask
{
    /// <summary>python-fmask, whose numbers Geoscience Australia also uses for s2cloudless.</summary>
    public static readonly MaskFormat Python = new(
        "fmask", value => value == 0 ? PixelClass.Fill : ClassOf(value == 2, value == 3, value == 4))
    {
        Matches = name => IsOriginal(name) || IsHls(name) ? NameMatch.None : name.LikelyIfAny("FMASK", "S2CLOUDLESS"),
        Expects = value => value <= 5,
    };

    /// <summary>The original Fmask, and USGS's port of it.</summary>
    public static readonly MaskFormat Original = new(
        "cfmask", value => value == 255 ? PixelClass.Fill : ClassOf(value == 4, value == 2, value == 3))
    {
        Matches = name => IsOriginal(name) ? NameMatch.Likely
            : name.Has("_FMASK_") && !IsHls(name) ? NameMatch.Possible : NameMatch.None,
        Expects = value => value <= 4,
    };

    /// <summary>Harmonized Landsat and Sentinel-2, version 2. Its fill value has the cloud bit set.</summary>
    public static readonly MaskFormat Hls = new(
        "hls-fmask", value => value == 255 ? PixelClass.Fill : ClassOf(value.Bit(1), value.Bit(3), value.Bit(4)))
    {
        Matches = name => !name.Has("_FMASK_") ? NameMatch.None : IsHls(name) ? NameMatch.Likely : NameMatch.Possible,
        Expects = value => value < 256 && !value.Bit(0),
        Tolerance = 0.05,
    };

    private static bool IsHls(MaskName name) => name.HasOrHints("_HLS_");

    private static bool IsOriginal(MaskName name) => name.Has("_CFMASK_") || name.Has("_FMASK4_");
}
