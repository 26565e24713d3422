using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public class TimeUnitsTests
{
    [Theory]
    [InlineData(12173.5, "days since 1990-01-01", "proleptic_gregorian")]
    [InlineData(8521.5, "days since 2000-01-01 00:00:00.0", "julian")]
    [InlineData(2, "hours since 2023-5-1 10:0:0", null)]
    [InlineData(1682942400, "seconds since 1970-01-01T00:00:00+00:00", "standard")]
    [InlineData(1682942400e9, "nanoseconds since 1970-01-01 00:00:00 UTC", "gregorian")]
    public void A_count_of_units_is_an_instant(double value, string units, string? calendar) =>
        Assert.Equal("2023-05-01T12:00:00Z", Instants.Format(TimeUnits.ToInstant(value, units, calendar)));

    [Theory]
    [InlineData(1, "days since 2000-01-01", "360_day")]
    [InlineData(738_000, "days since 0001-01-01", "standard")]
    [InlineData(1, "months since 2000-01-01", null)]
    [InlineData(double.NaN, "days since 2000-01-01", null)]
    public void What_names_no_real_time_is_refused(double value, string units, string? calendar) =>
        Assert.Throws<InputException>(() => TimeUnits.ToInstant(value, units, calendar));
}
