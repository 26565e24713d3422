using System.Text;

namespace Catalog.Domain.Text;

/// <summary>
/// Turns bytes into text the way editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
/// Nothing in a file tells one legacy code page from another, so the caller names it or the file is refused.
/// </summary>
internal static class TextDecoder
{
    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\u001A';

    private static readonly Encoding Utf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    /// <param name="name">The file, for messages.</param>
    /// <param name="codePage">Used only when the bytes are not Unicode.</param>
    public static string Decode(ReadOnlySpan<byte> bytes, string name, Encoding? codePage = null)
    {
        var encoding = Detect(bytes);
        try
        {
            return Trim(encoding.GetString(WithoutPartialPadding(bytes, encoding)));
        }
        catch (DecoderFallbackException) when (codePage is not null && encoding == Utf8)
        {
            return Trim(codePage.GetString(bytes));
        }
        catch (DecoderFallbackException error)
        {
            var line = bytes[..Math.Clamp(error.Index, 0, bytes.Length)].Count((byte)'\n') + 1;
            throw NotUnicode(name, line, error);
        }
    }

    /// <summary>The Unicode encoding that a file's first bytes show. It throws on bytes that do not fit it.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(true, false, true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => new UnicodeEncoding(false, false, true),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => new UnicodeEncoding(true, false, true),
        _ => Utf8,
    };

    /// <summary>An encoding by a name such as <c>windows-1251</c>, <c>cp1252</c> or <c>latin1</c>.</summary>
    public static Encoding CodePage(string name, string field = "encoding")
    {
        var spelling = name.Trim();
        var digits = spelling.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? spelling[2..] : spelling;
        var provider = CodePagesEncodingProvider.Instance;
        try
        {
            return ushort.TryParse(digits, out var number) && number > 0
                ? provider.GetEncoding(number) ?? Encoding.GetEncoding(number)
                : provider.GetEncoding(spelling) ?? Encoding.GetEncoding(spelling);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(field, $"{field}: {Quoting.Quote(name)} is not an encoding such as windows-1252.", error);
        }
    }

    /// <summary>Drops byte-order marks, and the padding that tape and DOS tools leave at the end.</summary>
    public static string Trim(string text) => text.TrimStart(ByteOrderMark).TrimEnd('\0', DosEndOfFile);

    /// <summary>The refusal of a file in a legacy code page, for readers that decode as they stream.</summary>
    public static InputException NotUnicode(string name, long line, Exception cause) => new(
        name,
        $"{name}, line {line}: the text is not valid UTF-8 or UTF-16. Save the file as UTF-8, or name its encoding.",
        cause);

    private static ReadOnlySpan<byte> WithoutPartialPadding(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        var whole = bytes.Length - (bytes.Length % encoding.GetByteCount("\0"));
        return bytes[whole..].ContainsAnyExcept((byte)0) ? bytes : bytes[..whole];
    }
}
