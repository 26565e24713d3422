using System.Globalization;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Search.Cql2;

/// <summary>
/// A node of a filter, whichever way it was written: CQL2 text, CQL2 JSON, <c>query</c> or a parameter such as <c>p_max</c>.
/// Two expressions that print alike mean the same.
/// </summary>
internal abstract class Expression
{
    private readonly int _depth;

    /// <summary>
    /// Depth is checked here so that no parser can build a tree that would overflow the stack of what walks it.
    /// </summary>
    private protected Expression(params IReadOnlyList<Expression> children)
    {
        Children = children;
        _depth = children.Count == 0 ? 0 : 1 + children.Max(child => child._depth);
        if (_depth > SearchLimits.FilterDepth)
        {
            throw TooDeep();
        }
    }

    public IReadOnlyList<Expression> Children { get; }

    /// <summary>This node and all below it.</summary>
    public IEnumerable<Expression> Walk() => Children.SelectMany(child => child.Walk()).Prepend(this);

    /// <summary>The conditions that must all hold for this one to hold.</summary>
    public IEnumerable<Expression> Conjuncts() =>
        this is Operation { Name: "and" } ? Children.SelectMany(child => child.Conjuncts()) : [this];

    internal static InputException TooDeep() =>
        new("filter", $"The filter is nested more than {SearchLimits.FilterDepth} levels deep.");
}

/// <summary>An operator or function, under its CQL2 JSON name in lower case.</summary>
internal sealed class Operation(string name, params IReadOnlyList<Expression> arguments) : Expression(arguments)
{
    public string Name { get; } = name.ToLowerInvariant();

    /// <summary>The name as its sender wrote it, for error messages.</summary>
    internal string Spelling { get; } = name;

    public override string ToString() => $"{Name}({string.Join(", ", Children)})";
}

internal sealed class Property(string name) : Expression
{
    /// <summary>Clients write a property with or without <c>properties.</c> in front; this is without.</summary>
    public string Name { get; } = name.StartsWith("properties.", StringComparison.Ordinal) ? name["properties.".Length..] : name;

    public override string ToString() => Name;
}

internal sealed class TextLiteral(string value) : Expression
{
    public string Value { get; } = value;

    public override string ToString() => $"'{Value}'";
}

/// <param name="digits">The number as written, which stays exact where a double would round it.</param>
internal sealed class NumberLiteral(string digits) : Expression
{
    public NumberLiteral(double value)
        : this(value.ToString(CultureInfo.InvariantCulture))
    {
    }

    public string Digits { get; } = digits;

    public double Value { get; } = double.Parse(digits, CultureInfo.InvariantCulture);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}

internal sealed class BooleanLiteral(bool value) : Expression
{
    public bool Value { get; } = value;

    public override string ToString() => Value ? "true" : "false";
}

/// <summary>A timestamp, a date (its whole UTC day), or the open end of an interval.</summary>
internal sealed class TimeLiteral(TimeRange range) : Expression
{
    public TimeRange Range { get; } = range;

    public bool IsDate => Range.From != Range.To;

    public static TimeLiteral Parse(string text) => new(TimeRange.ParseMoment(text, "filter"));

    public override string ToString() =>
        Range.From?.ToString(IsDate ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture) ?? "..";
}

internal sealed class Interval(Expression start, Expression end) : Expression(Bound(start), Bound(end))
{
    public Expression Start => Children[0];

    public Expression End => Children[1];

    public override string ToString() => $"interval({Start}, {End})";

    private static Expression Bound(Expression bound) => bound switch
    {
        TextLiteral { Value: ".." } => new TimeLiteral(default),
        TextLiteral text => TimeLiteral.Parse(text.Value),
        _ => bound,
    };
}

/// <param name="value">A valid geometry, cut at 180°.</param>
internal sealed class GeometryLiteral(Geometry value) : Expression
{
    public Geometry Value { get; } = value;

    public override string ToString() => Value.AsText();
}

internal sealed class ArrayExpression(IReadOnlyList<Expression> items) : Expression(items)
{
    public override string ToString() => $"[{string.Join(", ", Children)}]";
}
