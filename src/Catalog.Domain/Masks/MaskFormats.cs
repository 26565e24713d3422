using Catalog.Domain.Masks.Formats;
using Catalog.Domain.Text;

namespace Catalog.Domain.Masks;

/// <summary>The mask formats we read. A new one needs its definition in Formats and a place in this list.</summary>
public static class MaskFormats
{
    /// <summary>Where a stack holds several masks, the first in this order is measured.</summary>
    internal static readonly MaskFormat[] All =
    [
        Landsat.QaPixel, Landsat.PixelQa, Landsat.Bqa, Landsat.PreCollectionBqa,
        Sentinel2.Scl, Sentinel2.Classi, Sentinel2.Gml, Sentinel2.Qa60, Sentinel2.Maja,
        Fmask.Python, Fmask.Original, Fmask.Hls,
        Planet.Udm2, Planet.Udm, Cbers.Cmask, Airbus.Gml,
        Probability.Percent, Generic.OmniCloudMask, Generic.Binary,
    ];

    public static IReadOnlyList<string> Names { get; } = Array.ConvertAll(All, format => format.Name);

    /// <summary>Sentinel-2's polygons, which are not a raster.</summary>
    public static MaskFormat Gml => Sentinel2.Gml;

    /// <summary>A sentence that lists what <c>mask_format</c> accepts.</summary>
    public static string Choices =>
        $"Set mask_format to one of {string.Join(", ", Names)}, or list what your own values mean: cloud=V,shadow=V,fill=V.";

    /// <summary>
    /// Reads a format's name in any letter case, or a list of values such as <c>cloud=8-10,shadow=3,fill=0</c>.
    /// </summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static MaskFormat Parse(string text)
    {
        if (text.Contains('='))
        {
            return ValueLists.Parse(text);
        }

        var name = text.Trim().Replace('_', '-').ToLowerInvariant();
        return Array.Find(All, format => format.Name == name)
            ?? throw new InputException("mask_format", $"{Quoting.Quote(text)} is not a mask format. {Choices}");
    }

    /// <summary>Whether a file name is one that some provider gives its cloud masks.</summary>
    public static bool IsMaskName(string fileName) => Suggested(new MaskName(fileName)).Count > 0;

    /// <summary>The formats that a name points to, likeliest first.</summary>
    internal static List<MaskFormat> Suggested(MaskName name)
    {
        // CFmask's confidence band has its mask's name and range of values, but another meaning.
        return name.Has("MASK_CONF_")
            ? []
            : [.. Matching(NameMatch.Likely), .. Matching(NameMatch.Possible)];

        MaskFormat[] Matching(NameMatch match) => Array.FindAll(All, format => format.Matches(name) == match);
    }
}
