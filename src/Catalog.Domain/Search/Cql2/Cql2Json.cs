using System.Text.Json;
using Catalog.Domain.Geo;

namespace Catalog.Domain.Search.Cql2;

/// <summary>
/// Reads the JSON encoding of OGC CQL2 1.0. Whether the result makes sense is for <see cref="FilterChecker"/> to say.
/// </summary>
internal static class Cql2Json
{
    private const string Field = "filter";

    public static Expression Parse(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.String => new TextLiteral(json.Text(Field)),
        JsonValueKind.Number => new NumberLiteral(json.GetRawText()),
        JsonValueKind.True or JsonValueKind.False => new BooleanLiteral(json.GetBoolean()),
        JsonValueKind.Array => new ArrayExpression(ParseEach(json)),
        JsonValueKind.Object => ParseObject(json),
        _ => throw new InputException(Field, "null is not a value in a filter. Test for it with the isNull operator."),
    };

    private static Expression[] ParseEach(JsonElement array) => [.. array.EnumerateArray().Select(Parse)];

    private static Expression ParseObject(JsonElement json)
    {
        int members = json.GetPropertyCount();
        if (members == 2 && json.TryGetProperty("op", out var name) && json.TryGetProperty("args", out var arguments))
        {
            return ParseOperation(name.Text(Field), arguments);
        }

        if (json.TryGetProperty("type", out _))
        {
            return new GeometryLiteral(SearchArea.FromGeoJson(json, Field));
        }

        return (members == 1 ? ParseTagged(json.EnumerateObject().First()) : null) ?? throw new InputException(
            Field,
            $"{ErrorHints.Shorten(json.GetRawText())} is not CQL2 JSON. An object holds op and args, a GeoJSON geometry, "
            + "or one of property, date, timestamp, interval (with two ends) and bbox.");
    }

    private static Expression? ParseTagged(JsonProperty member) => member.Name switch
    {
        "property" => new Property(member.Value.Text(Field)),
        "date" or "timestamp" => TimeLiteral.Parse(member.Value.Text(Field)),
        "interval" when Parse(member.Value) is ArrayExpression { Children: [var start, var end] } => new Interval(start, end),
        "bbox" => new GeometryLiteral(Footprints.FromBbox(member.Value.Numbers(Field), Field)),
        _ => null,
    };

    private static Operation ParseOperation(string name, JsonElement json)
    {
        // Clients written against drafts of CQL2 send isNull's operand bare, and the two bounds of between as one array.
        Expression[] arguments = json.ValueKind == JsonValueKind.Array ? ParseEach(json) : [Parse(json)];
        return name == "between" && arguments is [var value, ArrayExpression bounds]
            ? new Operation(name, [value, .. bounds.Children])
            : new Operation(name, arguments);
    }
}
