using System.Text.RegularExpressions;
using static Catalog.Domain.Providers.SpectralBand;

namespace Catalog.Domain.Providers;

/// <summary>How a family of instruments numbers its bands, and in which order they are stacked.</summary>
internal sealed partial class Sensor
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>What Landsat 8 and Sentinel-2 have in common. Their infrared bands differ.</summary>
    public static Sensor Unknown { get; } = new() { Numbers = ["2", "3", "4"] };

    public static Sensor Sentinel2 { get; } = new()
    {
        Numbers = ["2", "3", "4", "8 8A", "11", "12", "10"],
        Stacks =
        [
            [null, Blue, Green, Red, null, null, null, Nir, null, null, Cirrus, Swir16, Swir22],
            [null, Blue, Green, Red, null, null, null, Nir, null, null, Swir16, Swir22],
        ],
    };

    /// <summary>Landsat 8 and 9.</summary>
    public static Sensor Oli { get; } = new()
    {
        Numbers = ["2", "3", "4", "5", "6", "7", "9"],
        Stacks = [[Blue, Green, Red, Nir, Swir16, Swir22], [null, Blue, Green, Red, Nir, Swir16, Swir22]],
    };

    /// <summary>Landsat 4, 5 and 7.</summary>
    public static Sensor ThematicMapper { get; } = new()
    {
        Numbers = ["1", "2", "3", "4", "5", "7"],
        Stacks = [[Blue, Green, Red, Nir, Swir16, Swir22], [Blue, Green, Red, Nir, Swir16, null, Swir22]],
    };

    /// <summary>The cameras of a satellite share one series of numbers: WPM and PAN10M, then MUX, then WFI.</summary>
    public static Sensor Cbers { get; } = new()
    {
        Numbers = ["1 5 13", "2 6 14", "3 7 15", "4 8 16"],
        Stacks = [[Blue, Green, Red, Nir]],
    };

    public static Sensor Spot1To5 { get; } = new()
    {
        Numbers = ["", "1", "2", "3", "4"],
        Stacks = [[Nir, Red, Green], [Nir, Red, Green, Swir16]],
        IsDeliveredStacked = true,
    };

    /// <summary>SPOT 6 and 7, and Pléiades.</summary>
    public static Sensor Spot6 { get; } = new()
    {
        Numbers = ["0", "1", "2", "3"],
        Stacks = [[Red, Green, Blue, Nir]],
        IsDeliveredStacked = true,
    };

    /// <summary>Doves and SkySat have four bands, RapidEye five, and SuperDoves eight.</summary>
    public static Sensor Planet { get; } = new()
    {
        Numbers = [],
        Stacks = [[Blue, Green, Red, Nir], [Blue, Green, Red, null, Nir], [null, Blue, null, Green, null, Red, null, Nir]],
        IsDeliveredStacked = true,
    };

    /// <summary>False where users do the stacking, so that the order is only a custom.</summary>
    public bool IsDeliveredStacked { get; private init; }

    /// <summary>For each band in the order of <see cref="SpectralBand"/>, the numbers that it goes by.</summary>
    private string[] Numbers { get; init; } = [];

    private SpectralBand?[][] Stacks { get; init; } = [];

    /// <param name="names">Names of the file, its platform, its product and its folders; the likeliest first.</param>
    public static Sensor Of(params IEnumerable<string?> names) =>
        names.OfType<string>().Select(Named).FirstOrDefault(sensor => sensor is not null) ?? Unknown;

    /// <summary>The sensor whose bands these would be, if no other would have such a choice of them.</summary>
    /// <param name="areStacked">Then they share one grid, so B8 is not Landsat's panchromatic band.</param>
    public static Sensor WithBands(IReadOnlyCollection<string> labels, bool areStacked = false)
    {
        var numbers = labels.Select(BandNames.NumberIn).ToHashSet();
        if (labels.Any(Sentinel2Band().IsMatch) || (areStacked && Has("4", "8") && !Has("5")))
        {
            return Sentinel2;
        }

        // Band 6 of the earlier Landsats is thermal, so it has no surface reflectance, and stacks leave it out.
        if (labels.Any(label => label.Contains("SR_B6", StringComparison.OrdinalIgnoreCase)))
        {
            return Oli;
        }

        if (Has("1", "4", "5", "7") && !Has("6") && !Has("9"))
        {
            return ThematicMapper;
        }

        // The earlier Landsats have no band 9, and their blue is band 1.
        if (Has("2", "3", "4", "5", "6") && (Has("9") || !Has("1")) && (Has("10") || !Has("8")))
        {
            return Oli;
        }

        return Has("14", "15", "16") && !Has("4") ? Cbers : Unknown;

        bool Has(params string[] wanted) => wanted.All(numbers.Contains);
    }

    /// <param name="number">Without leading zeros, such as 4 or 8A.</param>
    public SpectralBand? BandNumbered(string number)
    {
        var index = Array.FindIndex(Numbers, numbers => numbers.Split(' ').Contains(number, StringComparer.OrdinalIgnoreCase));
        return index < 0 ? null : (SpectralBand)index;
    }

    /// <summary>The bands of a file that has so many and does not name them; null if there is no such order.</summary>
    public IReadOnlyList<SpectralBand?>? StackOf(int bands) => Array.Find(Stacks, stack => stack.Length == bands);

    /// <summary>CBERS comes first, because its processing level L4 looks like a Landsat.</summary>
    private static Sensor? Named(string name) => name switch
    {
        _ when CbersName().IsMatch(name) => Cbers,
        _ when EarlySpotName().IsMatch(name) => Spot1To5,
        _ when LateSpotName().IsMatch(name) => Spot6,
        _ when OliName().IsMatch(name) => Oli,
        _ when Sentinel2Name().IsMatch(name) => Sentinel2,
        _ when PlanetName().IsMatch(name) => Planet,
        _ when ThematicMapperName().IsMatch(name) => ThematicMapper,
        _ => null,
    };

    [GeneratedRegex("(?<![a-z])(cbers|CB4A?[-_]|amazonia[-_ ]?1)", AnyCase)]
    private static partial Regex CbersName();

    [GeneratedRegex("(?<![a-z])spot[-_ ]?[1-5](?![0-9])", AnyCase)]
    private static partial Regex EarlySpotName();

    [GeneratedRegex("(?<![a-z])(spot[-_ ]?[67](?![0-9])|PHR1[AB]|pleiades-1)", AnyCase)]
    private static partial Regex LateSpotName();

    [GeneratedRegex(@"(?<![a-z])(L[CO]0?[89]|L0?[89](?![a-z0-9])|landsat[-_ ]?[89](?![0-9])|HLS\.?L30)", AnyCase)]
    private static partial Regex OliName();

    [GeneratedRegex(@"(?<![a-z])(S2[A-D]?_|sentinel[-_ ]?2|HLS\.?S30|T[0-9]{2}[A-Z]{3}_[0-9]{8}T)", AnyCase)]
    private static partial Regex Sentinel2Name();

    [GeneratedRegex("(?<![a-z])(analytic(ms)?(?![a-z])|planetscope|rapideye|skysat)", AnyCase)]
    private static partial Regex PlanetName();

    [GeneratedRegex("(?<![a-z])(L[TE]0?[457]|L0?[457](E?TM|[0-9]{6}|(?![a-z0-9]))|landsat[-_ ]?[457](?![0-9]))", AnyCase)]
    private static partial Regex ThematicMapperName();

    [GeneratedRegex("(?<![a-z0-9])B(08|8A|12)(?![a-z0-9])", AnyCase)]
    private static partial Regex Sentinel2Band();
}
