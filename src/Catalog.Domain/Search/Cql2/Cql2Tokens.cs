using System.Text.RegularExpressions;
using Catalog.Domain.Text;
using NetTopologySuite.IO;
using Parlot;
using Parlot.Fluent;

namespace Catalog.Domain.Search.Cql2;

/// <summary>The words and literals of CQL2 text.</summary>
internal static partial class Cql2Tokens
{
    private const int DeepestWkt = 8;

    public static Parser<string> Name { get; } = Token(NamePattern());

    public static Parser<string> End { get; } = Token(EndPattern());

    public static Parser<Expression> QuotedName { get; } =
        Token(QuotedNamePattern()).Then<Expression>(quoted => new Property(quoted[1..^1]));

    public static Parser<Expression> Number { get; } =
        Token(NumberPattern()).Then<Expression>(digits => new NumberLiteral(digits));

    public static Parser<Expression> QuotedText { get; } =
        Token(TextPattern()).Then<Expression>(quoted => new TextLiteral(EscapePattern().Replace(quoted[1..^1], Unescape)));

    public static Parser<Expression> Wkt { get; } = Token(WktPattern()).Then(ReadWkt);

    public static Parser<string> Keyword(string word) =>
        Name.When((_, name) => name.Equals(word, StringComparison.OrdinalIgnoreCase)).Then(word);

    private static RegexToken Token(Regex pattern) => new(pattern);

    /// <summary>Other backslashes stay, because LIKE gives them a meaning.</summary>
    private static string Unescape(Match escape) => escape.Value[1] switch
    {
        '\'' => "'",
        'a' => "\a",
        'b' => "\b",
        't' => "\t",
        'n' => "\n",
        'v' => "\v",
        'f' => "\f",
        'r' => "\r",
        _ => escape.Value,
    };

    private static Expression ReadWkt(string wkt)
    {
        int depth = 0;
        foreach (char character in wkt)
        {
            depth += character switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth > DeepestWkt)
            {
                throw new InputException("filter", $"A geometry in the filter is nested more than {DeepestWkt} levels deep.");
            }
        }

        try
        {
            // The binary form has no heights, and nor has the catalog.
            var flat = new WKBReader().Read(new WKTReader().Read(wkt).AsBinary());
            return new GeometryLiteral(SearchArea.FromGeometry(flat, "filter"));
        }
        catch (Exception error) when (error is NetTopologySuite.IO.ParseException or ArgumentException or FormatException)
        {
            throw new InputException(
                "filter",
                $"{Quoting.Quote(wkt)} is not a valid geometry. Write each position as two or three numbers, give a line two "
                + "positions or more, and end each ring where it began.",
                error);
        }
    }

    [GeneratedRegex(@"^[:_A-Za-z\u00C0-\uFFFD-[\s]][:_.0-9A-Za-z\u00C0-\uFFFD-[\s]]*")]
    private static partial Regex NamePattern();

    [GeneratedRegex(@"^\z")]
    private static partial Regex EndPattern();

    [GeneratedRegex("^\"[^\"]+\"")]
    private static partial Regex QuotedNamePattern();

    [GeneratedRegex(@"^(?>[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"^'(?>[^'\\]+|''|\\.)*'", RegexOptions.Singleline)]
    private static partial Regex TextPattern();

    [GeneratedRegex(@"''|\\.", RegexOptions.Singleline)]
    private static partial Regex EscapePattern();

    /// <summary>A geometry's tag, and all up to the bracket that closes its first.</summary>
    [GeneratedRegex(
        """
        ^(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) (?>\s*) (?:Z\s*)?
        \( (?>(?:[^()]+|(?<open>\()|(?<-open>\)))*) (?(open)(?!)) \)
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WktPattern();

    /// <summary>Skips white space, then reads what an anchored pattern matches.</summary>
    private sealed class RegexToken(Regex pattern) : Parser<string>
    {
        public override bool Parse(ParseContext context, ref ParseResult<string> result)
        {
            var cursor = context.Scanner.Cursor;
            var rest = cursor.Span.TrimStart();
            foreach (var match in pattern.EnumerateMatches(rest))
            {
                int start = cursor.Offset + cursor.Span.Length - rest.Length;
                result.Set(start, start + match.Length, rest[..match.Length].ToString());
                cursor.Advance(start + match.Length - cursor.Offset);
                return true;
            }

            return false;
        }
    }
}
