using Catalog.Domain.Text;

namespace Catalog.Domain.Search.Cql2;

/// <summary>Refuses a filter that cannot be applied as written, so that compiling one that passed cannot fail.</summary>
internal sealed class FilterChecker
{
    private readonly Queryables _queryables;
    private readonly string _field;
    private int _terms;
    private int _vertices;

    private FilterChecker(Queryables queryables, string field) => (_queryables, _field) = (queryables, field);

    /// <param name="field">The parameter that errors name.</param>
    public static Expression Check(Expression filter, Queryables queryables, string field)
    {
        new FilterChecker(queryables, field).Require(filter, ValueKind.Boolean, "A filter");
        return filter;
    }

    private void Require(Expression value, ValueKind wanted, string user)
    {
        var kind = Visit(value);
        if (wanted == ValueKind.Time && value is TextLiteral text)
        {
            TimeRange.ParseMoment(text.Value, _field);
        }
        else if (kind != wanted && kind != ValueKind.Any && (wanted, kind) != (ValueKind.Interval, ValueKind.Time))
        {
            throw Refuse($"{user} needs {Describe(wanted)}, but {Show(value)} is {Describe(kind)}.");
        }
    }

    private ValueKind Visit(Expression expression)
    {
        if (++_terms > SearchLimits.FilterTerms)
        {
            throw Refuse($"The filter has more than {SearchLimits.FilterTerms} terms.");
        }

        switch (expression)
        {
            case Property property:
                _queryables.Check(property, _field);
                break;
            case TextLiteral text:
                JsonInput.CheckText(text.Value, _field);
                break;
            case NumberLiteral number when !double.IsFinite(number.Value):
                throw Refuse($"The number {ErrorHints.Shorten(number.Digits)} is too large.");
            case GeometryLiteral geometry when (_vertices += geometry.Value.NumPoints) > SearchLimits.Vertices:
                throw Refuse($"The filter's geometries have more than {SearchLimits.Vertices} vertices.");
            case Interval interval:
                CheckInterval(interval);
                break;
            case ArrayExpression array when array.Children.Any(item => Visit(item) is ValueKind.Geometry or ValueKind.Interval):
                throw Refuse("An array cannot hold a geometry or an interval.");
            case Operation operation:
                CheckOperation(operation);
                break;
        }

        return _queryables.KindOf(expression);
    }

    private void CheckInterval(Interval interval)
    {
        Require(interval.Start, ValueKind.Time, "INTERVAL");
        Require(interval.End, ValueKind.Time, "INTERVAL");
        if (interval is { Start: TimeLiteral start, End: TimeLiteral end } && start.Range.From > end.Range.To)
        {
            throw Refuse($"{interval} ends before it starts.");
        }
    }

    private void CheckOperation(Operation operation)
    {
        if (!Signature.All.TryGetValue(operation.Name, out var signature))
        {
            string hint = ErrorHints.Suggest(operation.Name, Signature.All.Keys);
            throw Refuse($"Unknown operator or function {Quoting.Quote(operation.Spelling)}. {hint}");
        }

        var operands = operation.Children;
        if (signature.Arity is { } arity ? operands.Count != arity : operands.Count == 0)
        {
            throw Refuse($"'{operation.Spelling}' takes {signature.Arity ?? 2} operand(s), but has {operands.Count}.");
        }

        if (signature.Operand != ValueKind.Any)
        {
            foreach (var operand in operands)
            {
                Require(operand, signature.Operand, $"'{operation.Spelling}'");
            }
        }

        switch (operation.Name)
        {
            case "isnull":
                Visit(operands[0]);
                break;
            case "like" when operands[1] is TextLiteral { Value: var like } && (like.Length - like.TrimEnd('\\').Length) % 2 == 1:
                throw Refuse("A LIKE pattern cannot end with a lone backslash.");
            case "in" or "between":
                CheckMembership(operation);
                break;
            case var _ when signature.Operand == ValueKind.Any:
                CheckComparable(operands[0], operands[1]);
                break;
        }
    }

    private void CheckMembership(Operation operation)
    {
        var value = operation.Children[0];
        var others = operation switch
        {
            { Name: "between" } => operation.Children.Skip(1),
            { Children: [_, ArrayExpression list] } => list.Children,
            _ => throw Refuse($"'in' needs a list, but {Show(operation.Children[1])} is not one."),
        };

        // The value is counted once for each of the others, since that is how often the database evaluates it.
        Visit(value);
        foreach (var other in others)
        {
            CheckComparable(value, other);
        }
    }

    private void CheckComparable(Expression left, Expression right)
    {
        var kind = _queryables.CommonKind(left, right);
        if (kind is ValueKind.Geometry or ValueKind.Array or ValueKind.Interval)
        {
            string instead =
                kind switch { ValueKind.Geometry => "S_INTERSECTS", ValueKind.Array => "A_CONTAINS", _ => "T_DURING" };
            throw Refuse(
                $"{Show(left)} cannot be compared with {Show(right)}: {Describe(kind)} needs a function such as {instead}.");
        }

        Require(left, kind, $"A comparison with {Show(right)}");
        Require(right, kind, $"A comparison with {Show(left)}");
    }

    private InputException Refuse(string message) => new(_field, message);

    private static string Show(Expression value) =>
        value is Operation operation ? $"{ErrorHints.Shorten(operation.Spelling)}(...)" : ErrorHints.Shorten(value.ToString()!);

    private static string Describe(ValueKind kind) => kind switch
    {
        ValueKind.Text => "text",
        ValueKind.Number => "a number",
        ValueKind.Boolean => "a condition",
        ValueKind.Time => "a time",
        ValueKind.Interval => "a time or an interval",
        ValueKind.Geometry => "a geometry",
        _ => "an array",
    };
}
