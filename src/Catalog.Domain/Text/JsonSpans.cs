using System.Buffers;
using System.Text.Json;

namespace Catalog.Domain.Text;

/// <summary>Measures what stands at the front of JSON text without parsing it. 0 means none, or not all of it.</summary>
internal static class JsonSpans
{
    private static readonly SearchValues<byte> Structure = SearchValues.Create("\"{}[]/"u8);

    // White space, commas, the record separator of GeoJSON sequences, and the padding that tape and DOS tools leave.
    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t\r\n,\u001e\0\u001a"u8);

    public static JsonReaderOptions Lenient => new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <summary>What may stand between values. Files joined end to end have a byte-order mark each.</summary>
    public static int LengthOfFiller(ReadOnlySpan<byte> text, bool isAll) => text switch
    {
        [0xEF, 0xBB, 0xBF, ..] => 3,
        [(byte)'/', (byte)'/', ..] when isAll && !text.ContainsAny("\r\n"u8) => text.Length,
        [(byte)'/', ..] => LengthOfComment(text),
        _ => text.IndexOfAnyExcept(Filler) is >= 0 and var length ? length : text.Length,
    };

    /// <summary>Goes by brackets and quotes alone, so a value with NaN in it still has an end.</summary>
    public static int LengthOfValue(ReadOnlySpan<byte> text)
    {
        if (text[0] is not ((byte)'{' or (byte)'[' or (byte)'"'))
        {
            var isOpenComment = text is [(byte)'/', (byte)'/' or (byte)'*', ..];
            return isOpenComment ? 0 : text[1..].IndexOfAny(",]}\r\n"u8) + 1;
        }

        var at = 0;
        var depth = 0;
        while (text[at..].IndexOfAny(Structure) is >= 0 and var skipped)
        {
            at += skipped;
            var rest = text[at..];
            var length = rest switch
            {
                [(byte)'"', ..] => LengthOfString(rest),
                [(byte)'/', (byte)'/' or (byte)'*', ..] => LengthOfComment(rest),
                _ => 1,
            };
            if (length == 0)
            {
                break;
            }

            at += length;
            depth += rest[0] switch { (byte)'{' or (byte)'[' => 1, (byte)'}' or (byte)']' => -1, _ => 0 };
            if (depth == 0)
            {
                return at;
            }
        }

        return 0;
    }

    public static bool IsWellFormed(ReadOnlySpan<byte> value)
    {
        var reader = new Utf8JsonReader(PythonJson.MayBeIn(value) ? PythonJson.Blank(value) : value, Lenient);
        try
        {
            return reader.Read() && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static int LengthOfComment(ReadOnlySpan<byte> text) => text switch
    {
        [_, (byte)'/', ..] => text.IndexOfAny("\r\n"u8) + 1,
        [_, (byte)'*', .. var body] when body.IndexOf("*/"u8) is >= 0 and var length => length + 4,
        _ => 0,
    };

    private static int LengthOfString(ReadOnlySpan<byte> text)
    {
        for (var at = 1; at < text.Length && text[at..].IndexOfAny("\"\\"u8) is >= 0 and var skipped; at += skipped + 2)
        {
            if (text[at + skipped] == '"')
            {
                return at + skipped + 1;
            }
        }

        return 0;
    }
}
