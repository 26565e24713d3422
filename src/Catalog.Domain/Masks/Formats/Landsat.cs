using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>
/// The three generations of Landsat's quality band. Any 16-bit value decodes in each, so they are told apart by the
/// combinations of bits that USGS never writes.
/// </summary>
internal static class Landsat
{
    private const double StrayShare = 0.2;

    /// <summary>Collection 2. Dilated cloud and cirrus are not cloud, as in USGS's own figure.</summary>
    public static readonly MaskFormat QaPixel = new("landsat-qa-pixel", ClassifyQaPixel)
    {
        Matches = name => name.LikelyIfAny("QA_PIXEL", "QAPIXEL"),
        NeedsSixteenBits = true,
        Expects = IsQaPixel,
        Variant = (_, noData) => noData == 0 ? PaddedQaPixel! : QaPixel!,
        Tolerance = StrayShare,
    };

    /// <summary>Collection 1. Clipped copies pad with 0, which would otherwise read as clear.</summary>
    public static readonly MaskFormat Bqa = new("landsat-bqa", value => value == 0 || value.Bit(0)
        ? PixelClass.Fill
        : ClassOf(value.Bit(4), value.Confidence(7) == 3, value.Confidence(9) == 3))
    {
        Matches = name => MatchBqa(name, preCollection: false),
        NeedsSixteenBits = true,
        Expects = value => value < 1 << 13 && value.Confidence(7) != 2 && value.Confidence(9) != 2,
        Tolerance = StrayShare,
    };

    /// <summary>Landsat 8 before the collections: the same file name as <see cref="Bqa"/>, and other bits.</summary>
    public static readonly MaskFormat PreCollectionBqa = new("landsat-bqa-pre", value => value == 0 || value.Bit(0)
        ? PixelClass.Fill
        : ClassOf(value.Confidence(14) == 3, snow: value.Confidence(10) == 3))
    {
        Matches = name => MatchBqa(name, preCollection: true),
        NeedsSixteenBits = true,
        Expects = value => value.Confidence(14) != 0 && (value & 0b11_1100_1000) == 0,
        Tolerance = StrayShare,
    };

    /// <summary>A copy that a GIS has clipped, padded with 0 and tagged so. USGS never writes 0.</summary>
    private static readonly MaskFormat PaddedQaPixel = new(QaPixel.Name, ClassifyQaPixel)
    {
        Expects = value => value != 0 && IsQaPixel(value),
        Tolerance = StrayShare,
    };

    private static PixelClass ClassifyQaPixel(int value) =>
        value.Bit(0) ? PixelClass.Fill : ClassOf(value.Bit(3), value.Bit(4), value.Bit(5));

    /// <summary>No pixel is both snow and water, and cloud has a confidence if anything does.</summary>
    private static bool IsQaPixel(int value) => !(value.Bit(5) && value.Bit(7)) && (value < 256 || value.Confidence(8) != 0);

    private static NameMatch MatchBqa(MaskName name, bool preCollection)
    {
        var hasOldId = name.HasOrHints("_LC8") || name.HasOrHints("_LO8");
        return !name.Has("BQA_") ? NameMatch.None : hasOldId == preCollection ? NameMatch.Likely : NameMatch.Possible;
    }
}
