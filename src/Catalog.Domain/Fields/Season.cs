namespace Catalog.Domain.Fields;

internal enum Period
{
    /// <summary>Monday to Sunday.</summary>
    Week,
    Month,
}

/// <summary>A stretch with no clear look. Each end is a clear look or an end of the season.</summary>
internal readonly record struct Gap(DateOnly From, DateOnly To)
{
    public int Days => To.DayNumber - From.DayNumber;
}

/// <summary>Questions about one field's looks.</summary>
internal static class Season
{
    /// <summary>The clearest look of each period that has one, by the period's first day.</summary>
    public static IEnumerable<(DateOnly Start, Look Look)> Best(IEnumerable<Look> looks, Period period) => looks
        .GroupBy(look => StartOf(period, look.Date))
        .Select(group => (group.Key, group.MaxBy(look => (look.Shares.Clear, look.Shares.Covered, -look.Shares.Cloud))!));

    /// <summary>The longest gap between a season's first and last day; of equal ones, the earliest.</summary>
    public static Gap LongestGap(IEnumerable<Look> clearLooks, DateOnly first, DateOnly last)
    {
        DateOnly[] dates = [first, .. clearLooks.Select(look => look.Date).Where(day => day > first && day < last).Order(), last];
        return dates.Zip(dates.Skip(1), (from, to) => new Gap(from, to)).MaxBy(gap => gap.Days);
    }

    private static DateOnly StartOf(Period period, DateOnly date) =>
        date.AddDays(period == Period.Month ? 1 - date.Day : -(((int)date.DayOfWeek + 6) % 7));
}
