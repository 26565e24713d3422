using System.Diagnostics;
using Catalog.Domain.Geo;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// Compiles a checked filter to a SQL condition. CQL2 and SQL share their three-valued logic, so a test of a missing value is
/// unknown, and stays unknown under NOT. Operator names reach the SQL only because the checker has found them in its table.
/// </summary>
internal sealed class FilterSql(SearchTable table, SearchSession session)
{
    private readonly ValueSql _values = new(table, session);

    /// <summary>The conditions that every kind of search has, apart from its period and filter.</summary>
    public IEnumerable<string> IdsAndArea(CatalogSearch search)
    {
        if (search.Ids.Count > 0)
        {
            yield return session.IsAnyOf(table.Columns["id"], search.Ids);
        }

        if (search.Area is not null)
        {
            yield return Intersects(table.Geometry, search.Area);
        }
    }

    public string Condition(Expression condition) => condition switch
    {
        BooleanLiteral literal => literal.Value ? "true" : "false",
        Property property => _values.Boolean(property),
        Operation operation => $"({Apply(operation.Name, operation.Children)})",
        _ => throw new UnreachableException(),
    };

    private string Apply(string name, IReadOnlyList<Expression> operands) => (name, operands) switch
    {
        ("and" or "or", _) => string.Join($" {name} ", operands.Select(Condition)),
        ("not", [var condition]) => $"not {Condition(condition)}",
        ("isnull", [var value]) => IsNull(value),
        ("like", [var text, var pattern]) => $"{Ordinal(text)} like {Ordinal(pattern)}",
        ("between", [var value, var least, var greatest]) =>
            $"{Compare(">=", value, least)} and {Compare("<=", value, greatest)}",
        ("in", [var value, var list]) => In(value, list.Children),
        ("s_intersects", [Property property, GeometryLiteral area]) => Intersects(_values.Geometry(property), area.Value),
        (['s', '_', .. var relation], [var a, var b]) => $"ST_{relation}({_values.Geometry(a)}, {_values.Geometry(b)})",
        ("t_equals", [not Interval and var a, not Interval and var b]) when IsDate(a) || IsDate(b) => Compare("=", a, b),
        (['t', '_', .. var relation], [var a, var b]) => Temporal(relation, _values.Span(a), _values.Span(b)),
        (['a', '_', .. var relation], [var a, var b]) => Sets(relation, _values.Array(a), _values.Array(b)),
        (_, [var a, var b]) => Compare(name, a, b),
        _ => throw new UnreachableException(),
    };

    private string Compare(string comparison, Expression a, Expression b) =>
        $"({Compare(comparison, a, b, table.Queryables.CommonKind(a, b))})";

    private string Compare(string comparison, Expression a, Expression b, ValueKind kind) => kind switch
    {
        ValueKind.Text when comparison is "=" && b is TextLiteral => $"{_values.Text(a)} = {_values.Text(b)}",
        ValueKind.Text => $"{Ordinal(a)} {comparison} {Ordinal(b)}",
        ValueKind.Number when _values.IsFloat(a) || _values.IsFloat(b) => $"{_values.Float(a)} {comparison} {_values.Float(b)}",
        ValueKind.Number => $"{_values.Numeric(a)} {comparison} {_values.Numeric(b)}",
        ValueKind.Boolean => $"{Condition(a)} {comparison} {Condition(b)}",
        ValueKind.Time => CompareTimes(comparison, _values.Span(a), _values.Span(b)),
        _ => $"coalesce({Compare(comparison, a, b, ValueKind.Number)}, {Compare(comparison, a, b, ValueKind.Time)}, "
            + $"{Compare(comparison, a, b, ValueKind.Text)}, {Compare(comparison, a, b, ValueKind.Boolean)})",
    };

    /// <summary>
    /// Text is ordered by code point, whatever the database's locale. Equality needs no collation, and keeps the index's.
    /// </summary>
    private string Ordinal(Expression text) => $"{_values.Text(text)} collate \"C\"";

    private string In(Expression value, IReadOnlyList<Expression> list)
    {
        if (list.All(item => item is TextLiteral) && list.Count > 0 && table.Queryables.KindOf(value) != ValueKind.Time)
        {
            return session.IsAnyOf(_values.Text(value), [.. list.Select(item => ((TextLiteral)item).Value)]);
        }

        if (list.All(item => item is NumberLiteral) && list.Count > 0)
        {
            NumberLiteral[] numbers = [.. list.Cast<NumberLiteral>()];
            return _values.IsFloat(value)
                ? $"{_values.Float(value)} = any({session.Bind(Array.ConvertAll(numbers, n => n.Value))})"
                : $"{_values.Numeric(value)} = any({session.Bind(Array.ConvertAll(numbers, n => n.Digits))}::numeric[])";
        }

        return string.Join(" or ", list.Select(item => Compare("=", value, item)).DefaultIfEmpty("false"));
    }

    private string IsNull(Expression value) => (value, table.Queryables.KindOf(value)) switch
    {
        (Property property, _) => $"{_values.Presence(property)} is null",
        (_, ValueKind.Text) => $"{_values.Text(value)} is null",
        (_, ValueKind.Number) => $"{_values.Numeric(value)} is null",
        (_, ValueKind.Boolean) => $"{Condition(value)} is null",
        (Interval interval, _) => $"{IsNull(interval.Start)} or {IsNull(interval.End)}",
        _ => "false",
    };

    /// <summary>
    /// An area across 180° is searched a side at a time, because the box around both sides spans the whole index.
    /// </summary>
    private string Intersects(string geometry, Geometry area)
    {
        IEnumerable<Geometry> sides = area is GeometryCollection { EnvelopeInternal.Width: > 180 }
            ? Footprints.Parts(area).GroupBy(part => part.EnvelopeInternal.MinX < 0).Select(GeoJson.Factory.BuildGeometry)
            : [area];
        return $"({string.Join(" or ", sides.Select(side => $"ST_Intersects({geometry}, {session.BindGeometry(side)})"))})";
    }

    private static bool IsDate(Expression value) => value is TimeLiteral { IsDate: true };

    /// <summary>A date equals every time in it, and a scene with a span equals every time in that.</summary>
    private static string CompareTimes(string comparison, SqlSpan a, SqlSpan b) => comparison switch
    {
        "<" => Temporal("before", a, b),
        ">" => Temporal("after", a, b),
        "=" => Temporal("intersects", a, b),
        "<>" => Temporal("disjoint", a, b),
        "<=" => $"{a.Start} <= {b.End}",
        _ => $"{a.End} >= {b.Start}",
    };

    /// <summary>Allen's relations between intervals.</summary>
    private static string Temporal(string relation, SqlSpan a, SqlSpan b) => relation switch
    {
        "before" => $"{a.End} < {b.Start}",
        "meets" => $"{a.End} = {b.Start}",
        "overlaps" => $"{a.Start} < {b.Start} and {a.End} > {b.Start} and {a.End} < {b.End}",
        "starts" => $"{a.Start} = {b.Start} and {a.End} < {b.End}",
        "during" => $"{a.Start} > {b.Start} and {a.End} < {b.End}",
        "finishes" => $"{a.Start} > {b.Start} and {a.End} = {b.End}",
        "equals" => $"{a.Start} = {b.Start} and {a.End} = {b.End}",
        "intersects" => $"{a.Start} <= {b.End} and {a.End} >= {b.Start}",
        "disjoint" => $"{a.End} < {b.Start} or {a.Start} > {b.End}",
        "after" => Temporal("before", b, a),
        "metby" => Temporal("meets", b, a),
        "overlappedby" => Temporal("overlaps", b, a),
        "startedby" => Temporal("starts", b, a),
        "contains" => Temporal("during", b, a),
        "finishedby" => Temporal("finishes", b, a),
        _ => throw new UnreachableException(),
    };

    /// <summary>CQL2 treats arrays as sets. Each operand is named once, so that nested arrays cannot multiply the SQL.</summary>
    private static string Sets(string relation, string a, string b) => relation switch
    {
        "contains" => $"{a} @> {b}",
        "containedby" => $"{b} @> {a}",
        "equals" => $"select a @> b and b @> a from (select {a} a, {b} b offset 0) sets",
        _ => "select case when a is not null and b is not null "
            + "then exists(select jsonb_array_elements(a) intersect select jsonb_array_elements(b)) end "
            + $"from (select {a} a, {b} b offset 0) sets",
    };
}
