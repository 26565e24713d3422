using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public class NumbersTests
{
    [Theory]
    [InlineData("12.5", 12.5)]
    [InlineData("12,5", 12.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("+1.25e+01", 12.5)]
    [InlineData("\u221212.5", -12.5)]
    [InlineData("1\u00A0234,5", 1234.5)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    public void Usual_spellings_give_the_number_they_mean(string text, double expected) =>
        Assert.Equal(expected, Numbers.Parse(text, "n"));

    [Theory]
    [InlineData("1,234")]
    [InlineData("NaN")]
    [InlineData("1e999")]
    [InlineData("1.2.3")]
    public void What_is_unclear_or_not_finite_is_refused(string text) =>
        Assert.Throws<InputException>(() => Numbers.Parse(text, "n"));

    [Fact]
    public void A_comma_known_to_be_decimal_is_not_ambiguous() =>
        Assert.Equal(1.234, Numbers.Parse("1,234", "n", decimalComma: true));
}
