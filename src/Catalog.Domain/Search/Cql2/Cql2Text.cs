using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Parlot;
using Parlot.Fluent;
using static Catalog.Domain.Search.Cql2.Cql2Tokens;

namespace Catalog.Domain.Search.Cql2;

/// <summary>
/// Reads the text encoding of OGC CQL2 1.0. The standard's grammar needs unbounded look-ahead to tell a condition in
/// brackets from a sum or a list. This one reads all three alike, and <see cref="FilterChecker"/> sorts out the types.
/// </summary>
internal static class Cql2Text
{
    private const string Field = "filter";

    private static readonly Parser<Expression> Grammar = BuildGrammar();

    public static Expression Parse(string text)
    {
        var context = new ParseContext(new Scanner(text), maxRecursionDepth: SearchLimits.FilterDepth + 1);
        if (Grammar.TryParse(context, out var expression, out var error))
        {
            return expression!;
        }

        if (error?.Message?.Contains("recursion", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw Expression.TooDeep();
        }

        int offset = Math.Min(error?.Position.Offset ?? 0, text.Length);
        string rest = text[offset..].Trim();
        string place = rest.Length == 0 ? "at its end" : $"at character {offset + 1}, before {Quoting.Quote(rest)}";
        throw new InputException(
            Field, $"The filter is not valid CQL2 text: {error?.Message ?? "expected a condition"} {place}.");
    }

    private static Parser<Expression> BuildGrammar()
    {
        var expression = Deferred<Expression>();
        var list = Terms.Char('(')
            .SkipAnd(Separated(Terms.Char(','), expression).Else([]))
            .AndSkip(Terms.Char(')').ElseError("expected ')'"));

        var named = Name.And(list.Optional()).Then(x => x.Item2.HasValue ? Call(x.Item1, x.Item2.Value) : Word(x.Item1));
        var bracketed = list.Then(items => items.Count == 1 ? items[0] : new ArrayExpression(items));
        var operand = OneOf(QuotedText, Number, QuotedName, Wkt, bracketed, named);

        var signed = operand.Unary((Terms.Char('-'), Negate), (Terms.Char('+'), value => value));
        var power = Chain(signed, Terms.Text("^"));
        var product = Chain(power, OneOf(Terms.Text("*"), Terms.Text("/"), Terms.Text("%"), Keyword("div")));
        var sum = Chain(product, OneOf(Terms.Text("+"), Terms.Text("-")));

        var predicate = sum.And(PredicateTail(sum, list).Optional())
            .Then(x => x.Item2.HasValue ? x.Item2.Value(x.Item1) : x.Item1);
        var negation = predicate.Unary((Keyword("not"), Negation));
        expression.Parser = Junction(Junction(negation, "and"), "or");

        return expression.AndSkip(End.ElseError("expected an operator, AND or OR"));
    }

    /// <summary>What may follow a value to make it a condition, as a function of that value.</summary>
    private static Parser<Func<Expression, Expression>> PredicateTail(
        Parser<Expression> sum, Parser<IReadOnlyList<Expression>> list)
    {
        var value = sum.ElseError("expected a value");
        var comparison = OneOf(
            Terms.Text("<="), Terms.Text(">="), Terms.Text("<>"), Terms.Text("!=").Then("<>"),
            Terms.Text("<"), Terms.Text(">"), Terms.Text("="));
        var negatable = OneOf(
            Keyword("like").SkipAnd(value).Then(pattern => Tail("like", pattern)),
            Keyword("in").SkipAnd(list.ElseError("expected a list")).Then(items => Tail("in", new ArrayExpression(items))),
            Keyword("between").SkipAnd(value).AndSkip(Keyword("and").ElseError("expected AND")).And(value)
                .Then(bounds => Tail("between", bounds.Item1, bounds.Item2)));
        var isNull = Keyword("null").ElseError("expected NULL").Then(Tail("isnull"));

        return OneOf(
            comparison.And(value).Then(x => Tail(x.Item1, x.Item2)),
            negatable,
            Keyword("not").SkipAnd(negatable.ElseError("expected LIKE, IN or BETWEEN")).Then(Negated),
            Keyword("is").SkipAnd(OneOf(Keyword("not").SkipAnd(isNull).Then(Negated), isNull)));
    }

    private static Func<Expression, Expression> Tail(string name, params Expression[] rest) =>
        first => new Operation(name, [first, .. rest]);

    private static Func<Expression, Expression> Negated(Func<Expression, Expression> tail) => first => Negation(tail(first));

    private static Operation Negation(Expression condition) => new Operation("not", condition);

    private static Expression Negate(Expression value) => value is NumberLiteral number
        ? new NumberLiteral(number.Digits.StartsWith('-') ? number.Digits[1..] : "-" + number.Digits)
        : new Operation("*", new NumberLiteral(-1), value);

    private static Parser<Expression> Chain(Parser<Expression> operand, Parser<string> symbol) =>
        operand.And(ZeroOrMany(symbol.And(operand.ElseError("expected a value"))))
            .Then(x => x.Item2.Aggregate(x.Item1, (left, next) => new Operation(next.Item1, left, next.Item2)));

    private static Parser<Expression> Junction(Parser<Expression> operand, string name) =>
        operand.And(ZeroOrMany(Keyword(name).SkipAnd(operand.ElseError("expected a condition"))))
            .Then(x => x.Item2.Count == 0 ? x.Item1 : new Operation(name, [x.Item1, .. x.Item2]));

    private static Expression Word(string word) => word.ToUpperInvariant() switch
    {
        "TRUE" => new BooleanLiteral(true),
        "FALSE" => new BooleanLiteral(false),
        "NULL" => throw new InputException(Field, "NULL is not a value in a filter. Test for it with IS NULL."),
        _ => new Property(word),
    };

    private static Expression Call(string name, IReadOnlyList<Expression> arguments) =>
        (name.ToUpperInvariant(), arguments) switch
        {
            ("DATE" or "TIMESTAMP", [TextLiteral text]) => TimeLiteral.Parse(text.Value),
            ("INTERVAL", [var start, var end]) => new Interval(start, end),
            ("BBOX", _) when arguments.All(argument => argument is NumberLiteral) =>
                new GeometryLiteral(Footprints.FromBbox([.. arguments.Select(number => ((NumberLiteral)number).Value)], Field)),
            ("DATE" or "TIMESTAMP" or "INTERVAL" or "BBOX", _) => throw new InputException(
                Field, $"{name} is written as in DATE('2024-05-01'), INTERVAL('2024-05-01', '..') or BBOX(14, 45, 15, 46)."),
            (['A', '_', ..], _) => new Operation(name, [.. arguments.Select(AsArray)]),
            _ => new Operation(name, arguments),
        };

    /// <summary>A list of one item looks like a value in brackets, and only its place shows which it is.</summary>
    private static Expression AsArray(Expression argument) =>
        argument is ArrayExpression or Property ? argument : new ArrayExpression([argument]);
}
