using System.Text.RegularExpressions;

namespace Catalog.Domain.Providers;

/// <summary>Tells a band from the name of its file or its description, alike for choosing files and for reading them.</summary>
internal static partial class BandNames
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const string Resolution = "(_[0-9]{2}m)?$";

    /// <summary>Each group is named as a <see cref="SpectralBand"/>.</summary>
    private const string Colour =
        "(?<![a-z])((?<!infra.)(?<Red>red)(?!.?edge)|(?<Green>green)(?!.i(?![a-z]))|(?<!(coastal|ultra|deep).)(?<Blue>blue))"
        + "(?![a-z])";

    private const string Swir = "(swir|short.?wave.?infra.?red)";

    private const string Infrared =
        "(?<![a-z])((?<Nir>nir(08|[-_ ]?(1|narrow|broad))?|near.?infra.?red|xs3)|(?<Swir22>" + Swir + "[-_ ]?(2|2[._]?2))"
        + "|(?<Swir16>" + Swir + "([-_ ]?(1|1[._]?6))?|mir$|xs4)|(?<Cirrus>cirrus))(?![a-z0-9])";

    private const string SpotColour = "(?<![a-z])((?<Green>xs1)|(?<Red>xs2))(?![a-z0-9])";

    /// <summary>Whether the file may be a visible band itself, and not something made from one, such as B4_ndvi.tif.</summary>
    public static bool MayBeVisible(string fileName)
    {
        var stem = Path.GetFileNameWithoutExtension(fileName);
        return VisibleBand().IsMatch(stem) || (AnyBand().IsMatch(stem) && OfFile(fileName) <= SpectralBand.Red);
    }

    /// <summary>Whether the file may be a band that an estimate reads. Without its sensor, any number may be one.</summary>
    public static bool MayBeSpectral(string fileName) => MayBeVisible(fileName)
        || (AnyBand().IsMatch(Path.GetFileNameWithoutExtension(fileName))
            && (OfFile(fileName) is not null || Sensor.Of(fileName) == Sensor.Unknown));

    /// <summary>Null for other bands, and for names that do not tell.</summary>
    public static SpectralBand? OfFile(string fileName) => Of(Path.GetFileNameWithoutExtension(fileName), Sensor.Of(fileName));

    /// <param name="label">A band's description, or its file's name without the extension. A word wins over a number.</param>
    public static SpectralBand? Of(string label, Sensor sensor)
    {
        if (LastWord().Match(label) is { Success: true } word)
        {
            return Enum.GetValues<SpectralBand>().First(band => word.Groups[band.ToString()].Success);
        }

        return NumberIn(label) is { } number ? sensor.BandNumbered(number) : null;
    }

    /// <summary>Without leading zeros, such as 4 or 8A.</summary>
    public static string? NumberIn(string label) =>
        LastNumber().Match(label) is { Success: true } match ? match.Groups["number"].Value : null;

    /// <summary>The bands of a stack, from their descriptions.</summary>
    public static List<SpectralBand?> OfStack(IReadOnlyList<string> labels, Sensor sensor)
    {
        if (labels.Index().All(label => IsPosition(label.Item, label.Index + 1)))
        {
            return [.. labels.Select(_ => (SpectralBand?)null)];
        }

        var known = sensor == Sensor.Unknown ? Sensor.WithBands(labels, areStacked: true) : sensor;

        // B3 is red on Landsat 7 and green on Landsat 8, which begins with a band that stacks often lack.
        var isAmbiguous = known == Sensor.Unknown && labels.Any(label => NumberIn(label) == "1");
        return [.. labels.Select(label => isAmbiguous && !LastWord().IsMatch(label) ? null : Of(label, known))];
    }

    /// <summary>Many programs call the bands Band 1, Band 2 and so on, whatever they hold.</summary>
    public static bool IsPosition(string label, int position) => Position().Match(label).Groups["number"].Value == $"{position}";

    [GeneratedRegex("(?<![a-z0-9])(b|band)0?[1-4]" + Resolution + "|" + Colour, AnyCase)]
    private static partial Regex VisibleBand();

    [GeneratedRegex("((?<![a-z0-9])(b|band)([0-9]{1,2}|8a)|" + Infrared + "|" + SpotColour + ")" + Resolution, AnyCase)]
    private static partial Regex AnyBand();

    [GeneratedRegex(Colour + "|" + Infrared + "|" + SpotColour, AnyCase | RegexOptions.RightToLeft)]
    private static partial Regex LastWord();

    [GeneratedRegex(
        "(?<![a-z0-9])(b|band[ _]?)(0?(?<number>[0-9])|(?<number>1[0-9]|8a))(?![a-z0-9])", AnyCase | RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();

    [GeneratedRegex("^band[ _]?0?(?<number>[0-9]+)$", AnyCase)]
    private static partial Regex Position();
}
