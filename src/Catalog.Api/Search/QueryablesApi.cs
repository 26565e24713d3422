using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Search;

/// <summary>
/// JSON Schemas of what can be filtered. They refer to nothing remote, so clients work where there is no internet.
/// </summary>
internal static class QueryablesApi
{
    public static void MapQueryables(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/queryables", InCatalogAsync).WithSummary("The properties that scenes can be filtered and sorted by");
        routes.MapGet("/collections/{collectionId}/queryables", InCollectionAsync)
            .WithSummary("The properties of one collection's scenes");
        routes.MapGet("/queryables/collections", OfCollections).WithSummary("The properties that collections can be filtered by");
    }

    private static Task<JsonHttpResult<JsonObject>> InCatalogAsync(
        PropertySampler sampler, Links links, CancellationToken cancellation) =>
        OfScenesAsync(links.To("queryables"), collectionId: null, sampler, cancellation);

    private static async Task<JsonHttpResult<JsonObject>> InCollectionAsync(
        string collectionId, CollectionStore collections, PropertySampler sampler, Links links, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        return await OfScenesAsync(links.To("collections", collectionId, "queryables"), collectionId, sampler, cancellation);
    }

    private static async Task<JsonHttpResult<JsonObject>> OfScenesAsync(
        string url, string? collectionId, PropertySampler sampler, CancellationToken cancellation)
    {
        var seen = await sampler.SampleAsync(collectionId, cancellation);
        var indexed = await sampler.IndexedAsync(cancellation);
        var unseen = indexed.Where(_ => collectionId is null)
            .Select(name => new QueryableProperty(name, ValueKind.Any, "Indexed."));
        return Schema(
            url,
            collectionId is null ? "Scenes" : $"Scenes of {collectionId}",
            Queryables.Scenes.Declared.Concat(seen).Concat(unseen).DistinctBy(property => property.Name),
            IsIndexed);

        bool IsIndexed(string name) =>
            indexed.Contains(name) || (SceneSql.HasColumn(name) && !name.StartsWith(AoiValues.Prefix, StringComparison.Ordinal));
    }

    private static JsonHttpResult<JsonObject> OfCollections(Links links) =>
        Schema(links.To("queryables", "collections"), "Collections", Queryables.Collections.Declared, _ => false);

    private static JsonHttpResult<JsonObject> Schema(
        string url, string title, IEnumerable<QueryableProperty> properties, Func<string, bool> isIndexed)
    {
        var schema = new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["$id"] = url,
            ["type"] = "object",
            ["title"] = title,
            ["properties"] = new JsonObject(
                properties.ToDictionary(property => property.Name, JsonNode? (one) => Describe(one, isIndexed(one.Name)))),
            ["additionalProperties"] = true,
        };
        return TypedResults.Json(schema, contentType: MediaTypes.JsonSchema);
    }

    private static JsonObject Describe(QueryableProperty property, bool isIndexed)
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
            ("title", property.Name),
            ("description", property.Description),
            ("type", type),
            ("format", format),
            ("indexed", isIndexed ? true : null),
            ("enum", property.Choices is null ? null : new JsonArray([.. property.Choices.Select(choice => (JsonNode)choice)])),
        ];
        return new JsonObject(members.Where(member => member.Value is not null).ToDictionary());
    }
}
