using System.Globalization;
using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>A stretch of UTC time that includes both of its ends. A null end is open.</summary>
internal readonly partial record struct TimeRange(DateTime? From, DateTime? To)
{
    /// <summary>Reads STAC's <c>datetime</c>: an RFC 3339 time or a date, or two of them around a slash.</summary>
    public static TimeRange Parse(string text, string field)
    {
        string[] ends = text.Split('/', StringSplitOptions.TrimEntries);
        if (ends.Length == 1)
        {
            return ParseMoment(ends[0], field);
        }

        if (ends.Length > 2 || ends.All(IsOpen))
        {
            throw new InputException(
                field,
                $"{field} needs one time, or two around a slash with at most one left open as '..'; got {Quoting.Quote(text)}.");
        }

        var range = new TimeRange(
            IsOpen(ends[0]) ? null : ParseMoment(ends[0], field).From,
            IsOpen(ends[1]) ? null : ParseMoment(ends[1], field).To);
        return range.From > range.To ? throw new InputException(field, $"{field} ends before it starts: {text}.") : range;
    }

    /// <summary>A time is a range of no length, and a date is its whole UTC day.</summary>
    internal static TimeRange ParseMoment(string text, string field) => TryParseMoment(text) ?? throw new InputException(
        field,
        $"{Quoting.Quote(text)} in {field} is not a date such as 2024-05-01, "
        + "or a time with its zone such as 2024-05-01T10:30:00Z.");

    internal static TimeRange? TryParseMoment(string text)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (DateTime.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, Utc, out var day))
        {
            return new TimeRange(day, day.AddTicks(TimeSpan.TicksPerDay - TimeSpan.TicksPerMicrosecond));
        }

        if (Timestamp().Match(text) is { Success: true } match
            && DateTimeOffset.TryParse(Canonical(match.Groups), CultureInfo.InvariantCulture, Utc, out var time))
        {
            return new TimeRange(time.UtcDateTime, time.UtcDateTime);
        }

        return null;
    }

    private static bool IsOpen(string end) => end is "" or "..";

    /// <summary>Keeps microseconds, as the database does. A space before the offset is a '+' that a URL did not encode.</summary>
    private static string Canonical(GroupCollection parts)
    {
        string seconds = parts["second"].Value == "60" ? "59.999999" : parts["second"].Value + parts["fraction"].Value;
        return $"{parts["date"]}T{parts["minute"]}:{seconds}{parts["zone"].Value.Replace(' ', '+').ToUpperInvariant()}";
    }

    [GeneratedRegex(
        """
        ^(?<date>[0-9]{4}-[0-9]{2}-[0-9]{2}) [Tt\ ] (?<minute>[0-9]{2}:[0-9]{2}) : (?<second>[0-9]{2})
        ((?<fraction>\.[0-9]{1,6})[0-9]*)? (?<zone>[Zz]|[-+\ ][0-9]{2}:[0-9]{2})$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Timestamp();
}
