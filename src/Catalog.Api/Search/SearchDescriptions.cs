using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain.Search;
using Microsoft.OpenApi;

namespace Catalog.Api.Search;

/// <summary>Describes the search routes to OpenAPI, from the same tables that their requests are read by.</summary>
internal static class SearchDescriptions
{
    public static RouteHandlerBuilder DescribeSearch(
        this RouteHandlerBuilder route, SearchParameters parameters, bool inCollection = false) =>
        route.Describe(operation =>
        {
            var described = parameters.All.Where(parameter => !inCollection || parameter.Name != "collections");
            operation.Parameters = [.. operation.Parameters ?? [], .. described.Select(InQuery), .. Format(parameters)];
        });

    public static RouteHandlerBuilder DescribeBody(
        this RouteHandlerBuilder route, SearchParameters parameters, IReadOnlyDictionary<string, string> examples) =>
        route.Describe(operation =>
        {
            operation.Parameters = [.. operation.Parameters ?? [], .. Format(parameters)];
            operation.RequestBody = ApiDescription.Body(MediaTypes.Json, new OpenApiMediaType
            {
                Schema = new OpenApiSchema
                {
                    Type = JsonSchemaType.Object,
                    AdditionalPropertiesAllowed = false,
                    Properties = parameters.All.ToDictionary(
                        parameter => parameter.Name, IOpenApiSchema (parameter) => InBody(parameter)),
                },
                Examples = examples.ToDictionary(
                    example => example.Key,
                    IOpenApiExample (example) => new OpenApiExample { Value = JsonNode.Parse(example.Value) }),
            });
        });

    /// <summary>The parameters of a route that reads them with <see cref="CheckedQuery"/>.</summary>
    public static RouteHandlerBuilder Takes(this RouteHandlerBuilder route, SearchParameter[] parameters) =>
        route.Describe(operation => operation.Parameters = [.. operation.Parameters ?? [], .. parameters.Select(Plain)]);

    private static OpenApiParameter Plain(SearchParameter parameter) => new()
    {
        Name = parameter.Name,
        In = ParameterLocation.Query,
        Description = parameter.Description,
        Schema = new OpenApiSchema
        {
            Type = parameter.Form switch
            {
                ParameterForm.Number => JsonSchemaType.Number,
                ParameterForm.Flag => JsonSchemaType.Boolean,
                _ => JsonSchemaType.String,
            },
        },
    };

    private static OpenApiParameter[] Format(SearchParameters parameters) => parameters == SearchParameters.Scenes
        ? [InQuery(new(CsvFormat.Parameter, ParameterForm.Text, "`csv` for a table that opens in a spreadsheet, or `json`."))]
        : [];

    private static OpenApiParameter InQuery(SearchParameter parameter) => new()
    {
        Name = parameter.Name,
        In = ParameterLocation.Query,
        Description = parameter.Description,
        Explode = false,
        Example = SearchExamples.InQuery.TryGetValue(parameter.Name, out string? example) ? JsonNode.Parse(example) : null,
        Schema = parameter.Form switch
        {
            ParameterForm.Json or ParameterForm.Filter or ParameterForm.Sort or ParameterForm.Fields => Of(JsonSchemaType.String),
            _ => SchemaOf(parameter),
        },
    };

    private static OpenApiSchema InBody(SearchParameter parameter)
    {
        var schema = SchemaOf(parameter);
        schema.Description = parameter.Description;
        return schema;
    }

    private static OpenApiSchema SchemaOf(SearchParameter parameter) => parameter.Form switch
    {
        _ when parameter.Name == "limit" =>
            new() { Type = JsonSchemaType.Integer, Minimum = "1", Maximum = $"{SearchLimits.PageSize}" },
        ParameterForm.Text => Of(JsonSchemaType.String),
        ParameterForm.Number => Of(JsonSchemaType.Number),
        ParameterForm.Flag => Of(JsonSchemaType.Boolean),
        ParameterForm.TextList => ArrayOf(Of(JsonSchemaType.String)),
        ParameterForm.NumberList => ArrayOf(Of(JsonSchemaType.Number)),
        ParameterForm.Filter => new() { OneOf = [Of(JsonSchemaType.Object), Of(JsonSchemaType.String)] },
        ParameterForm.Sort => ArrayOf(ObjectOf(Of(JsonSchemaType.String), "field", "direction")),
        ParameterForm.Fields => ObjectOf(ArrayOf(Of(JsonSchemaType.String)), "include", "exclude"),
        _ => Of(JsonSchemaType.Object),
    };

    private static OpenApiSchema Of(JsonSchemaType type) => new() { Type = type };

    private static OpenApiSchema ArrayOf(OpenApiSchema items) => new() { Type = JsonSchemaType.Array, Items = items };

    private static OpenApiSchema ObjectOf(IOpenApiSchema member, params string[] names) =>
        new() { Type = JsonSchemaType.Object, Properties = names.ToDictionary(name => name, _ => member) };
}
