using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public sealed class JsonTextTests
{
    [Theory]
    [InlineData("""{"Ж": oops}""", "position 7: 'oops}' is not expected there")]
    [InlineData("{\n \"a\": 1\n} {}", "its line 3, position 3: '{}' is not expected there")]
    [InlineData("""{"a": [1""", "position 9: it ends early")]
    [InlineData("{\"a\": \"b\nc\"}", "its line 1, position 9: the line ends early")]
    [InlineData("""{"a": {"a": 1}, "a": 2}""", "position 17: the member 'a' is given twice")]
    [InlineData("""["\ud800"]""", "position 2: a \\u escape in the text is half of a character")]
    public void A_fault_is_told_in_our_words_with_its_place(string json, string expected) =>
        Assert.Equal(
            $"f is not valid JSON at {expected}.", Assert.Throws<InputException>(() => JsonText.Parse(json, "f")).Message);
}
