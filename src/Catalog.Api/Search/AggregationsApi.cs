using System.Text.Json.Nodes;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Search;

/// <summary>STAC's aggregation extension: counts of the scenes that a search would find.</summary>
internal static class AggregationsApi
{
    public static void MapAggregations(this IEndpointRouteBuilder app)
    {
        foreach (bool inCollection in (bool[])[false, true])
        {
            string suffix = inCollection ? "InCollection" : "";
            var routes = app.MapGroup(inCollection ? "/collections/{collectionId}" : "")
                .WithTags("Aggregation")
                .WithSchemas(AggregationSchemas.AddTo);
            routes.MapGet("/aggregate", AggregateAsync)
                .WithName($"getAggregate{suffix}")
                .WithSummary("Count scenes by P and K, month, suitability or place")
                .DescribeSearch(SearchParameters.Aggregate, inCollection)
                .Answers("AggregationCollection");
            routes.MapPost("/aggregate", AggregateAsync)
                .WithName($"postAggregate{suffix}")
                .WithSummary("Count scenes, with the search in the body")
                .DescribeBody(SearchParameters.Aggregate, "AggregateBody", SearchExamples.Aggregate)
                .Answers("AggregationCollection");
            routes.MapGet("/aggregations", ListAsync)
                .WithName($"listAggregations{suffix}")
                .WithSummary("The aggregations that can be asked for")
                .Answers("AggregationList");
        }
    }

    private static async Task<Ok<JsonObject>> AggregateAsync(HttpContext context, Aggregator aggregator, Links links)
    {
        string? collectionId = await CollectionAsync(context);
        var request = await SearchRequest.ReadAsync(
            context.Request, SearchParameters.Aggregate, Url(links, collectionId, "aggregate"));
        var asked = AggregateSearch.FromJson(request.Body, Aggregation.Names);
        var search = collectionId is null ? asked.Search : asked.Search.Within(collectionId);
        asked = asked with { Search = search with { Freshness = Caller.Of(context).Freshness } };
        return TypedResults.Ok(new JsonObject
        {
            ["type"] = "AggregationCollection",
            ["aggregations"] = await aggregator.RunAsync(asked, context.RequestAborted),
            ["links"] = request.PageLinks(links, tokens: default, MediaTypes.Json),
        });
    }

    private static async Task<Ok<JsonObject>> ListAsync(HttpContext context, Links links) => TypedResults.Ok(new JsonObject
    {
        ["type"] = "AggregationCollection",
        ["aggregations"] = new JsonArray([.. Aggregation.All.Select(Describe)]),
        ["links"] = new JsonArray(
            Links.Link("root", links.To()), Links.Link("self", Url(links, await CollectionAsync(context), "aggregations"))),
    });

    private static JsonObject Describe(Aggregation aggregation) =>
        new() { ["name"] = aggregation.Name, ["data_type"] = aggregation.DataType, ["description"] = aggregation.Description };

    /// <summary>The collection in the route, which must exist; null on the routes for the whole catalog.</summary>
    private static async Task<string?> CollectionAsync(HttpContext context)
    {
        string? id = (string?)context.GetRouteValue("collectionId");
        if (id is not null)
        {
            await context.RequestServices.GetRequiredService<CollectionStore>().RequireAsync(id, context.RequestAborted);
        }

        return id;
    }

    private static string Url(Links links, string? collectionId, string route) =>
        collectionId is null ? links.To(route) : links.To("collections", collectionId, route);
}
