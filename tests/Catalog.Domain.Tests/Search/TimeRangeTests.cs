using System.Globalization;
using Catalog.Domain.Search;

namespace Catalog.Domain.Tests.Search;

public sealed class TimeRangeTests
{
    [Theory]
    [InlineData("2020-01-01t00:00:00z/", "2020-01-01 00:00:00", null)]
    [InlineData("../2020-06-01T00:00:00+03:00", null, "2020-05-31 21:00:00")]
    [InlineData("/2020-06-01T00:00:00 03:00", null, "2020-05-31 21:00:00")]
    [InlineData("2020-05-01", "2020-05-01 00:00:00", "2020-05-01 23:59:59.999999")]
    [InlineData("2020-05-01/2020-05-31", "2020-05-01 00:00:00", "2020-05-31 23:59:59.999999")]
    [InlineData("2020-07-23T00:00:00.012345678Z", "2020-07-23 00:00:00.012345", "2020-07-23 00:00:00.012345")]
    [InlineData("2016-12-31T23:59:60Z/..", "2016-12-31 23:59:59.999999", null)]
    [InlineData("0001-01-01/9999-12-31", "0001-01-01 00:00:00", "9999-12-31 23:59:59.999999")]
    public void Times_and_dates_are_read_as_UTC(string text, string? from, string? to)
    {
        var range = TimeRange.Parse(text, "datetime");

        Assert.Equal((from, to), (Show(range.From), Show(range.To)));
        Assert.Equal(DateTimeKind.Utc, (range.From ?? range.To)!.Value.Kind);
    }

    [Theory]
    [InlineData("/")]
    [InlineData("../..")]
    [InlineData("2020-01-01/2020-02-01/")]
    [InlineData("2020-02-01/2020-01-01")]
    [InlineData("2020-01-01T10:00:00")]
    [InlineData("2020-01-01T25:00:00Z")]
    [InlineData("2020-01-01T10:00:00.Z")]
    [InlineData("2021-02-29")]
    [InlineData("01.02.2020")]
    public void What_is_ambiguous_or_impossible_is_refused(string text) =>
        Assert.Equal("datetime", Assert.Throws<InputException>(() => TimeRange.Parse(text, "datetime")).Field);

    private static string? Show(DateTime? time) => time?.ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);
}
