using System.Globalization;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Search;
using Catalog.Domain.Text;
using NodaTime;

namespace Catalog.Infrastructure.Fields;

/// <summary>
/// The days of a report, in its time zone. Noda Time brings its own zone rules, so every host agrees, even one with no tzdata.
/// </summary>
internal sealed class ReportCalendar
{
    private readonly DateTimeZone _zone;
    private readonly TimeRange _period;

    /// <summary>Null where that end of the period is open, or is a time and so has its own zone.</summary>
    private readonly DateOnly? _firstDay;
    private readonly DateOnly? _lastDay;

    /// <param name="timezone">An IANA name, or null for UTC.</param>
    /// <param name="datetime">The search's <c>datetime</c> as it was written.</param>
    public ReportCalendar(string? timezone, string? datetime)
    {
        _zone = timezone is null ? DateTimeZone.Utc : ZoneNamed(timezone);
        if (datetime is not null)
        {
            var ends = datetime.Split('/', StringSplitOptions.TrimEntries);
            _period = TimeRange.Parse(datetime, "datetime");
            _firstDay = DayIn(ends[0]);
            _lastDay = DayIn(ends[^1]);
        }
    }

    public string Zone => _zone.Id;

    /// <summary>A period that holds every scene that <see cref="Includes"/> takes. No zone is a whole day from UTC.</summary>
    public TimeRange PeriodToSearch => _zone == DateTimeZone.Utc
        ? _period
        : new TimeRange(
            _firstDay > DateOnly.MinValue ? _period.From?.AddDays(-1) : _period.From,
            _lastDay < DateOnly.MaxValue ? _period.To?.AddDays(1) : _period.To);

    /// <summary>
    /// A scene with only a date keeps it. Its midnight is no real time, and would be the day before in America.
    /// </summary>
    public DateOnly DateOf(SceneRef scene) => DateOf(scene, scene.Time.UtcDateTime);

    /// <param name="end">When the scene's span of time ends.</param>
    public bool Includes(SceneRef scene, DateTime end) => !(DateOf(scene, end) < _firstDay || DateOf(scene) > _lastDay);

    /// <summary>The days that were asked for, up to today. An open end is the first or last of some days.</summary>
    public (DateOnly First, DateOnly Last)? Season(IEnumerable<DateOnly?> days, DateTime now)
    {
        var first = _firstDay ?? (_period.From is { } from ? LocalDate(from) : days.Min());
        var last = days.Max();
        if (_period.To is { } to)
        {
            last = new[] { _lastDay ?? LocalDate(to), LocalDate(now) }.Min();
        }

        return first <= last ? (first.Value, last.Value) : null;
    }

    private static DateTimeZone ZoneNamed(string name)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        var id = zones.Ids.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return id is not null
            ? zones[id]
            : throw new InputException(
                "timezone", $"timezone is an IANA name such as Pacific/Auckland or America/Chicago, not {Quoting.Quote(name)}.");
    }

    private static DateOnly? DayIn(string end) =>
        DateOnly.TryParseExact(end, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? day : null;

    private DateOnly DateOf(SceneRef scene, DateTime time) => scene.HasOnlyADate ? DateOnly.FromDateTime(time) : LocalDate(time);

    private DateOnly LocalDate(DateTime utc)
    {
        var offset = _zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc)));
        return DateOnly.FromDateTime(new DateTime(Math.Clamp(utc.Ticks + offset.Ticks, 0, DateTime.MaxValue.Ticks)));
    }
}
