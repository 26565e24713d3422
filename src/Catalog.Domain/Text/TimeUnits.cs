using System.Text.RegularExpressions;

namespace Catalog.Domain.Text;

/// <summary>Times as the CF conventions count them in NetCDF: so many "days since 1990-01-01".</summary>
internal static partial class TimeUnits
{
    public static bool IsTime(string? units) => units is not null && Units().IsMatch(units);

    /// <exception cref="InputException">The units, the calendar or the value name no real time.</exception>
    public static DateTimeOffset ToInstant(double value, string units, string? calendar)
    {
        const string Field = "The time axis";
        var match = Units().Match(units);
        var origin = Instants.Parse(ShortClock().Replace(match.Groups["origin"].Value, "0$0"), Field);

        // AppEEARS says julian. From 1901 to 2099 that has the same leap years as our calendar.
        var isOurs = calendar?.ToLowerInvariant() switch
        {
            "proleptic_gregorian" => true,
            null or "standard" or "gregorian" => origin.Year > 1582,
            "julian" => origin.Year > 1900,
            _ => false,
        };
        if (!isOurs)
        {
            throw new InputException(
                "time",
                $"{Field} counts {Quoting.Quote(units)} in the calendar {Quoting.Quote(calendar ?? "standard")}, whose days are "
                + "not ours. Save it in the calendar proleptic_gregorian.");
        }

        var milliseconds = value * match.Groups["unit"].Value.ToLowerInvariant() switch
        {
            "day" or "d" => 86_400_000,
            "hour" or "hr" or "h" => 3_600_000,
            "minute" or "min" => 60_000,
            "second" or "sec" or "s" => 1_000,
            "millisecond" => 1,
            "microsecond" => 1e-3,
            "nanosecond" => 1e-6,
            _ => throw new InputException("time", $"{Field} counts {Quoting.Quote(units)}. Save it in days or smaller units."),
        };
        var sinceUnixEpoch = Math.Round(origin.ToUnixTimeMilliseconds() + milliseconds);
        return sinceUnixEpoch is > 0 and < 1e14
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)sinceUnixEpoch)
            : throw new InputException("time", $"{Field} holds {value} {Quoting.Quote(units)}, which is no time of a scene.");
    }

    [GeneratedRegex(@"^\s*(?<unit>[a-z]+?)s?\s+since\s+(?<origin>.+)", RegexOptions.IgnoreCase)]
    private static partial Regex Units();

    /// <summary>CF allows 0:0:0.</summary>
    [GeneratedRegex("(?<=:)[0-9](?![0-9])")]
    private static partial Regex ShortClock();
}
