using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Providers;

namespace Catalog.Infrastructure.Imaging;

/// <summary>An image file on this machine.</summary>
/// <param name="Name">What its owner called it, which often tells the product and the band.</param>
internal sealed record ImageFile(string Path, string Name)
{
    public static ImageFile At(string path) => new(path, System.IO.Path.GetFileName(path));
}

/// <summary>What the names of an image's files say about it.</summary>
internal static partial class ImageFiles
{
    /// <summary>One file, or red, green and blue: by their names where those tell, and otherwise in the order given.</summary>
    public static IReadOnlyList<ImageFile> InBandOrder(IReadOnlyList<ImageFile> files, string field)
    {
        var named = files.ToLookup(file => BandNames.ColourOf(file.Name));
        var colours = Enum.GetValues<BandColour>();
        if (colours.All(colour => named[colour].Count() == 1))
        {
            return [.. colours.SelectMany(colour => named[colour])];
        }

        if (files.Count is not (1 or 3))
        {
            throw new InputException(
                field,
                $"An image is one file, or three band files in the order red, green, blue; there are {files.Count}, "
                + "and their names do not say which are red, green and blue.");
        }

        return files;
    }

    /// <summary>
    /// The sample values of reflectance 0 and 0.4 in a known product. Ground is darker than that, and most cloud brighter.
    /// </summary>
    public static ValueRange? RangeOfProduct(string name) =>
        LandsatSurfaceReflectance().IsMatch(name) ? new(7273, 21818)
        : LandsatLevel1().IsMatch(name) ? new(5000, 25000)
        : ScaledByTenThousand().IsMatch(name) ? new(0, 4000)
        : null;

    [GeneratedRegex("^L[COTE]0[4-9]_L2.*_SR_B", RegexOptions.IgnoreCase)]
    private static partial Regex LandsatSurfaceReflectance();

    [GeneratedRegex("(?<![a-z0-9])(L[CO]0[89]_L1|L[CO]8[0-9]{13})", RegexOptions.IgnoreCase)]
    private static partial Regex LandsatLevel1();

    /// <summary>Sentinel-2 and HLS number their bands with two characters.</summary>
    [GeneratedRegex("(?<![a-z0-9])B(0[1-9]|8A)(?![a-z0-9])|^(T[0-9]{2}[A-Z]{3}_|S2[A-D]_|HLS\\.)", RegexOptions.IgnoreCase)]
    private static partial Regex ScaledByTenThousand();
}
