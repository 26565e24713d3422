using System.Text.Json;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Domain.Search;

internal sealed record SortKey(Property Property, bool Descending)
{
    private const string Field = "sortby";

    internal static SortKey[] ReadAll(JsonElement json, Queryables queryables)
    {
        SortKey[] keys = [.. json.Items(Field).Select(key => Read(key, queryables))];
        return keys.Length <= SearchLimits.SortKeys
            ? keys
            : throw new InputException(Field, $"sortby has more than {SearchLimits.SortKeys} fields.");
    }

    private static SortKey Read(JsonElement json, Queryables queryables)
    {
        json.RequireOnly(["field", "direction"], Field);
        var property = new Property(json.Member("field")?.Text(Field) ?? throw json.IsNot("a field", Field));
        queryables.Check(property, Field);
        if (queryables.KindOf(property) is ValueKind.Geometry or ValueKind.Array)
        {
            throw new InputException(Field, $"{property} has no order to sort by.");
        }

        return json.Member("direction")?.Text(Field).ToLowerInvariant() switch
        {
            null or "asc" => new SortKey(property, Descending: false),
            "desc" => new SortKey(property, Descending: true),
            _ => throw json.IsNot("the direction asc or desc", Field),
        };
    }
}
