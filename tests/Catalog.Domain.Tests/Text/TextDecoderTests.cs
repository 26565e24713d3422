using System.Text;
using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public class TextDecoderTests
{
    private const string Sample = "id;поле\r\n1;Süd";

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    public void Unicode_is_read_with_or_without_a_mark_and_padding(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var bytes = encoding.GetBytes(Sample);

        Assert.Equal(Sample, TextDecoder.Decode(bytes, "f"));
        Assert.Equal(Sample, TextDecoder.Decode([.. encoding.Preamble, .. bytes], "f"));
        Assert.Equal(Sample, TextDecoder.Decode([.. encoding.Preamble, .. bytes, .. new byte[509]], "f"));
    }

    [Fact]
    public void A_legacy_code_page_is_refused_with_its_line_unless_it_is_named()
    {
        var cyrillic = TextDecoder.CodePage("cp1251");
        var bytes = cyrillic.GetBytes("id\nполе");

        Assert.Contains("line 2", Assert.Throws<InputException>(() => TextDecoder.Decode(bytes, "f")).Message);
        Assert.Equal("id\nполе", TextDecoder.Decode(bytes, "f", cyrillic));
    }

    [Fact]
    public void A_named_code_page_does_not_garble_a_file_that_is_Unicode() =>
        Assert.Equal(Sample, TextDecoder.Decode(Encoding.UTF8.GetBytes(Sample), "f", TextDecoder.CodePage("windows-1252")));

    [Fact]
    public void An_unknown_encoding_is_refused() => Assert.Throws<InputException>(() => TextDecoder.CodePage("klingon"));
}
