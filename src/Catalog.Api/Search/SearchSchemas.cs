using Catalog.Api.OpenApi;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Catalog.Infrastructure.Search;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Search;

/// <summary>
/// A search in the forms that STAC and CQL2 define. The looser spellings that we take from some clients are left out, so that a
/// generated client refuses more mistakes.
/// </summary>
internal static class SearchSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("SearchBody", BodyOf(SearchParameters.Scenes));
        components.Add("AggregateBody", BodyOf(SearchParameters.Aggregate));
        components.Add("SortKey", ObjectOf(new() { ["field"] = Text(), ["direction?"] = Choice("asc", "desc") }));
        components.Add("QueryTests", QueryTests());
        AddCql2(components);
        components.Add("ItemCollection", ObjectOf(new()
        {
            ["type"] = Choice("FeatureCollection"),
            ["numberMatched?"] = Whole("Always there with `count=true`."),
            ["numberReturned"] = Whole(),
            ["features"] = Results("Item"),
            ["links"] = ListOf(Ref("Link")),
        }));
        components.Record<CollectionList>().With(new() { ["collections"] = Results("Collection") });
        components.Add("Queryables", Queryables());
    }

    /// <summary>
    /// As STAC's own description does, this types results as whole. Otherwise every client would have to test for an id, for the
    /// sake of the few that ask to have it left out.
    /// </summary>
    public static OpenApiSchema Results(string schema) =>
        ListOf(Ref(schema), "With `fields`, they have only the members that it selects, and may lack required ones.");

    public static OpenApiSchema BodyOf(SearchParameters parameters)
    {
        var members = new Members();
        foreach (var parameter in parameters.All)
        {
            members[$"{parameter.Name}?"] = SchemaOf(parameter).Means(parameter.Description);
        }

        return ObjectOf(members);
    }

    /// <summary>A parameter's value in a body.</summary>
    public static OpenApiSchema SchemaOf(SearchParameter parameter) => parameter switch
    {
        { Name: "limit" } => new() { Type = JsonSchemaType.Integer, Minimum = "1" },
        { Name: "after" } => new() { Type = JsonSchemaType.Integer, Minimum = "0" },
        { Name: "field" } => ListOf(Whole()),
        { Name: "bbox" } => new() { Type = JsonSchemaType.Array, Items = Number(), MinItems = 4, MaxItems = 6 },
        { Name: "intersects" } => new() { AllOf = [Ref("Geometry")] },
        { Name: "query" } => MapOf(Ref("QueryTests")),
        { Name: "filter-lang" } => Choice("cql2-text", "cql2-json"),
        { Name: "aggregations" } => ListOf(Choice(Aggregation.Names)),
        { Name: "datetime_frequency_interval" } => Choice("day", "week", "month", "year"),
        { Name: CsvFormat.Parameter } => Choice("json", "csv"),
        { Form: ParameterForm.Text } => Text(),
        { Form: ParameterForm.Number } => Number(),
        { Form: ParameterForm.Flag } => Flag(),
        { Form: ParameterForm.TextList } => ListOf(Text()),
        { Form: ParameterForm.Filter } => AnyOf(Text(), Ref("Cql2Operation")),
        { Form: ParameterForm.Sort } => ListOf(Ref("SortKey")),
        { Form: ParameterForm.Fields } => ObjectOf(new() { ["include?"] = ListOf(Text()), ["exclude?"] = ListOf(Text()) }),
        _ => throw new NotSupportedException($"The parameter {parameter.Name} has no schema."),
    };

    private static OpenApiSchema Queryables() => ObjectOf(new()
    {
        ["$schema"] = Text(),
        ["$id"] = Text(),
        ["type"] = Choice("object"),
        ["title"] = Text(),
        ["properties"] = MapOf(ObjectOf(new()
        {
            ["title"] = Text(),
            ["description?"] = Text(),
            ["type?"] = Choice("string", "number", "boolean", "array"),
            ["format?"] = Choice("date-time", "geometry-any"),
            ["indexed?"] = Flag(),
            ["enum?"] = ListOf(Text()),
        })),
        ["additionalProperties"] = Flag(),
    }).Means("A JSON Schema of the properties that a search can name.");

    private static OpenApiSchema QueryTests()
    {
        var value = AnyOf(Text(), Number(), Flag());
        var ordered = AnyOf(Text(), Number());
        return ObjectOf(new()
        {
            ["eq?"] = AnyOf(value, ListOf(value)).OrNull(),
            ["neq?"] = value.OrNull(),
            ["lt?"] = ordered,
            ["lte?"] = ordered,
            ["gt?"] = ordered,
            ["gte?"] = ordered,
            ["in?"] = ListOf(value),
            ["startsWith?"] = Text(),
            ["endsWith?"] = Text(),
            ["contains?"] = Text(),
        }).Means("What one property must pass.");
    }

    private static void AddCql2(Components components)
    {
        components.Add("Cql2Operation", ObjectOf(new()
        {
            ["op"] = Choice(Signature.All.Keys.Select(StandardSpelling)),
            ["args"] = ListOf(AnyOf(Ref("Cql2Value"), ListOf(Ref("Cql2Value")))),
        }));

        var property = ObjectOf(new() { ["property"] = Text() });
        components.Add("Cql2Value", AnyOf(
            Text(),
            Number(),
            Flag(),
            property,
            ObjectOf(new() { ["date"] = Date() }),
            ObjectOf(new() { ["timestamp"] = Time() }),
            ObjectOf(new() { ["interval"] = ListOf(AnyOf(Text(), property), "Two ends. An open one is `..`.") }),
            ObjectOf(new() { ["bbox"] = Ref("Bbox") }),
            Ref("Geometry"),
            Ref("Cql2Operation")));
    }

    /// <summary>We know operators in lower case, and CQL2 JSON writes isNull, t_metBy and the like.</summary>
    private static string StandardSpelling(string name) =>
        name.Replace("null", "Null", StringComparison.Ordinal).Replace("by", "By", StringComparison.Ordinal);
}
