using System.Text;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Text;

/// <summary>Python's json module writes NaN, Infinity and -Infinity bare, and JSON has no such numbers.</summary>
internal static partial class PythonJson
{
    /// <summary>A nodata value gets STAC's spelling: "nan", "inf" or "-inf". Any other is unknown, and becomes null.</summary>
    public static string Mend(string json)
    {
        if (!json.Contains("NaN", StringComparison.Ordinal) && !json.Contains("Infinity", StringComparison.Ordinal))
        {
            return json;
        }

        var isNodata = false;
        return Token().Replace(json, token =>
        {
            if (token.Value is "NaN" or "Infinity" or "-Infinity")
            {
                return isNodata ? $"\"{token.Value.Replace("inity", "").ToLowerInvariant()}\"" : "null";
            }

            // The last text before a value, or before a list of them, is its member's name.
            if (token.Value[0] == '"')
            {
                isNodata = token.Value.Contains("nodata", StringComparison.OrdinalIgnoreCase);
            }

            return token.Value;
        });
    }

    /// <inheritdoc cref="Mend(string)"/>
    public static ReadOnlyMemory<byte> Mend(ReadOnlyMemory<byte> utf8)
    {
        if (!MayBeIn(utf8.Span))
        {
            return utf8;
        }

        // Latin-1 keeps every byte as it is, so text that is not UTF-8 is still refused as that.
        return Encoding.Latin1.GetBytes(Mend(Encoding.Latin1.GetString(utf8.Span)));
    }

    public static bool MayBeIn(ReadOnlySpan<byte> utf8) => utf8.IndexOf("NaN"u8) >= 0 || utf8.IndexOf("Infinity"u8) >= 0;

    /// <summary>For a reader that only finds where values end: every byte keeps its place, though strings may change.</summary>
    public static byte[] Blank(ReadOnlySpan<byte> utf8) =>
        Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(utf8).Replace("NaN", "0  ").Replace("Infinity", "0       "));

    /// <summary>Strings and comments are matched, to their end or the text's, so that what is in them is passed over.</summary>
    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|//[^\r\n]*|/\*(?>[^*]+|\*(?!/))*|(?<![\w+.-])(?:NaN|-?Infinity)(?!\w)
        """)]
    private static partial Regex Token();
}
