using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

internal static class Planet
{
    /// <summary>The unusable data mask. Its other bits flag suspect data in single bands.</summary>
    public static readonly MaskFormat Udm = new("planet-udm", value => value.Bit(0) ? PixelClass.Fill : ClassOf(value.Bit(1)))
    {
        Matches = name => name.LikelyIfAny("_UDM_"),
        Expects = value => value < 256,
        Legend = new(Fill: 1) { Bits = [(0, 1, "fill"), (1, 1, "cloud")] },
        ZeroMayBePadding = true,
    };

    /// <summary>
    /// The usable data mask: a band for each class, then confidence and the old mask. The ground cannot be seen through heavy
    /// haze, so that is cloud, and light haze is not.
    /// </summary>
    public static readonly MaskFormat Udm2 = new("planet-udm2", ClassifyUdm2)
    {
        Matches = name => name.LikelyIfAny("_UDM2_"),
        BandTests = [new(8, 1), new(6), new(5), new(3), new(2), new(1), new(4), new(6, 0b1111_1110)],
        BandWords = ["CLEAR", "SNOW", "SHADOW", "LIGHT", "HEAVY", "CLOUD", "CONFIDENCE", "UDM1"],
        Expects = flags => !flags.Bit(7),
    };

    /// <summary>Every imaged pixel is of some class, so one that is of none was padded.</summary>
    private static PixelClass ClassifyUdm2(int flags) =>
        flags == 0 || flags.Bit(0) ? PixelClass.Fill : ClassOf(flags.Bit(1) || flags.Bit(2), flags.Bit(3), flags.Bit(4));
}
