using System.Globalization;
using System.Text.Json;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>Turns STAC's older <c>query</c> parameter, such as <c>{"eo:cloud_cover": {"lt": 10}}</c>, into CQL2 conditions.</summary>
internal static class QueryExtension
{
    private const string Field = "query";

    private static readonly string[] Operators = ["eq", "neq", "lt", "lte", "gt", "gte", "in", "startsWith", "endsWith", "contains"];

    public static Expression Parse(JsonElement json, Queryables queryables)
    {
        List<Expression> conditions = [new BooleanLiteral(true)];
        foreach (var property in json.Members(Field))
        {
            var subject = new Property(property.Name);
            var tests = property.Value.Members(Field).Select(test => Condition(subject, test));
            conditions.AddRange(tests.Select(test => WithNumbersInText(test, queryables.KindOf(subject))));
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
            Field, $"Unknown query operator {Quoting.Quote(test.Name)}. {Wording.Suggest(test.Name, Operators)}"),
    };

    /// <summary>pystac-client sends <c>eo:cloud_cover&lt;10</c> with the text "10". Where the type is not known, it may mean either.</summary>
    private static Operation WithNumbersInText(Operation test, ValueKind kind)
    {
        if (kind is not (ValueKind.Number or ValueKind.Any)
            || test is not { Name: not "like", Children: [var property, TextLiteral text] }
            || !double.TryParse(text.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            || !double.IsFinite(number))
        {
            return test;
        }

        var numeric = new Operation(test.Name, property, new NumberLiteral(number));
        return kind == ValueKind.Number ? numeric : new Operation("or", numeric, test);
    }

    private static Expression Value(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object or JsonValueKind.Null => throw json.IsNot("text, a number, true or false", Field),
        JsonValueKind.Array => new ArrayExpression([.. json.Items(Field).Select(Value)]),
        _ => Cql2Json.Parse(json),
    };

    private static string Escape(JsonElement json) => json.Text(Field).Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_");
}
