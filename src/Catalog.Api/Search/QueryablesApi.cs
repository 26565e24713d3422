using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Search;

/// <summary>
/// JSON Schemas of what can be filtered and sorted. They refer to nothing remote, so clients work where there is no internet.
/// </summary>
internal static class QueryablesApi
{
    public static void MapQueryables(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/queryables", QueryablesAsync)
            .WithName("getQueryables")
            .WithSummary("The properties that scenes can be filtered by")
            .AnswersWithProperties();
        routes.MapGet("/collections/{collectionId}/queryables", CollectionQueryablesAsync)
            .WithName("getQueryablesInCollection")
            .WithSummary("The properties of one collection's scenes")
            .AnswersWithProperties();
        routes.MapGet("/queryables/collections", QueryablesOfCollections)
            .WithName("getQueryablesOfCollections")
            .WithSummary("The properties that collections can be filtered by")
            .AnswersWithProperties();
        routes.MapGet("/sortables", SortablesAsync)
            .WithName("getSortables")
            .WithSummary("The properties that scenes can be sorted by")
            .AnswersWithProperties();
        routes.MapGet("/collections/{collectionId}/sortables", CollectionSortablesAsync)
            .WithName("getSortablesInCollection")
            .WithSummary("The properties that one collection's scenes can be sorted by")
            .AnswersWithProperties();
        routes.MapGet("/sortables/collections", SortablesOfCollections)
            .WithName("getSortablesOfCollections")
            .WithSummary("The properties that collections can be sorted by")
            .AnswersWithProperties();
    }

    private static void AnswersWithProperties(this RouteHandlerBuilder route) =>
        route.Answers("Queryables", MediaTypes.JsonSchema);

    private static async Task<JsonHttpResult<JsonObject>> QueryablesAsync(
        PropertySampler sampler, Links links, CancellationToken cancellation) =>
        Schema(links.To("queryables"), "Scenes", await sampler.ListAsync(collectionId: null, cancellation));

    private static async Task<JsonHttpResult<JsonObject>> SortablesAsync(
        PropertySampler sampler, Links links, CancellationToken cancellation) =>
        Schema(links.To("sortables"), "Scenes", Sortable(await sampler.ListAsync(collectionId: null, cancellation)));

    private static async Task<JsonHttpResult<JsonObject>> CollectionQueryablesAsync(
        string collectionId, CollectionStore collections, PropertySampler sampler, Links links, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        var properties = await sampler.ListAsync(collectionId, cancellation);
        return Schema(links.To("collections", collectionId, "queryables"), $"Scenes of {collectionId}", properties);
    }

    private static async Task<JsonHttpResult<JsonObject>> CollectionSortablesAsync(
        string collectionId, CollectionStore collections, PropertySampler sampler, Links links, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        var properties = await sampler.ListAsync(collectionId, cancellation);
        return Schema(links.To("collections", collectionId, "sortables"), $"Scenes of {collectionId}", Sortable(properties));
    }

    private static JsonHttpResult<JsonObject> QueryablesOfCollections(Links links) =>
        Schema(links.To("queryables", "collections"), "Collections", Queryables.Collections.Declared);

    private static JsonHttpResult<JsonObject> SortablesOfCollections(Links links) =>
        Schema(links.To("sortables", "collections"), "Collections", Sortable(Queryables.Collections.Declared));

    /// <summary>A client offers these in a menu, so the aoi: values, which fail without an area, are left out.</summary>
    private static IEnumerable<QueryableProperty> Sortable(IEnumerable<QueryableProperty> properties) => properties
        .Where(property => property.Kind is ValueKind.Text or ValueKind.Number or ValueKind.Time or ValueKind.Boolean
            || (property.Kind == ValueKind.Any && property.IsIndexed))
        .Where(property => !property.Name.StartsWith(AoiValues.Prefix, StringComparison.Ordinal));

    private static JsonHttpResult<JsonObject> Schema(string url, string title, IEnumerable<QueryableProperty> properties)
    {
        var schema = new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["$id"] = url,
            ["type"] = "object",
            ["title"] = title,
            ["properties"] = new JsonObject(properties.ToDictionary(property => property.Name, JsonNode? (one) => Describe(one))),
            ["additionalProperties"] = true,
        };
        return TypedResults.Json(schema, contentType: MediaTypes.JsonSchema);
    }

    private static JsonObject Describe(QueryableProperty property)
    {
        var (type, format) = property.Kind switch
        {
            ValueKind.Text => ("string", null),
            ValueKind.Number => ("number", null),
            ValueKind.Boolean => ("boolean", null),
            ValueKind.Array => ("array", null),
            ValueKind.Time => ("string", "date-time"),
            ValueKind.Geometry => (null, "geometry-any"),
            _ => default((string?, string?)),
        };
        (string Name, JsonNode? Value)[] members =
        [
            ("title", property.Title ?? property.Name),
            ("description", property.Description),
            ("type", type),
            ("format", format),
            ("indexed", property.IsIndexed ? true : null),
            ("enum", property.Choices is null ? null : new JsonArray([.. property.Choices.Select(choice => (JsonNode)choice)])),
        ];
        return new JsonObject(members.Where(member => member.Value is not null).ToDictionary());
    }
}
