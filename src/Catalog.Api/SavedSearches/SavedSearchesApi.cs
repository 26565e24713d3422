using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Api.Search;
using Catalog.Domain.Search;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.SavedSearches;

internal static class SavedSearchesApi
{
    private const int DefaultPollSize = 100;
    private const int LargestPoll = 1000;

    private static readonly SearchParameter[] SaveParameters =
    [
        new(
            "private", ParameterForm.Flag,
            "`true` if reading it needs a key, as it does when it names a private set. Left out, it stays as it was."),
    ];

    private static readonly SearchParameter[] PollParameters =
    [
        new(
            "cursor", ParameterForm.Text,
            "The `cursor` of the last answer. Leave it out to get every match, or give `now` to get none."),
        new("limit", ParameterForm.Number, $"The most scenes to examine: {DefaultPollSize} by default, and up to {LargestPoll}."),
    ];

    public static void MapSavedSearches(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/searches")
            .WithTags("Saved searches")
            .WithSchemas(SavedSearchSchemas.AddTo)
            .MayAnswerInPrivate();
        routes.MapGet("", ListAsync).WithName("listSavedSearches").WithSummary("List the saved searches");
        routes.MapPut("/{searchId}", SaveAsync)
            .WithName("saveSearch")
            .WithSummary("Save the body of a POST to /search under a name")
            .Takes(SaveParameters)
            .TakesJson("SavedSearchInput", """{"collections": ["demo"], "p_max": 15, "k_max": 45}""");
        routes.MapGet("/{searchId}", GetAsync).WithName("getSavedSearch").WithSummary("Get a saved search");
        routes.MapDelete("/{searchId}", DeleteAsync).WithName("deleteSavedSearch").WithSummary("Delete a saved search");
        routes.MapGet("/{searchId}/items", RunAsync)
            .WithName("runSavedSearch")
            .WithSummary("Run a saved search. A parameter given here replaces the saved one")
            .DescribeSearch(SearchParameters.Scenes)
            .AnswersWithScenes();
        routes.MapGet("/{searchId}/new", PollAsync)
            .WithName("getNewMatches")
            .WithSummary("Get the matches that are new since a cursor")
            .Takes(PollParameters)
            .Produces<NewMatches>(contentType: MediaTypes.GeoJson);
        routes.MapWebhooks();
    }

    private static async Task<Ok<SavedSearchList>> ListAsync(
        Caller caller, SavedSearchStore store, Links links, CancellationToken cancellation)
    {
        var searches = await store.ListAsync(caller.HasKey, cancellation);
        return TypedResults.Ok(new SavedSearchList(searches.Select(saved => SavedSearchView.Of(saved, links))));
    }

    private static async Task<Results<Created<SavedSearchView>, Ok<SavedSearchView>>> SaveAsync(
        string searchId, HttpRequest request, SavedSearchStore store, Links links, CancellationToken cancellation)
    {
        var isPrivate = new CheckedQuery(request, SaveParameters).StatedFlag("private");
        var body = await request.ReadObjectAsync(cancellation);
        var (saved, isNew) = await store.SaveAsync(searchId, body, isPrivate, cancellation);
        return isNew
            ? TypedResults.Created(links.To("searches", searchId), SavedSearchView.Of(saved, links))
            : TypedResults.Ok(SavedSearchView.Of(saved, links));
    }

    private static async Task<Ok<SavedSearchView>> GetAsync(
        string searchId, Caller caller, SavedSearchStore store, Links links, CancellationToken cancellation) =>
        TypedResults.Ok(SavedSearchView.Of(await store.GetAsync(searchId, caller.HasKey, cancellation), links));

    private static async Task<NoContent> DeleteAsync(string searchId, SavedSearchStore store, CancellationToken cancellation)
    {
        await store.DeleteAsync(searchId, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<ScenesResult> RunAsync(
        string searchId, HttpContext context, Caller caller, SavedSearchStore store, Links links)
    {
        var body = (await store.GetAsync(searchId, caller.HasKey, context.RequestAborted)).ReadBody();
        var request = await SearchRequest.ReadAsync(
            context.Request, SearchParameters.Scenes, links.To("searches", searchId, "items"));
        foreach (var parameter in request.Body.EnumerateObject())
        {
            body[parameter.Name] = JsonSerializer.SerializeToNode(parameter.Value);
        }

        var search = SearchApi.ToSearch(request with { Body = JsonSerializer.SerializeToElement(body) });
        return new ScenesResult(request, search, await SearchApi.FindAsync(search, context), links);
    }

    private static async Task<JsonHttpResult<NewMatches>> PollAsync(
        string searchId, HttpRequest request, Caller caller, SavedSearchStore store, ScenePoller poller, Links links,
        CancellationToken cancellation)
    {
        var query = new CheckedQuery(request, PollParameters);
        var saved = (await store.GetAsync(searchId, caller.HasKey, cancellation)).ToSearch();
        var search = saved with { Limit = Math.Min(query.Whole("limit", min: 1) ?? DefaultPollSize, LargestPoll) };
        var result = await poller.PollAsync(search, query.Text("cursor"), cancellation);
        var onward = links.To("searches", searchId, "new") + query.With("cursor", result.Cursor);
        var matches = new NewMatches(
            result.Cursor,
            result.More,
            result.Scenes.Count,
            [.. result.Scenes.Select(scene => ItemOf(scene, search, links))],
            [Links.Link(result.More ? "next" : "monitor", onward, MediaTypes.GeoJson)]);
        return TypedResults.Json(matches, contentType: MediaTypes.GeoJson);
    }

    private static JsonNode ItemOf(FoundScene scene, SceneSearch search, Links links)
    {
        var bytes = new ArrayBufferWriter<byte>();
        links.WriteItem(bytes, scene.Document, scene.Collection, scene.Id);
        var item = JsonNode.Parse(bytes.WrittenSpan)!.AsObject();
        return search.Fields?.Apply(item) ?? item;
    }
}
