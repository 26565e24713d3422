using System.Text.RegularExpressions;

namespace Catalog.Domain.Providers;

internal enum BandColour
{
    Red,
    Green,
    Blue,
}

/// <summary>Tells a band file's colour from its name, alike for choosing a product's files and for reading them.</summary>
internal static partial class BandNames
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const string Word = "(?<![a-z])(?<colour>red|green|blue)(?![a-z]|.?edge)";
    private const string Number = "(?<![a-z0-9])(b|band)0?(?<number>[1-4])";

    /// <summary>Whether the file may be a visible band itself, and not something made from one, such as B4_ndvi.tif.</summary>
    public static bool MayBeVisible(string fileName) => VisibleBand().IsMatch(Path.GetFileNameWithoutExtension(fileName));

    /// <summary>Null for other bands, and for names that do not tell.</summary>
    public static BandColour? ColourOf(string fileName)
    {
        if (ColourWord().Match(fileName) is { Success: true } word)
        {
            return Enum.Parse<BandColour>(word.Value, ignoreCase: true);
        }

        // Landsat 4 to 7 number their bands one lower than Landsat 8, 9 and Sentinel-2, which start with a coastal band.
        var number = LastBandNumber().Match(fileName).Groups["number"].Value;
        return (EarlyLandsat().IsMatch(fileName), number) switch
        {
            (false, "4") or (true, "3") => BandColour.Red,
            (false, "3") or (true, "2") => BandColour.Green,
            (false, "2") or (true, "1") => BandColour.Blue,
            _ => null,
        };
    }

    [GeneratedRegex(Number + "(_[0-9]{2}m)?$|" + Word, AnyCase)]
    private static partial Regex VisibleBand();

    [GeneratedRegex(Word, AnyCase)]
    private static partial Regex ColourWord();

    [GeneratedRegex("(?<![a-z0-9])(b|band)0?(?<number>[1-9])(?![a-z0-9])", AnyCase | RegexOptions.RightToLeft)]
    private static partial Regex LastBandNumber();

    [GeneratedRegex("(?<![a-z])L[TE]?0?[457]", AnyCase)]
    private static partial Regex EarlyLandsat();
}
