using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain.Items;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Search;

internal sealed record CollectionList(
    JsonNode[] Collections,
    [property: JsonPropertyName("numberMatched")] long NumberMatched,
    [property: JsonPropertyName("numberReturned")] int NumberReturned,
    JsonArray Links);

internal static class SearchApi
{
    public static IReadOnlyList<string> ConformanceClasses => SearchConformance.Classes;

    public static IServiceCollection AddSearch(this IServiceCollection services) => services
        .AddHostedService(provider => provider.GetRequiredService<Standbys>())
        .AddSingleton<PropertySampler>()
        .AddSingleton<Aggregator>()
        .AddSingleton<CollectionSummaries>()
        .AddHostedService(provider => provider.GetRequiredService<CollectionSummaries>())
        .AddScoped<CollectionFinder>();

    public static void MapSearch(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Search").WithSchemas(SearchSchemas.AddTo).Requires(KeyScope.Read);
        routes.MapGet("/search", SearchAsync)
            .WithName("getSearch")
            .WithSummary("Find scenes by P, K, place, time or any property")
            .DescribeSearch(SearchParameters.Scenes)
            .AnswersWithScenes();
        routes.MapPost("/search", SearchAsync)
            .WithName("postSearch")
            .WithSummary("Find scenes, with the search in the body")
            .DescribeBody(SearchParameters.Scenes, "SearchBody", SearchExamples.Scenes)
            .AnswersWithScenes();
        routes.MapGet("/collections/{collectionId}/items", ListItemsAsync)
            .WithName("listItems")
            .WithSummary("Find scenes in one collection")
            .DescribeSearch(SearchParameters.Scenes, inCollection: true)
            .AnswersWithScenes();
        routes.MapGet("/collections", ListCollectionsAsync)
            .WithName("listCollections")
            .WithSummary("List or find collections")
            .DescribeSearch(SearchParameters.Collections);
        routes.MapQueryables();
        routes.MapAggregations();
    }

    private static async Task<ScenesResult> SearchAsync(HttpContext context, Links links)
    {
        var request = await SearchRequest.ReadAsync(context.Request, SearchParameters.Scenes, links.To("search"));
        var search = ToSearch(request);
        return new ScenesResult(request, search, await FindAsync(search, context), links);
    }

    private static async Task<ScenesResult> ListItemsAsync(
        string collectionId, HttpContext context, CollectionStore collections, Links links)
    {
        var request = await SearchRequest.ReadAsync(
            context.Request, SearchParameters.Scenes, links.To("collections", collectionId, "items"));
        var search = ToSearch(request).Within(collectionId);
        await collections.RequireAsync(collectionId, context.RequestAborted);
        return new ScenesResult(request, search, await FindAsync(search, context), links) { CollectionId = collectionId };
    }

    private static async Task<Ok<CollectionList>> ListCollectionsAsync(
        HttpContext context, CollectionFinder finder, Links links)
    {
        var request = await SearchRequest.ReadAsync(context.Request, SearchParameters.Collections, links.To("collections"));
        var search = CollectionSearch.FromJson(request.Body);
        var page = await finder.PageAsync(search, context.RequestAborted);
        var pageLinks = request.PageLinks(links, PagePosition.Around(search.Token, page.Next), MediaTypes.Json);
        pageLinks.Add(Links.Link(Links.QueryablesRel, links.To("queryables", "collections"), MediaTypes.JsonSchema));
        pageLinks.Add(Links.Link(StacLinks.Sortables, links.To("sortables", "collections"), MediaTypes.JsonSchema));
        var served = page.Collections.Select(
            collection => links.Render(collection, page.Summaries.GetValueOrDefault(collection.Id) ?? []));
        return TypedResults.Ok(new CollectionList(
            [.. served.Select(json => search.Fields?.Apply(json) ?? json)], page.Matched, page.Collections.Count, pageLinks));
    }

    public static SceneSearch ToSearch(SearchRequest request)
    {
        var search = SceneSearch.FromJson(request.Body);
        string? token = request.TokenInUrl ?? search.Token;
        return search with
        {
            // A spreadsheet cannot follow a next link, so CSV has the largest page unless it is given a limit.
            Limit = request.WantsCsv && !request.Body.TryGetProperty("limit", out _) ? SearchLimits.PageSize : search.Limit,
            Token = token,

            // STAC has no way to ask for a count. pystac-client asks for a first page of one Item, and looks for it there.
            CountIfQuick = search.Limit == 1 && token is null && !request.WantsCsv && request.Body.Member("count") is null,
        };
    }

    public static Task<ScenePage> FindAsync(SceneSearch search, HttpContext context)
    {
        search = search with { Freshness = Caller.Of(context).Freshness };
        return search.UsesAoi
            ? context.RequestServices.GetRequiredService<FieldSearch>().PageAsync(search, context.RequestAborted)
            : context.RequestServices.GetRequiredService<SceneFinder>().PageAsync(search, context.RequestAborted);
    }
}
