using System.Globalization;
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
            var subject = new Property(property.Name);
            var kind = queryables.KindOf(subject);
            conditions.AddRange(property.Value.Members(Field).Select(test => Widen(Condition(subject, test), kind)));
        }

        return new Operation("and", conditions);
    }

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

    /// <summary>
    /// Adds what other servers have taught clients to expect: <c>in</c> looks inside a property that is an array, and a number
    /// may come as text, which is how pystac-client sends it. A property of no declared type gets both meanings.
    /// </summary>
    private static Operation Widen(Operation test, ValueKind kind)
    {
        (Operation? other, ValueKind suits) = test switch
        {
            { Name: "in" } => (new Operation("a_overlaps", test.Children), ValueKind.Array),
            { Name: not "like", Children: [var property, TextLiteral text] }
                when double.TryParse(text.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    && double.IsFinite(number)
                => (new Operation(test.Name, property, new NumberLiteral(number)), ValueKind.Number),
            _ => (null, ValueKind.Any),
        };
        return other is null ? test
            : kind == ValueKind.Any ? new Operation("or", test, other)
            : kind == suits ? other
            : test;
    }

    private static Expression Value(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object or JsonValueKind.Null => throw json.IsNot("text, a number, true or false", Field),
        JsonValueKind.Array => new ArrayExpression([.. json.Items(Field).Select(Value)]),
        _ => Cql2Json.Parse(json),
    };

    private static string Escape(JsonElement json) =>
        json.Text(Field).Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_");
}
