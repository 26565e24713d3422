using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Text;

/// <summary>
/// Dates and times as people and spreadsheets spell them. A time with no zone is UTC, and a bare date is its midnight.
/// </summary>
internal static partial class Instants
{
    private const int MaxLength = 80;

    /// <summary>Two-digit years from here on are 19xx: nothing was imaged from orbit earlier.</summary>
    private const int FirstSpaceYear = 57;

    private const string Time =
        """
        (?:(?:t|,?\ (?:at\ )?|_)
          (?:(?<h>\d{1,2})(?<colon>[:.])(?<min>\d\d)(?:\k<colon>(?<s>\d\d))?|(?<h>\d\d)(?<min>\d\d)(?<s>\d\d)?)
          (?:(?<=\d\d[:.]?\d\d[:.]?\d\d)[.,](?<fraction>\d+))?
          (?:\ ?(?<half>[ap])\.?m\.?)?
          \ ?(?:z|utc|gmt)?(?:(?<sign>[+-])(?<zh>\d{1,2}?)(?::?(?<zm>\d\d))??)?
        |\ ?(?:z|utc))?
        """;

    private const string Date =
        """
        (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
        (?:(?<y>\d{4})(?<by>[-/.])(?<m>\d{1,2})\k<by>(?<d>\d{1,2})
          |(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)
          |(?<y>\d{4})-(?<ordinal>\d{3})
          |(?<y>\d{4})[-/\ ](?<name>[a-z]{3,9})[-/\ ](?<d>\d{1,2})
          |(?<first>\d{1,2})(?<by>[-/.])(?<second>\d{1,2})\k<by>(?<y>\d{4}|\d\d)
          |(?<d>\d{1,2})(?:st|nd|rd|th|\.)?[-/\ ]?(?<name>[a-z]{3,9})[.,]?[-/\ ]?(?<y>\d{4}|\d\d)
          |(?<name>[a-z]{3,9})\.?\ (?<d>\d{1,2})(?:st|nd|rd|th)?,?\ (?<y>\d{4}))
        """;

    /// <param name="field">The parameter, or the file and line, for messages.</param>
    /// <param name="order">Settles dates such as 01/02/2024, which are refused without it.</param>
    public static DateTimeOffset Parse(string text, string field, DateOrder order = DateOrder.Unknown)
    {
        var match = Match(text);
        if (!match.Success)
        {
            throw Refuse(text, field, "is not a date or time. Write it like 2024-05-31 or 2024-05-31T10:30:00Z");
        }

        try
        {
            var local = DateOf(match, text, field, order).ToDateTime(TimeOf(match));
            return new DateTimeOffset(local, OffsetOf(match)).ToUniversalTime();
        }
        catch (ArgumentException)
        {
            throw Refuse(text, field, "is not a date and time that exists");
        }
    }

    /// <summary>Whether the text is a date with no time of day, which as a search bound means the whole day.</summary>
    public static bool IsDateOnly(string text) => Match(text) is { Success: true } match && !match.Groups["h"].Success;

    /// <summary>The order that a column's dates prove, as 31/05/2024 does. Unknown when none does, or they disagree.</summary>
    public static DateOrder OrderOf(IEnumerable<string> column)
    {
        var proven = column.Select(Match).Where(match => match.Groups["first"].Success).Select(ProvenOrder)
            .Where(order => order != DateOrder.Unknown).Distinct().ToList();
        return proven is [var only] ? only : DateOrder.Unknown;
    }

    /// <summary>RFC 3339 in UTC, to the microsecond, with no trailing zeros.</summary>
    public static string Format(DateTimeOffset instant) =>
        instant.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture);

    private static Match Match(string text)
    {
        var words = text.Length > MaxLength ? [] : text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var plain = string.Join(' ', words).ToLowerInvariant();
        return Spelling().Match(Ascii.IsValid(plain) ? plain : "");
    }

    private static DateOnly DateOf(Match match, string text, string field, DateOrder order)
    {
        var year = Number(match, "y");
        if (match.Groups["y"].Length == 2)
        {
            year += year >= FirstSpaceYear ? 1900 : 2000;
        }

        if (match.Groups["ordinal"].Success)
        {
            var date = new DateOnly(year, 1, 1).AddDays(Number(match, "ordinal") - 1);
            ArgumentOutOfRangeException.ThrowIfNotEqual(date.Year, year);
            return date;
        }

        if (!match.Groups["first"].Success)
        {
            var month = match.Groups["name"].Success ? MonthNamed(match.Groups["name"].Value) : Number(match, "m");
            return new DateOnly(year, month, Number(match, "d"));
        }

        var (first, second) = (Number(match, "first"), Number(match, "second"));
        return (order == DateOrder.Unknown ? ProvenOrder(match) : order) switch
        {
            DateOrder.DayFirst => new DateOnly(year, second, first),
            DateOrder.MonthFirst => new DateOnly(year, first, second),
            _ when first == second && match.Groups["y"].Length == 4 => new DateOnly(year, first, second),
            _ => throw Refuse(text, field, "is ambiguous: the day or the month could come first. Write it like 2024-05-31"),
        };
    }

    /// <summary>Wherever dates are written with dots, the day comes first. With a two-digit year, the year might too.</summary>
    private static DateOrder ProvenOrder(Match match) => (Number(match, "first"), Number(match, "second")) switch
    {
        (_, > 12) when match.Groups["y"].Length == 4 || match.Groups["by"].Value == "/" => DateOrder.MonthFirst,
        _ when match.Groups["by"].Value == "." => DateOrder.DayFirst,
        ( > 12, _) when match.Groups["y"].Length == 4 => DateOrder.DayFirst,
        _ => DateOrder.Unknown,
    };

    private static int MonthNamed(string name) => 1 + Array.FindIndex(
        DateTimeFormatInfo.InvariantInfo.MonthNames,
        month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    private static TimeOnly TimeOf(Match match)
    {
        var hour = Number(match, "h");
        if (match.Groups["half"].Success)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(hour, 12);
            hour = (hour % 12) + (match.Groups["half"].Value == "p" ? 12 : 0);
        }

        var ticks = int.Parse(match.Groups["fraction"].Value.PadRight(7, '0').AsSpan(0, 7), CultureInfo.InvariantCulture);
        var second = Number(match, "s") is var stated && stated == 60 ? 59 : stated; // .NET has no leap second.
        return new TimeOnly(hour, Number(match, "min"), second).Add(TimeSpan.FromTicks(ticks));
    }

    private static TimeSpan OffsetOf(Match match)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Number(match, "zm"), 59);
        var offset = new TimeSpan(Number(match, "zh"), Number(match, "zm"), 0);
        return match.Groups["sign"].Value == "-" ? -offset : offset;
    }

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static InputException Refuse(string text, string field, string cause) =>
        new(field, $"{field}: {Quoting.Quote(text)} {cause}.");

    [GeneratedRegex("^" + Date + Time + "$", RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Spelling();
}
