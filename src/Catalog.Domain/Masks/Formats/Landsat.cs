using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>
/// The four layouts of Landsat's quality band. Any 16-bit value decodes in each, so they are told apart by the
/// combinations of bits that USGS never writes.
/// </summary>
internal static class Landsat
{
    private const double StrayShare = 0.05;

    /// <summary>Collection 2. Dilated cloud and cirrus are not cloud, as in USGS's own figure.</summary>
    public static readonly MaskFormat QaPixel = new("landsat-qa-pixel", ClassifyQaPixel)
    {
        Matches = name => name.LikelyIfAny("QA_PIXEL", "QAPIXEL"),
        NeedsSixteenBits = true,
        Expects = IsQaPixel,
        Legend = new(Fill: 1) { Bits = [(0, 1, "fill"), (3, 1, "cloud"), (4, 1, "shadow"), (5, 1, "snow")] },
        Tolerance = StrayShare,
    };

    /// <summary>Collection 1 surface reflectance.</summary>
    public static readonly MaskFormat PixelQa = new("landsat-pixel-qa", value => IsFill(value)
        ? PixelClass.Fill
        : ClassOf(value.Bit(5), value.Bit(3), value.Bit(4)))
    {
        Matches = name => name.LikelyIfAny("PIXEL_QA", "PIXELQA"),
        NeedsSixteenBits = true,
        Expects = IsPixelQa,
        Legend = new(Fill: 1) { Bits = [(0, 1, "fill"), (3, 1, "shadow"), (4, 1, "snow"), (5, 1, "cloud")] },
        Tolerance = StrayShare,
    };

    /// <summary>Collection 1. The value 2 is a pixel that was dropped, or hidden by terrain.</summary>
    public static readonly MaskFormat Bqa = new("landsat-bqa", value => IsFill(value) || value == 2
        ? PixelClass.Fill
        : ClassOf(value.Bit(4), value.Confidence(7) == 3, value.Confidence(9) == 3))
    {
        Matches = name => MatchBqa(name, preCollection: false),
        NeedsSixteenBits = true,
        Expects = value => value < 1 << 13 && value.Confidence(5) != 0 && value.Bit(7) && value.Bit(9),
        Legend = new(Fill: 1) { Bits = [(0, 1, "fill"), (4, 1, "cloud"), (7, 2, "shadow"), (9, 2, "snow")] },
        Tolerance = StrayShare,
    };

    /// <summary>Landsat 8 before the collections: the same file name as <see cref="Bqa"/>, and other bits.</summary>
    public static readonly MaskFormat PreCollectionBqa = new("landsat-bqa-pre", value => IsFill(value)
        ? PixelClass.Fill
        : ClassOf(value.Confidence(14) == 3, snow: value.Confidence(10) == 3))
    {
        Matches = name => MatchBqa(name, preCollection: true),
        NeedsSixteenBits = true,
        Expects = value => value.Confidence(14) != 0 && (value & 0b11_1100_1000) == 0,
        Legend = new(Fill: 1) { Bits = [(0, 1, "fill"), (10, 2, "snow"), (14, 2, "cloud")] },
        Tolerance = StrayShare,
    };

    /// <summary>USGS marks fill with bit 0 and never writes 0, which is what Earth Engine and most clips pad with.</summary>
    private static bool IsFill(int value) => value == 0 || value.Bit(0);

    private static PixelClass ClassifyQaPixel(int value) =>
        IsFill(value) ? PixelClass.Fill : ClassOf(value.Bit(3), value.Bit(4), value.Bit(5));

    private static bool IsQaPixel(int value)
    {
        if (value.Bit(5) && value.Bit(7))
        {
            // Both snow and water.
            return false;
        }

        if (value < 256)
        {
            // Without the confidences, only the rule for the clear bit tells this layout from pixel_qa.
            return !(value.Bit(6) && (value.Bit(1) || value.Bit(3)));
        }

        var hasFlag = (value & 0xFF) != 0;
        return hasFlag && value.Confidence(8) != 0 && value.Confidence(10) != 0 && value.Confidence(12) != 0;
    }

    /// <summary>A pixel is of some class, and cloud has a confidence. That of cirrus is never medium.</summary>
    private static bool IsPixelQa(int value) =>
        value < 1 << 11 && (value & 0b11_1110) != 0 && value.Confidence(6) != 0 && value.Confidence(8) != 2;

    private static NameMatch MatchBqa(MaskName name, bool preCollection)
    {
        var hasOldId = name.HasOrHints("_LC8") || name.HasOrHints("_LO8");
        return !name.Has("BQA_") ? NameMatch.None : hasOldId == preCollection ? NameMatch.Likely : NameMatch.Possible;
    }
}
