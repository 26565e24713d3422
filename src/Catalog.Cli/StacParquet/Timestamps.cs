using System.Globalization;
using Catalog.Domain;

namespace Catalog.Cli.StacParquet;

/// <summary>Parquet's timestamps as RFC 3339 in UTC, to the nanosecond, with no trailing zeros.</summary>
internal static class Timestamps
{
    public const long NanosecondsPerDay = TimeSpan.TicksPerDay * TimeSpan.NanosecondsPerTick;

    private const int NanosecondsPerSecond = 1_000_000_000;

    public static string Format(DateTime utc) => Format((Int128)(utc - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick);

    /// <param name="nanoseconds">Since the start of 1970.</param>
    public static string Format(Int128 nanoseconds)
    {
        var sinceYearOne = nanoseconds + ((Int128)DateTime.UnixEpoch.Ticks * TimeSpan.NanosecondsPerTick);
        if (sinceYearOne < 0 || sinceYearOne / TimeSpan.NanosecondsPerTick > DateTime.MaxValue.Ticks)
        {
            throw new InputException("time", "holds a time outside the years 1 to 9999");
        }

        var (seconds, fraction) = Int128.DivRem(sinceYearOne, NanosecondsPerSecond);
        var whole = new DateTime((long)seconds * TimeSpan.TicksPerSecond).ToString("s", CultureInfo.InvariantCulture);
        return fraction == 0 ? $"{whole}Z" : $"{whole}.{(int)fraction:D9}".TrimEnd('0') + "Z";
    }
}
