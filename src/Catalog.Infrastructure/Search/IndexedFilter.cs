using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// Restates the tests of indexed properties on what their indexes hold, which are the properties' sort terms. Numbers need no
/// help. A restated test may be false where the original is unknown, so this stays out of anything under NOT.
/// </summary>
internal sealed class IndexedFilter(SearchTable table, SearchSession session)
{
    private readonly FilterSql _filter = new(table, session);
    private readonly ValueSql _values = new(table, session);

    public string Condition(Expression condition) => condition switch
    {
        Operation { Name: "and" or "or" } both => $"({string.Join($" {both.Name} ", both.Children.Select(Condition))})",
        Operation { Name: "between", Children: [Property property, var least, var greatest] } when IsIndexed(property) =>
            $"({Condition(new Operation(">=", property, least))} and {Condition(new Operation("<=", property, greatest))})",
        Operation { Children: [Property property, var value] } test when IsIndexed(property) =>
            Restate(test, property, value) ?? _filter.Condition(test),
        _ => _filter.Condition(condition),
    };

    /// <summary>An index holds the start of each text, which settles any comparison with a shorter one.</summary>
    private static bool IsShort(Expression value) => value is TextLiteral { Value.Length: < SortTerm.SortedCharacters };

    private bool IsIndexed(Property property) => table.Indexed.Contains(property.Name);

    private string? Restate(Operation test, Property property, Expression value)
    {
        var kind = table.Queryables.KindOf(property);
        if (kind == ValueKind.Time)
        {
            return TimeBounds(test, property, value);
        }

        var comparison = (kind, test.Name, value) switch
        {
            (ValueKind.Number, _, _) => null,
            (_, "=" or "<" or "<=" or ">" or ">=", TextLiteral text) when IsShort(text) =>
                $"{test.Name} {session.Bind(text.Value)}",
            (_, "like", TextLiteral { Value: [.. var start, '%'] } pattern) when IsShort(pattern) && IsPlain(start) =>
                $"like {session.Bind(pattern.Value)}",
            (_, "in", { Children.Count: > 0 }) when value.Children.All(IsShort) =>
                session.IsAnyOf("", [.. value.Children.Select(item => ((TextLiteral)item).Value)]),
            (_, "=", BooleanLiteral flag) => $"= '{(flag.Value ? "true" : "false")}'",
            _ => null,
        };
        if (comparison is null)
        {
            return null;
        }

        // Said as what the type is not, since the planner takes any equality that it knows nothing of for a rare one.
        var otherTypes = value is BooleanLiteral ? "'string'" : "'boolean', 'array', 'object', 'number'";
        var indexed = SortTerm.Of(new SortKey(property, Descending: false), kind, _values).Last().Sql;
        return $"({indexed} {comparison} and jsonb_typeof({_values.Json(property)}) not in ({otherTypes}))";

        static bool IsPlain(string start) => !start.AsSpan().ContainsAny('%', '_', '\\');
    }

    /// <summary>The index holds when a value starts, and a date ends up to a day later.</summary>
    private string? TimeBounds(Operation test, Property property, Expression value)
    {
        var hasFloor = test.Name is "=" or ">" or ">=" or "t_after" or "t_during" or "t_intersects";
        var hasCeiling = test.Name is "=" or "<" or "<=" or "t_before" or "t_during" or "t_intersects";
        if (!(hasFloor || hasCeiling) || value.Walk().Any(node => node is Property))
        {
            return null;
        }

        var start = _values.Start(property);
        var span = _values.Span(value);
        string?[] conditions =
        [
            hasFloor ? $"{start} >= {span.Start} - interval '25 hours'" : null,
            hasCeiling ? $"{start} <= {span.End}" : null,
            _filter.Condition(test),
        ];
        return $"({string.Join(" and ", conditions.OfType<string>())})";
    }
}
