using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

internal static class Planet
{
    /// <summary>The unusable data mask. Its other bits flag suspect data in single bands.</summary>
    public static readonly MaskFormat Udm = new("planet-udm", value => value.Bit(0) ? PixelClass.Fill : ClassOf(value.Bit(1)))
    {
        Matches = name => name.LikelyIfAny("_UDM_"),
        Expects = value => value < 256,
    };

    /// <summary>The usable data mask: eight bands, the last of them the old mask. Haze is not cloud.</summary>
    public static readonly MaskFormat Udm2 = new(
        "planet-udm2", flags => flags.Bit(0) ? PixelClass.Fill : ClassOf(flags.Bit(1), flags.Bit(2), flags.Bit(3)))
    {
        Matches = name => name.LikelyIfAny("_UDM2_"),
        BandTests = [new(8, 1), new(6), new(3), new(2), new(6, 0b1111_1110)],
        Expects = flags => !flags.Bit(4),
    };
}
