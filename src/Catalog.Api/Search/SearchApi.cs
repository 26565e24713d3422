using System.Text.Json.Nodes;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Search;

internal static class SearchApi
{
    public static IReadOnlyList<string> ConformanceClasses => SearchConformance.Classes;

    public static IServiceCollection AddSearch(this IServiceCollection services) => services
        .AddHostedService(provider => provider.GetRequiredService<Standbys>())
        .AddSingleton<PropertySampler>()
        .AddSingleton<Aggregator>()
        .AddScoped<CollectionFinder>();

    public static void MapSearch(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Search").Requires(KeyScope.Read);
        routes.MapGet("/search", SearchAsync)
            .WithSummary("Find scenes by P, K, place, time or any property")
            .DescribeSearch(SearchParameters.Scenes);
        routes.MapPost("/search", SearchAsync)
            .WithSummary("Find scenes, with the search in the body")
            .DescribeBody(SearchParameters.Scenes, SearchExamples.Scenes);
        routes.MapGet("/collections/{collectionId}/items", ListItemsAsync)
            .WithSummary("Find scenes in one collection")
            .DescribeSearch(SearchParameters.Scenes, inCollection: true);
        routes.MapGet("/collections", ListCollectionsAsync)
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

    private static async Task<Ok<JsonObject>> ListCollectionsAsync(HttpContext context, CollectionFinder finder, Links links)
    {
        var request = await SearchRequest.ReadAsync(context.Request, SearchParameters.Collections, links.To("collections"));
        var search = CollectionSearch.FromJson(request.Body);
        var page = await finder.PageAsync(search, context.RequestAborted);
        var pageLinks = request.PageLinks(links, page.Next, MediaTypes.Json);
        pageLinks.Add(Links.Link(Links.QueryablesRel, links.To("queryables", "collections"), MediaTypes.JsonSchema));
        return TypedResults.Ok(new JsonObject
        {
            ["collections"] = new JsonArray(
                [.. page.Collections.Select(links.Render).Select(json => search.Fields?.Apply(json) ?? json)]),
            ["numberMatched"] = page.Matched,
            ["numberReturned"] = page.Collections.Count,
            ["links"] = pageLinks,
        });
    }

    /// <summary>A spreadsheet cannot follow a next link, so CSV has the largest page unless it is given a limit.</summary>
    public static SceneSearch ToSearch(SearchRequest request)
    {
        var search = SceneSearch.FromJson(request.Body);
        return search with
        {
            Limit = request.WantsCsv && !request.Body.TryGetProperty("limit", out _) ? SearchLimits.PageSize : search.Limit,
            Token = request.TokenInUrl ?? search.Token,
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
