using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>Brazil Data Cube's CMASK, which has two numberings. 0 and 255 occur in both, with opposite meanings.</summary>
internal static class Cbers
{
    private const string Name = "cbers-cmask";

    public static readonly MaskFormat Cmask = new(Name, value => value == 255 ? PixelClass.Fill : ClassOf(value == 4))
    {
        Matches = name => name.LikelyIfAny("_CMASK_"),
        Expects = value => value is 0 or 4,
        ZeroMayBePadding = true,
        Variant = Choose,
    };

    private static readonly MaskFormat GreyLevels = new(Name, value => value == 0 ? PixelClass.Fill : ClassOf(value == 255))
    {
        Expects = value => value is 127 or 255,
    };

    private static MaskFormat Choose(ValueCounts values, int? noData)
    {
        if (values[127] + values[4] > 0)
        {
            return values[127] > values[4] ? GreyLevels : Cmask;
        }

        return noData switch
        {
            0 => GreyLevels,
            255 => Cmask,
            _ => throw new InputException(
                "mask_format",
                "The CMASK holds neither 4 nor 127 and has no nodata tag, so it could be all cloud or all clear. "
                + "Set mask_format to cloud=4,fill=255 if its collection writes 0 for clear, "
                + "or to cloud=255,fill=0 if it writes 127."),
        };
    }
}
