using System.Text.RegularExpressions;

namespace Catalog.Domain.Providers;

/// <summary>Tells a product's cloud masks by their names, and which to measure when it has several.</summary>
public static partial class ProductMasks
{
    private const string Start = "(?<![a-z])";
    private const string End = "(?![a-z0-9])";

    /// <summary>Best first: masks that mark fill and shadow and give the provider's own figure, at the finest resolution.</summary>
    private static readonly Regex[] Preference =
    [
        .. new[]
        {
            "qa[_-]?pixel",
            "scl(?![_-]60m)",
            "scl",
            "bqa",
            "c?fmask",
            "udm2",
            "omnicloudmask|ocm|s2cloudless",
            "classi",
            "msk_clouds",
            "qa60",
            "udm",
            "(cldprb|cld)[_-]20m",
            "cldprb|cld[_-]60m",
            "(cloud[_ -]?)?mask|^gt|^clouds?$",
        }.Select(words => new Regex($"{Start}({words}){End}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)),
    ];

    /// <summary>Lower is better; null for a file that is no mask by its name.</summary>
    public static int? Rank(string fileName)
    {
        if (!Extension().IsMatch(fileName))
        {
            return null;
        }

        var stem = Path.GetFileNameWithoutExtension(fileName);
        var index = Array.FindIndex(Preference, pattern => pattern.IsMatch(stem));
        var isLossy = Path.GetExtension(fileName).ToLowerInvariant() is ".jpg" or ".jpeg";
        return index < 0 ? null : (2 * index) + (isLossy ? 1 : 0);
    }

    [GeneratedRegex(@"\.(tiff?|jp2|img|png|jpe?g)$|msk_clouds.*\.gml$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();
}
