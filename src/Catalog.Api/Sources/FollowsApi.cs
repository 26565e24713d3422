using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Sources;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Sources;

internal static class FollowsApi
{
    public static void MapFollows(this IEndpointRouteBuilder app)
    {
        var follows = app.MapGroup("/follows").WithTags("Sources").Requires(KeyScope.Admin);
        follows.MapGet("", ListAsync)
            .WithName("listFollows")
            .WithSummary("The follows, each with its last run and the state of its scenes");
        follows.MapPost("", SaveAsync)
            .WithName("saveFollow")
            .WithSummary("Fetch and measure a source's scenes over some fields, now and then at an interval")
            .WithDescription("Posting the same source, collection and area again changes its dates and runs it at once.")
            .WithJsonExample(
                """
                {"source": "earth-search", "source_collection": "sentinel-2-l2a", "field_set": "farm", "since": "2025-03-01"}
                """);
        follows.MapGet("/{followId}", GetAsync)
            .WithName("getFollow")
            .WithSummary("A follow, its last run and the state of its scenes");
        follows.MapDelete("/{followId}", DeleteAsync).WithName("deleteFollow").WithSummary("Stop a follow. Its scenes stay");
    }

    private static async Task<Ok<FollowList>> ListAsync(CatalogDb db, TimeProvider time, CancellationToken cancellation) =>
        TypedResults.Ok(new FollowList(await ReadAsync(db.Set<Follow>(), db, time, cancellation)));

    private static async Task<Accepted<FollowView>> SaveAsync(
        FollowRequest request, FollowStore store, CatalogDb db, Links links, TimeProvider time, CancellationToken cancellation)
    {
        var id = await store.SaveAsync(request, cancellation);
        return TypedResults.Accepted(links.To("follows", id), (await GetAsync(id, db, time, cancellation)).Value);
    }

    private static async Task<Ok<FollowView>> GetAsync(
        string followId, CatalogDb db, TimeProvider time, CancellationToken cancellation)
    {
        var found = await ReadAsync(db.Set<Follow>().Where(follow => follow.Id == followId), db, time, cancellation);
        return TypedResults.Ok(found.SingleOrDefault() ?? throw NotFound(followId));
    }

    private static async Task<NoContent> DeleteAsync(string followId, CatalogDb db, CancellationToken cancellation) =>
        await db.Set<Follow>().Where(follow => follow.Id == followId).ExecuteDeleteAsync(cancellation) > 0
            ? TypedResults.NoContent()
            : throw NotFound(followId);

    /// <summary>A follow is read before its scenes, so one that shows a finished run has all of that run's counted.</summary>
    private static async Task<List<FollowView>> ReadAsync(
        IQueryable<Follow> follows, CatalogDb db, TimeProvider time, CancellationToken cancellation)
    {
        var rows =
            from follow in follows
            join source in db.Set<Source>() on follow.SourceName equals source.Name
            orderby follow.FieldSet, follow.SourceName, follow.SourceCollection, follow.Id
            select new { follow, source };
        List<FollowView> views = [];
        foreach (var row in await rows.AsNoTracking().ToListAsync(cancellation))
        {
            var progress = await FollowProgress.ReadAsync(row.follow.Id, db, cancellation);
            views.Add(FollowView.Of(row.follow, row.source, progress, time.GetUtcNow().UtcDateTime));
        }

        return views;
    }

    private static NotFoundException NotFound(string id) => new("followId", $"There is no follow {Quoting.Quote(id)}.");
}
