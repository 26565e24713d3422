using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public class InstantsTests
{
    [Theory]
    [InlineData("2024-05-31", "2024-05-31T00:00:00Z")]
    [InlineData(" 2024/5/31 ", "2024-05-31T00:00:00Z")]
    [InlineData("20240531", "2024-05-31T00:00:00Z")]
    [InlineData("2024-152", "2024-05-31T00:00:00Z")]
    [InlineData("31/05/2024", "2024-05-31T00:00:00Z")]
    [InlineData("5/31/2024", "2024-05-31T00:00:00Z")]
    [InlineData("05/05/2024", "2024-05-05T00:00:00Z")]
    [InlineData("01.02.2024", "2024-02-01T00:00:00Z")]
    [InlineData("31-May-24", "2024-05-31T00:00:00Z")]
    [InlineData("23 AUG 72", "1972-08-23T00:00:00Z")]
    [InlineData("Sept. 1st, 2024", "2024-09-01T00:00:00Z")]
    [InlineData("2024-05-31t10:30:00z", "2024-05-31T10:30:00Z")]
    [InlineData("2024-05-31 10:30", "2024-05-31T10:30:00Z")]
    [InlineData("20240531T103015", "2024-05-31T10:30:15Z")]
    [InlineData("2024-05-31T10:30:15.2851339Z", "2024-05-31T10:30:15.285133Z")]
    [InlineData("2024-05-31 10:30:15,5 UTC", "2024-05-31T10:30:15.5Z")]
    [InlineData("2024-05-31T01:30:00+03:00", "2024-05-30T22:30:00Z")]
    [InlineData("2024-05-31 10:30:00-0530", "2024-05-31T16:00:00Z")]
    [InlineData("2024-05-31 10:30:00+02", "2024-05-31T08:30:00Z")]
    [InlineData("5/31/2024 12:05\u202FAM", "2024-05-31T00:05:00Z")]
    [InlineData("May 31, 2024 1:05:09 p.m.", "2024-05-31T13:05:09Z")]
    [InlineData("Fri, 31 May 2024 10:30:00 GMT", "2024-05-31T10:30:00Z")]
    public void Usual_spellings_give_the_instant_they_mean(string text, string expected) =>
        Assert.Equal(expected, Instants.Format(Instants.Parse(text, "time")));

    [Theory]
    [InlineData("01/02/2024", "ambiguous")]
    [InlineData("24-05-06", "ambiguous")]
    [InlineData("2023-02-29", "exists")]
    [InlineData("2023-366", "exists")]
    [InlineData("2024-05-31 25:00", "exists")]
    [InlineData("1 Foo 2024", "exists")]
    [InlineData("45443", "not a date")]
    [InlineData("2024-05-31 10:30 CET", "not a date")]
    [InlineData("", "not a date")]
    public void What_is_unclear_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Instants.Parse(text, "time")).Message);

    [Fact]
    public void A_stated_order_settles_day_and_month()
    {
        Assert.Equal(2, Instants.Parse("01/02/2024", "time", DateOrder.DayFirst).Month);
        Assert.Equal(1, Instants.Parse("01/02/2024", "time", DateOrder.MonthFirst).Month);
        Assert.Throws<InputException>(() => Instants.Parse("31/05/2024", "time", DateOrder.MonthFirst));
    }

    [Fact]
    public void A_column_proves_its_order_only_when_its_dates_agree()
    {
        Assert.Equal(DateOrder.DayFirst, Instants.OrderOf(["01/02/2024", "31/05/2024"]));
        Assert.Equal(DateOrder.Unknown, Instants.OrderOf(["01/02/2024", "2024-05-31"]));
        Assert.Equal(DateOrder.Unknown, Instants.OrderOf(["05/31/2024", "31/05/2024"]));
    }

    [Fact]
    public void Any_formatted_instant_reads_back()
    {
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var instant = DateTimeOffset.UnixEpoch.AddMicroseconds(random.NextInt64(1L << 51));
            instant = instant.AddTicks(-(instant.Ticks % 10));
            Assert.Equal(instant, Instants.Parse(Instants.Format(instant), "time"));
        }
    }
}
