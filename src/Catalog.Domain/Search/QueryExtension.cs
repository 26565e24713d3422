using System.Text.Json;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>
/// Turns STAC's older <c>query</c> parameter, such as <c>{"eo:cloud_cover": {"lt": 10}}</c>, into CQL2 conditions.
/// </summary>
internal static class QueryExtension
{
    private const string Field = "query";

    private static readonly string[] Operators =
        ["eq", "neq", "lt", "lte", "gt", "gte", "in", "startsWith", "endsWith", "contains"];

    public static Expression Parse(JsonElement json, Queryables queryables)
    {
        List<Expression> conditions = [new BooleanLiteral(true)];
        foreach (var property in json.Members(Field))
        {
            var subject = Subject(property.Name);
            var kind = queryables.KindOf(subject);

            // pystac-client cuts "gsd < 10" at the operator, and sends the spaces with the name and the value.
            bool isSpaced = property.Name.EndsWith(' ');
            foreach (var test in property.Value.Members(Field).Select(test => Condition(subject, test)))
            {
                conditions.Add(test.Children is [_, TextLiteral text] && test.Name is not ("like" or "in")
                    ? QueryText.Compare(test.Name, subject, kind, isSpaced ? text.Value.Trim() : text.Value)
                    : Widen(test, kind));
            }
        }

        return new Operation("and", conditions);
    }

    /// <summary>pystac-client knows no "!=", and sends "gsd!=10" as a property "gsd!" that equals 10.</summary>
    private static Property Subject(string name) => name.EndsWith('!')
        ? throw new InputException(Field, $"{Quoting.Quote(name)} in query is not a property. For 'not equal' write <>, not !=.")
        : new Property(name.Trim());

    private static Operation Condition(Property property, JsonProperty test) => (test.Name, test.Value.ValueKind) switch
    {
        ("eq", JsonValueKind.Null) => new("isnull", property),
        ("neq" or "ne", JsonValueKind.Null) => new("not", new Operation("isnull", property)),
        ("eq", JsonValueKind.Array) => new("a_equals", property, Value(test.Value)),
        ("eq", _) => new("=", property, Value(test.Value)),
        ("neq" or "ne", _) => new("<>", property, Value(test.Value)),
        ("lt", _) => new("<", property, Value(test.Value)),
        ("lte", _) => new("<=", property, Value(test.Value)),
        ("gt", _) => new(">", property, Value(test.Value)),
        ("gte", _) => new(">=", property, Value(test.Value)),
        ("in", _) => new("in", property, Value(test.Value)),
        ("startsWith", _) => new("like", property, new TextLiteral($"{Escape(test.Value)}%")),
        ("endsWith", _) => new("like", property, new TextLiteral($"%{Escape(test.Value)}")),
        ("contains", _) => new("like", property, new TextLiteral($"%{Escape(test.Value)}%")),
        _ => throw new InputException(
            Field, $"Unknown query operator {Quoting.Quote(test.Name)}. {ErrorHints.Suggest(test.Name, Operators)}"),
    };

    /// <summary>Other servers have taught clients to expect that <c>in</c> looks inside a property that is an array.</summary>
    private static Operation Widen(Operation test, ValueKind kind) => (test.Name, kind) switch
    {
        ("in", ValueKind.Array) => new("a_overlaps", test.Children),
        ("in", ValueKind.Any) => new("or", test, new Operation("a_overlaps", test.Children)),
        _ => test,
    };

    private static Expression Value(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object or JsonValueKind.Null => throw json.IsNot("text, a number, true or false", Field),
        JsonValueKind.Array => new ArrayExpression([.. json.Items(Field).Select(Value)]),
        _ => Cql2Json.Parse(json),
    };

    private static string Escape(JsonElement json) =>
        json.Text(Field).Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_");
}
