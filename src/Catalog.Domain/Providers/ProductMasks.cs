using System.Text.RegularExpressions;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Providers;

/// <summary>Tells a product's cloud masks by their names, and which to measure when it has several.</summary>
internal static partial class ProductMasks
{
    /// <summary>
    /// Best first: masks that mark fill and shadow and give the provider's own figure, at the finest resolution.
    /// </summary>
    private static readonly Regex[] Preference =
    [
        Word("qa[_-]?pixel"),
        Word("scl(?![_-]?60m)"),
        Word("scl"),
        Word("scene[_ -]classification"),
        Word("pixel[_-]?qa"),
        Word("bqa"),
        Word("c?fmask"),
        Word("clm_(r1|xs)"),
        Word("clm_r2"),
        Word("cmask"),
        Word("cld_(spot|phr|pneo)"),
        Word("udm2"),
        Word("omnicloudmask|ocm|s2cloudless(?!.*prob)"),
        Word("classi"),
        Word("msk_clouds"),
        Word("qa60"),
        Word("udm"),
        Word("(cldprb|cld)[_-]20m"),
        Word("cldprb"),
        Word("cloud[_ -]?prob(ability)?"),
    ];

    /// <summary>Lower is better; null for a file that is no mask by its name.</summary>
    public static int? Rank(string fileName)
    {
        if (!Extension().IsMatch(fileName) || NotCloud().IsMatch(fileName) || MaskCompanions.IsCompanion(fileName))
        {
            return null;
        }

        var isLossy = Path.GetExtension(fileName).ToLowerInvariant() is ".jpg" or ".jpeg";
        return (2 * PlaceOf(fileName)) + (isLossy ? 1 : 0);
    }

    private static int? PlaceOf(string fileName)
    {
        var stem = Path.GetFileNameWithoutExtension(fileName);
        var place = Array.FindIndex(Preference, pattern => pattern.IsMatch(stem));
        if (place >= 0)
        {
            return place;
        }

        if (MaskFormats.IsMaskName(fileName))
        {
            return Preference.Length;
        }

        return AnyMask().IsMatch(stem) ? Preference.Length + 1 : null;
    }

    private static Regex Word(string pattern) => new($"(?<![a-z])({pattern})(?![a-z])", RegexOptions.IgnoreCase);

    [GeneratedRegex(@"\.(tiff?|jp2|img|png|jpe?g)$|(msk_clouds|(?<![a-z])cld_).*\.gml$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();

    /// <summary>A mask of no provider's, whose format must be stated.</summary>
    [GeneratedRegex("(?<![a-z])(cloud)?mask(?![a-z])|^clouds?$", RegexOptions.IgnoreCase)]
    private static partial Regex AnyMask();

    [GeneratedRegex("mask_conf|(water|land|snow|data|roi|aoi|field)[_-]mask", RegexOptions.IgnoreCase)]
    private static partial Regex NotCloud();
}
