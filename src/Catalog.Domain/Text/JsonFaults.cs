using System.Text;
using System.Text.Json;

namespace Catalog.Domain.Text;

/// <summary>Says in our own words what is wrong with JSON, and where. Ask only after parsing has failed.</summary>
internal static class JsonFaults
{
    public const int MaxDepth = 64;

    /// <param name="subject">What the message calls the text: a file, or "The body".</param>
    public static string Describe(string subject, ReadOnlySpan<byte> utf8, JsonDocumentOptions options)
    {
        var (offset, cause) = Find(utf8, options);
        var before = utf8[..offset];
        var position = Encoding.UTF8.GetCharCount(before[(before.LastIndexOf((byte)'\n') + 1)..]) + 1;
        var line = utf8.TrimEnd("\r\n"u8).Contains((byte)'\n') ? $"its line {before.Count((byte)'\n') + 1}, " : "";
        return $"{subject} is not valid JSON at {line}position {position}: {cause}.";
    }

    private static (int Offset, string Cause) Find(ReadOnlySpan<byte> utf8, JsonDocumentOptions options)
    {
        // Told that more may follow, the reader stops at the end of the text and throws only on what is in it.
        var reader = new Utf8JsonReader(utf8, isFinalBlock: false, new(new()
        {
            CommentHandling = options.CommentHandling,
            AllowTrailingCommas = options.AllowTrailingCommas,
            MaxDepth = MaxDepth + 1,
        }));
        var names = new Stack<HashSet<string>>();
        try
        {
            while (reader.Read())
            {
                if (FaultOfToken(ref reader, names) is { } cause)
                {
                    return ((int)reader.TokenStartIndex, cause);
                }
            }

            return (utf8.Length, "it ends early");
        }
        catch (InvalidOperationException)
        {
            return ((int)reader.TokenStartIndex, "a \\u escape in the text is half of a character");
        }
        catch (JsonException error)
        {
            var offset = 0;
            for (var line = 0; line < error.LineNumber; line++)
            {
                offset += utf8[offset..].IndexOf((byte)'\n') + 1;
            }

            offset = (int)Math.Min(utf8.Length, offset + error.BytePositionInLine.GetValueOrDefault());
            var rest = Encoding.UTF8.GetString(utf8[offset..Math.Min(utf8.Length, offset + 20)]).Split('\r', '\n')[0];
            return (offset, rest.Length > 0 ? $"{Quoting.Quote(rest)} is not expected there" : "the line ends early");
        }
    }

    /// <param name="names">The members so far of each object and array that is open.</param>
    private static string? FaultOfToken(ref Utf8JsonReader reader, Stack<HashSet<string>> names)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                names.Push([]);
                return names.Count > MaxDepth ? $"it nests deeper than {MaxDepth} levels" : null;
            case JsonTokenType.EndObject or JsonTokenType.EndArray:
                names.Pop();
                return null;
            case JsonTokenType.PropertyName or JsonTokenType.String:
                var text = reader.GetString()!;
                var isRepeated = reader.TokenType == JsonTokenType.PropertyName && !names.Peek().Add(text);
                return isRepeated ? $"the member {Quoting.Quote(text)} is given twice" : null;
            default:
                return null;
        }
    }
}
