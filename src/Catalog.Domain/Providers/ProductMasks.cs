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
        Word("bqa"),
        Word("c?fmask"),
        Word("clm_(r1|xs)"),
        Word("udm2"),
        Word("omnicloudmask|ocm|s2cloudless"),
        Word("classi"),
        Word("msk_clouds"),
        Word("qa60"),
        Word("udm"),
        Word("(cldprb|cld)[_-]20m"),
        Word("cldprb"),
    ];

    /// <summary>Lower is better; null for a file that is no mask by its name.</summary>
    public static int? Rank(string fileName)
    {
        if (!Extension().IsMatch(fileName) || NotCloud().IsMatch(fileName))
        {
            return null;
        }

        var stem = Path.GetFileNameWithoutExtension(fileName);
        var place = Array.FindIndex(Preference, pattern => pattern.IsMatch(stem)) is >= 0 and var index ? index
            : MaskFormats.IsMaskName(fileName) ? Preference.Length
            : AnyMask().IsMatch(stem) ? Preference.Length + 1
            : (int?)null;
        var isLossy = Path.GetExtension(fileName).ToLowerInvariant() is ".jpg" or ".jpeg";
        return (2 * place) + (isLossy ? 1 : 0);
    }

    private static Regex Word(string pattern) => new($"(?<![a-z])({pattern})(?![a-z])", RegexOptions.IgnoreCase);

    [GeneratedRegex(@"\.(tiff?|jp2|img|png|jpe?g)$|msk_clouds.*\.gml$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();

    /// <summary>A mask of no provider's, whose format must be stated.</summary>
    [GeneratedRegex("(?<![a-z])(cloud)?mask(?![a-z])|^clouds?$", RegexOptions.IgnoreCase)]
    private static partial Regex AnyMask();

    [GeneratedRegex("mask_conf|(water|land|snow|data|roi|aoi|field)[_-]mask", RegexOptions.IgnoreCase)]
    private static partial Regex NotCloud();
}
