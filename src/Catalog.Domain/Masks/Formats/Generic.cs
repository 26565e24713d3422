using Catalog.Domain.Quality;
using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>Formats that belong to no satellite. None of them marks fill.</summary>
internal static class Generic
{
    public static readonly MaskFormat OmniCloudMask = new("omnicloudmask", value => ClassOf(value is 1 or 2, value == 3))
    {
        Matches = name => name.LikelyIfAny("OMNICLOUDMASK", "_OCM_"),
        Expects = value => value <= 3,
        Legend = MaskLegend.Numbered(fill: null, "clear", "thick_cloud", "thin_cloud", "shadow"),
        MarksFill = false,
    };

    /// <summary>1 on 0, or white on black. Clean files of both kinds decode alike, so only lossy ones are read twice.</summary>
    public static readonly MaskFormat Binary = new("binary", value => ClassOf(value is 1 or >= 128))
    {
        Matches = name => name.LikelyIfAny("_GT_PATCH_", "_BINARY_"),
        Variant = ChooseBinary,
        MarksFill = false,
    };

    private static readonly MaskFormat OneOnZero = new("binary", value => ClassOf(value == 1))
    {
        Expects = value => value <= 1,
        Tolerance = 0,
        TakesUntaggedPadding = false,
        MarksFill = false,
    };

    private static readonly MaskFormat WhiteOnBlack = new("binary", value => ClassOf(value >= 128))
    {
        Expects = value => value is < 64 or (>= 192 and <= 255) or ushort.MaxValue,
        Tolerance = 0.1,
        MarksFill = false,
    };

    /// <summary>White in a 16-bit picture, and just as often what a 16-bit export was padded with.</summary>
    private static readonly MaskFormat WhiteOrPadding = new("binary", WhiteOnBlack.Classify)
    {
        Expects = WhiteOnBlack.Expects,
        Tolerance = WhiteOnBlack.Tolerance,
        MarksFill = false,
        Warning = QualityWarnings.FormatUncertain,
    };

    private static MaskFormat ChooseBinary(ValueCounts values, int? noData)
    {
        if (values.Present is [0, 255] && noData == 255)
        {
            throw new InputException(
                "mask_format",
                "The mask holds 0 and 255 and tags 255 as nodata, so 255 could be cloud or fill. "
                + "Set mask_format to cloud=255 or to cloud=1,fill=255.");
        }

        // A single bright value beside ones, or tagged as nodata, is fill. The noise of a lossy copy has many more levels.
        var brightest = values.Present[^1];
        var isFill = values.Present.Count(value => value > 1) == 1 && (values[1] > 0 || brightest == noData);
        if (brightest == ushort.MaxValue && !isFill)
        {
            return WhiteOrPadding;
        }

        return brightest >= 128 && !isFill ? WhiteOnBlack : OneOnZero;
    }
}
