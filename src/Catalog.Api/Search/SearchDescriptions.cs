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
        this RouteHandlerBuilder route, SearchParameters parameters, string schema, Dictionary<string, string> examples) =>
        route.Describe(operation =>
        {
            operation.Parameters = [.. operation.Parameters ?? [], .. Format(parameters)];
            var body = new OpenApiMediaType
            {
                Schema = Schemas.Ref(schema),
                Examples = examples.ToDictionary(
                    example => example.Key,
                    IOpenApiExample (example) => new OpenApiExample { Value = JsonNode.Parse(example.Value) }),
            };
            operation.RequestBody = RouteDescriptions.Body(new() { [MediaTypes.Json] = body });
        });

    /// <summary>For a route that answers with a <see cref="ScenesResult"/>.</summary>
    public static RouteHandlerBuilder AnswersWithScenes(this RouteHandlerBuilder route) =>
        route.Answers("ItemCollection", MediaTypes.GeoJson).AnswersWithCsv();

    /// <summary>The parameters of a route that reads them with <see cref="CheckedQuery"/>.</summary>
    public static RouteHandlerBuilder Takes(this RouteHandlerBuilder route, SearchParameter[] parameters) =>
        route.Describe(operation => operation.Parameters = [.. operation.Parameters ?? [], .. parameters.Select(Checked)]);

    /// <summary>Such a route takes a list of texts by repeating the parameter, since a field's name may hold a comma.</summary>
    private static OpenApiParameter Checked(SearchParameter parameter)
    {
        var described = InQuery(parameter);
        described.Explode = parameter.Form == ParameterForm.TextList;
        described.Example = null;
        return described;
    }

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
            ParameterForm.Json or ParameterForm.Filter or ParameterForm.Sort or ParameterForm.Fields => Schemas.Text(),
            _ => SearchSchemas.SchemaOf(parameter),
        },
    };
}
