using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>
/// Names beyond those that <see cref="ProductName"/> knows: what export tools and people call their files and folders. They
/// are asked only when nothing else tells the time, so that a scene which is sent with its time keeps the id that it has had.
/// </summary>
internal static partial class DatedName
{
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    /// <summary>From Landsat 1 on. Other numbers of eight digits are ids.</summary>
    private const string Year = "(?<y>19[7-9][0-9]|20[0-4][0-9])";

    /// <summary>A whole word, since a marsh is no month.</summary>
    private const string Month =
        "(?<![a-z])(?=(?<month>[a-z]{3}))(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
        + "|oct(ober)?|nov(ember)?|dec(ember)?)";

    /// <summary>Without a T or a colon, two numbers after a date are as likely a tile, so the seconds must be there.</summary>
    private const string Time =
        """
        ((T(?<h>[01][0-9]|2[0-3])[-_:.]?(?<min>[0-5][0-9])([-_:.]?(?<s>[0-5][0-9])(\.?[0-9]{3,6})?)?(?<zone>\+[0-9]{2}:?[0-9]{2})?
          |[-_\ ](?<h>[01][0-9]|2[0-3]):(?<min>[0-5][0-9])(:(?<s>[0-5][0-9]))?
          |[-_\ ]?(?<h>[01][0-9]|2[0-3])(?<gap>[-_.]?)(?<min>[0-5][0-9])\k<gap>(?<s>[0-5][0-9])))?
        (?![0-9])
        """;

    /// <summary>A product whose files share its id: Theia's, or Sentinel-2 as Earth Engine names it.</summary>
    public static ProductName? Product(string name)
    {
        var match = Theia().Match(name) is { Success: true } theia ? theia : EarthEngineSentinel2().Match(name);
        return match.Success && TimesIn(match.Groups["time"].Value, DateOrder.Unknown) is [var time]
            ? new(name[..match.Index] + match.Value.ToUpperInvariant(), time, PlatformIn(match.Value))
            : null;
    }

    /// <param name="name">A folder's name, or a file's without its extension. It is the id, unless it holds a product's.</param>
    /// <returns>Null when it holds no date.</returns>
    /// <exception cref="InputException">It holds two, or one whose day and month could be swapped.</exception>
    public static ProductName? Parse(string name, string remedy, DateOrder order = DateOrder.Unknown)
    {
        if (Product(name) is { } product)
        {
            return product;
        }

        var times = TimesIn(name, order);
        var days = times.Select(time => $"{time:yyyy-MM-dd}").Distinct().ToList();
        if (days.Count > 1)
        {
            throw new InputException(
                "datetime",
                $"The name {Quoting.Quote(name)} could mean {string.Join(" or ", days)}, so it does not tell when the scene "
                + $"was acquired. {remedy}");
        }

        return times.Count == 0 ? null : new(name, times[0], PlatformIn(name));
    }

    /// <summary>Every day that a name could mean.</summary>
    public static IEnumerable<DateOnly> DaysIn(string name) =>
        TimesIn(name, DateOrder.Unknown).Select(time => DateOnly.FromDateTime(time.UtcDateTime));

    private static List<DateTimeOffset> TimesIn(string name, DateOrder order)
    {
        // After the day of a Landsat scene comes the day of its processing, or its path and row, which look like a time.
        var text = AfterLandsatDay().Replace(name, "");
        var yearFirst = YearFirst().Matches(text).Where(match => Existing(SpellYearFirst(match)) is not null).ToList();
        var spellings = yearFirst.ConvertAll(SpellYearFirst);
        foreach (var match in YearLast().Matches(text).Where(match => !IsOtherNumber(text, match, yearFirst)))
        {
            var isDayFirst = match.Groups["month"].Success || (order == DateOrder.Unknown && Part(match, "by") == ".");
            if (isDayFirst || order != DateOrder.MonthFirst)
            {
                spellings.Add($"{Part(match, "y")}-{MonthOf(match)}-{Part(match, "d")}{TimeOf(match)}");
            }

            if (!isDayFirst && order != DateOrder.DayFirst)
            {
                spellings.Add($"{Part(match, "y")}-{Part(match, "d")}-{MonthOf(match)}{TimeOf(match)}");
            }
        }

        return [.. spellings.Select(Existing).OfType<DateTimeOffset>()];
    }

    private static string SpellYearFirst(Match match)
    {
        var day = match.Groups["ordinal"].Success ? Part(match, "ordinal") : $"{MonthOf(match)}-{Part(match, "d")}";
        return $"{Part(match, "y")}-{day}{TimeOf(match)}";
    }

    /// <summary>Whether what could be a date with its year last is likelier to be an id, a range of years or a tile.</summary>
    private static bool IsOtherNumber(string text, Match yearLast, List<Match> yearFirst)
    {
        if (yearLast.Groups["month"].Success)
        {
            return false;
        }

        if (Part(yearLast, "by") == "")
        {
            return yearFirst.Count > 0 || IdOrYears().IsMatch(text[..(yearLast.Index + "ddmmyyyy".Length)]);
        }

        // Its year begins an ISO date. If that date's month and day could as well be its time, the name stays in doubt.
        var year = yearLast.Groups["y"];
        return yearFirst.Exists(iso =>
            iso.Index == year.Index && text[year.Index + year.Length] == '-'
            && iso.Index + iso.Length > yearLast.Index + yearLast.Length);
    }

    private static DateTimeOffset? Existing(string spelling)
    {
        try
        {
            return Instants.Parse(spelling, "name");
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string Part(Match match, string group) => match.Groups[group].Value;

    private static string MonthOf(Match match) => Part(match, "m") + Part(match, "month");

    private static string TimeOf(Match match) => match.Groups["h"].Success
        ? $"T{Part(match, "h")}:{Part(match, "min")}:{Part(match, "s").PadLeft(2, '0')}{Part(match, "zone")}"
        : "";

    public static string? PlatformIn(string name)
    {
        var match = Platform().Match(name);
        if (match.Groups["unit"].Success)
        {
            return $"sentinel-2{Part(match, "unit").ToLowerInvariant()}";
        }

        if (match.Groups["landsat"].Success)
        {
            return $"landsat-{Part(match, "landsat")}";
        }

        return match.Success ? match.Value.ToLowerInvariant() : null;
    }

    /// <summary>Seven digits are a year and its day only after AppEEARS's doy or MODIS's A, or before a time.</summary>
    [GeneratedRegex(
        $$"""
        ((?<![0-9]){{Year}}((?<by>[-_.]?)(?<m>0[1-9]|1[0-2])\k<by>(?<d>[0-3][0-9])
                           |-(?<m>[0-9]{1,2})-(?<d>[0-9]{1,2})
                           |[-_]?{{Month}}[-_]?(?<d>[0-9]{1,2})
                           |(?<ordinal>[0-3][0-9]{2})(?=T[0-9]{6}))
         |(doy|(?<![a-z0-9])A){{Year}}(?<ordinal>[0-3][0-9]{2}))
        {{Time}}
        """,
        Options)]
    private static partial Regex YearFirst();

    [GeneratedRegex(
        $$"""
        (?<![0-9])((?<![a-z])(?<d>[0-3][0-9])(?<by>[-_.]?)(?<m>[0-3][0-9])\k<by>
        |(?<![a-z])(?<d>[0-3]?[0-9])(?<by>[-.])(?<m>[0-3]?[0-9])\k<by>
        |((?<d>[0-3]?[0-9])|(?<![a-z])(?<d>[0-3]?[0-9])[-_\ ]){{Month}}[-_\ ]?
        |{{Month}}[-_\ ]?(?<d>[0-3]?[0-9])(,?\ |[-_]))
        {{Year}}{{Time}}
        """,
        Options)]
    private static partial Regex YearLast();

    [GeneratedRegex(
        $$"""
        (({{Year}}){2}
        |((?<![a-z])(order|job|task|request|id|nr|no)|(?-i:[a-z]I[Dd]))[-_.\#\ ]?[0-9]{8})$
        """,
        Options)]
    private static partial Regex IdOrYears();

    [GeneratedRegex(
        """
        (?<=(?<![a-z])L[COTEM]0[1-9]_L[12][A-Z]{2}_[0-9]{6}_[0-9]{8})_[0-9]{8}
        |(?<=(?<![a-z])(L[COTEM]?0?[4-9](?![0-9])|landsat).*[0-9]{4}[-_]?[0-9]{2}[-_]?[0-9]{2})_[0-9]{6}(?![0-9])
        """,
        Options)]
    private static partial Regex AfterLandsatDay();

    [GeneratedRegex(
        """
        (SENTINEL2[A-D]|LANDSAT[0-9]|VENUS|SPOT[0-9])[A-Z0-9-]*_(?<time>[0-9]{8}-[0-9]{6})-[0-9]{3}_L[1-3][A-Z]_[A-Z0-9-]+
        _[CDH](_V[0-9]{1,2}-[0-9]{1,2})?(?![a-z0-9])
        """,
        Options)]
    private static partial Regex Theia();

    /// <summary>The second time is when the granule was made, which may be days later.</summary>
    [GeneratedRegex("(?<![0-9])(?<time>[0-9]{8}T[0-9]{6})_[0-9]{8}T[0-9]{6}_T[0-9]{2}[A-Z]{3}", Options)]
    private static partial Regex EarthEngineSentinel2();

    [GeneratedRegex(
        "(?<![a-z0-9])((S|SENTINEL-?)2(?<unit>[A-D])|(L[COTEM]0|LANDSAT-?)(?<landsat>[1-9])|^VENUS(?=-XS))(?![a-z0-9])", Options)]
    private static partial Regex Platform();
}
