using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Reprocessing;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Reprocessing;

internal sealed record RunList(IEnumerable<RunView> Runs, JsonObject[] Links);

internal static class ReprocessApi
{
    private const int MaxPageSize = 1000;

    public static void MapReprocess(this IEndpointRouteBuilder app)
    {
        var runs = app.MapGroup("/reprocess").WithTags("Reprocessing").WithSchemas(RunSchemas.AddTo);
        runs.MapPost("", StartAsync)
            .WithName("startRun")
            .WithSummary("Measure scenes again: the stale ones, the failed ones or all, among those that a search finds")
            .WithDescription("scope is stale (the default), failed or all. search is the body of a POST to /search.")
            .TakesJson("RunRequest", """{"scope": "stale", "search": {"collections": ["demo"]}}""");
        runs.MapGet("", ListAsync).WithName("listRuns").WithSummary("The runs, newest first");
        runs.MapGet("/{id:long}", GetAsync).WithName("getRun").WithSummary("A run's progress, and what it has changed");
        runs.MapMove("pause", RunState.Paused).WithName("pauseRun").WithSummary("Pause a run");
        runs.MapMove("resume", RunState.Running).WithName("resumeRun").WithSummary("Resume a paused run");
        runs.MapMove("cancel", RunState.Cancelled)
            .WithName("cancelRun")
            .WithSummary("End a run; the scenes it has measured keep their new results");
    }

    private static RouteHandlerBuilder MapMove(this RouteGroupBuilder runs, string verb, RunState state) => runs.MapPost(
        $"/{{id:long}}/{verb}",
        async (long id, RunStore store, Links links, CancellationToken cancellation) =>
            TypedResults.Ok(new RunView(await store.MoveAsync(id, state, cancellation), links)));

    private static async Task<Accepted<RunView>> StartAsync(
        HttpRequest request, RunStore store, Links links, CancellationToken cancellation)
    {
        var body = await request.ReadObjectAsync(cancellation);
        if (body.Select(member => member.Key).FirstOrDefault(name => name is not ("scope" or "search")) is { } unknown)
        {
            throw new InputException(
                unknown,
                $$$"""{{{Quoting.Quote(unknown)}}} is unknown. Send {"scope": "all", "search": {"collections": ["demo"]}}.""");
        }

        var search = (body["search"] ?? new JsonObject()) as JsonObject
            ?? throw new InputException("search", "search must be an object: the body of a POST to /search.");
        var run = await store.StartAsync(ReadScope(body["scope"]), JsonSerializer.SerializeToElement(search), cancellation);
        var view = new RunView(run, links);
        return TypedResults.Accepted(view.Url, view);
    }

    private static RunScope ReadScope(JsonNode? scope) => scope?.ToString() switch
    {
        null or "stale" => RunScope.Stale,
        "failed" => RunScope.Failed,
        "all" => RunScope.All,
        var other => throw new InputException("scope", $"scope is stale, failed or all, not {Quoting.Quote(other)}."),
    };

    private static async Task<Ok<RunList>> ListAsync(
        CatalogDb db, Links links, long? before, int limit = 20, CancellationToken cancellation = default)
    {
        if (limit is < 1 or > MaxPageSize)
        {
            throw new InputException("limit", $"limit is from 1 to {MaxPageSize}, not {limit}.");
        }

        var runs = await db.Set<ReprocessRun>().AsNoTracking()
            .Where(run => before == null || run.Id < before)
            .OrderByDescending(run => run.Id)
            .Take(limit + 1)
            .ToListAsync(cancellation);
        JsonObject[] next = runs.Count > limit
            ? [Links.Link("next", $"{links.To("reprocess")}?limit={limit}&before={runs[limit - 1].Id}")]
            : [];
        return TypedResults.Ok(new RunList(runs.Take(limit).Select(run => new RunView(run, links)), next));
    }

    private static async Task<Ok<RunView>> GetAsync(long id, CatalogDb db, Links links, CancellationToken cancellation) =>
        TypedResults.Ok(
            new RunView(await db.Set<ReprocessRun>().FindAsync([id], cancellation) ?? throw RunStore.NotFound(id), links));
}
