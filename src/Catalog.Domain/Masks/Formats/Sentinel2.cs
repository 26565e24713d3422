using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

/// <summary>Sentinel-2's masks. Cirrus is cloud in all of them, as in ESA's own figure.</summary>
internal static class Sentinel2
{
    /// <summary>The Level-2A scene classification.</summary>
    public static readonly MaskFormat Scl = new(
        "sentinel2-scl", value => value == 0 ? PixelClass.Fill : ClassOf(value is >= 8 and <= 10, value == 3, value == 11))
    {
        Matches = name => name.LikelyIfAny("_SCL_", "_SCL10M_", "_SCL20M_", "_SCL60M_", "_SCENE_CLASSIFICATION_"),
        FromColour = SclColours.ClassOf,
        Variant = RefuseFlags,
        Expects = value => value <= 11,
        Legend = MaskLegend.Numbered(
            fill: 0, "fill", "saturated", "dark", "shadow", "vegetation", "bare", "water", "unclassified",
            "cloud_medium_probability", "cloud_high_probability", "cirrus", "snow"),
        Tolerance = 0.1, // Published copies made from reduced JPEG 2000 reads hold invented classes.
    };

    /// <summary>
    /// Level-1C since baseline 04.00: bands of opaque cloud, cirrus and snow. The last test spots other imagery.
    /// </summary>
    public static readonly MaskFormat Classi = new(
        "sentinel2-classi", flags => ClassOf(flags.Bit(0) || flags.Bit(1), snow: flags.Bit(2)))
    {
        Matches = name => name.LikelyIfAny("_CLASSI_"),
        BandTests = [new(1), new(2), new(3), new(1, 0b1111_1100)],
        BandWords = ["OPAQUE", "CIRRUS", "SNOW"],
        Expects = flags => !flags.Bit(3),
        MarksFill = false,
        HidesSwathEdge = true,
    };

    /// <summary>Level-1C before baseline 04.00: polygons, drawn as 1 on 0.</summary>
    public static readonly MaskFormat Gml = new("sentinel2-gml", value => ClassOf(value != 0))
    {
        Matches = name => name.Has("MSK_CLOUDS") && name.Has("_GML_") ? NameMatch.Likely : NameMatch.None,
        MarksFill = false,
        HidesSwathEdge = true,
    };

    /// <summary>Earth Engine's rendering of the Level-1C mask.</summary>
    public static readonly MaskFormat Qa60 = new("sentinel2-qa60", value => ClassOf(value.Bit(10) || value.Bit(11)))
    {
        Matches = name => name.LikelyIfAny("_QA60_"),
        NeedsSixteenBits = true,
        Expects = value => (value & ~(3 << 10)) == 0,
        Legend = new(Fill: null) { Bits = [(10, 1, "cloud"), (11, 1, "cirrus")] },
        MarksFill = false,
        HidesSwathEdge = true,
    };

    /// <summary>MAJA's cloud mask, as Theia distributes it. Bit 0 sums up bits 1, 5 and 6.</summary>
    private static readonly MaskFormat WholeMaja = new("maja-clm", value => ClassOf(value.Bit(1), value.Bit(5) || value.Bit(6)))
    {
        Expects = value => value <= 255 && value != 1 && (value.Bit(0) || !value.Bit(1)),
        Legend = new(Fill: null) { Bits = [(1, 1, "cloud"), (5, 1, "shadow"), (6, 1, "shadow_from_outside")] },
        Tolerance = 0.1,
        MarksFill = false,
        HidesSwathEdge = true,
    };

    /// <summary>255 is a cloud with every flag set. With no edge mask to tell, it is likelier to be padding.</summary>
    public static readonly MaskFormat Maja = new(WholeMaja.Name, WholeMaja.Classify)
    {
        Matches = name => name.LikelyIfAny("_CLM_R1_", "_CLM_R2_", "_CLM_XS_"),
        Expects = value => value != 255 && WholeMaja.Expects(value),
        Tolerance = WholeMaja.Tolerance,
        BesideEdgeMask = WholeMaja,
        Legend = WholeMaja.Legend,
        MarksFill = false,
        HidesSwathEdge = true,
    };

    /// <summary>No scene is all saturated, so such a file is a mask of 0 and 1 that someone made from an SCL.</summary>
    private static MaskFormat RefuseFlags(ValueCounts values, int? noData)
    {
        if (values[1] > 0 && !values.Present.Exists(value => value is >= 2 and <= 11))
        {
            throw new InputException(
                "mask_format",
                "The mask holds only 0 and 1, so it is not an SCL. "
                + "Set mask_format to cloud=1 if 1 is cloud, or cloud=0 if 0 is.");
        }

        return Scl;
    }
}
