using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Harvests;

/// <summary>Scheduled reads of other catalogs, by their URLs.</summary>
internal static class HarvestsApi
{
    private const int MaxUrlLength = 8000;
    private const int MaxDays = 3660;

    public static void MapHarvests(this IEndpointRouteBuilder app)
    {
        var harvests = app.MapGroup("/harvests").WithTags("Harvests").Requires(KeyScope.Admin);
        harvests.MapGet("", ListAsync).WithName("listHarvests").WithSummary("The scheduled reads of other STAC catalogs");
        harvests.MapPost("", ScheduleAsync)
            .WithName("scheduleHarvest")
            .WithSummary("Read another STAC API or static catalog into a collection, now and then at an interval")
            .WithDescription("CATALOG_FETCH_ALLOW must cover the URL. Posting the same URL and collection again runs it at once.")
            .WithJsonExample(
                """{"url": "https://stac.example.com/collections/l2a", "collection": "l2a", "every_minutes": 360}""")
            .WithSchemas(components => components.Record<HarvestRequest>().Needs("url", "collection", "every_minutes"));
        harvests.MapGet("/{harvestId}", GetAsync).WithName("getHarvest").WithSummary("A harvest, and how its latest run went");
        harvests.MapDelete("/{harvestId}", DeleteAsync).WithName("deleteHarvest").WithSummary("Stop a harvest. Its scenes stay");
    }

    private static async Task<Ok<HarvestList>> ListAsync(CatalogDb db, CancellationToken cancellation)
    {
        var harvests = await Harvests(db)
            .OrderBy(harvest => harvest.CollectionId)
            .ThenBy(harvest => harvest.Id)
            .ToListAsync(cancellation);
        return TypedResults.Ok(new HarvestList(harvests.ConvertAll(HarvestView.Of)));
    }

    private static async Task<Accepted<HarvestView>> ScheduleAsync(
        HarvestRequest request, IOptions<FetchSettings> fetch, CollectionStore collections, CatalogDb db, Links links,
        TimeProvider time, CancellationToken cancellation)
    {
        var url = Check(request, fetch.Value.Allow);
        var collection = Identifiers.Check(request.Collection, "collection");
        var id = Hashes.Of(collection, url)[..16];
        await collections.EnsureAsync(collection, cancellation);
        await db.Database.ExecuteSqlAsync(
            $$"""
            INSERT INTO harvests (id, collection_id, url, every_minutes, lookback_days, next_run_at, stored, failed, errors)
            VALUES ({{id}}, {{collection}}, {{url}}, {{request.EveryMinutes}}, {{request.LookbackDays}},
                    {{time.GetUtcNow().UtcDateTime}}, 0, 0, ARRAY[]::text[])
            ON CONFLICT (id) DO UPDATE
            SET every_minutes = excluded.every_minutes, lookback_days = excluded.lookback_days, next_run_at = excluded.next_run_at
            """,
            cancellation);
        return TypedResults.Accepted(links.To("harvests", id), (await GetAsync(id, db, cancellation)).Value);
    }

    private static async Task<Ok<HarvestView>> GetAsync(string harvestId, CatalogDb db, CancellationToken cancellation) =>
        TypedResults.Ok(HarvestView.Of(
            await Harvests(db).SingleOrDefaultAsync(harvest => harvest.Id == harvestId, cancellation)
                ?? throw NotFound(harvestId)));

    private static async Task<NoContent> DeleteAsync(string harvestId, CatalogDb db, CancellationToken cancellation) =>
        await Harvests(db).Where(harvest => harvest.Id == harvestId).ExecuteDeleteAsync(cancellation) > 0
            ? TypedResults.NoContent()
            : throw NotFound(harvestId);

    private static IQueryable<Harvest> Harvests(CatalogDb db) => db.Set<Harvest>().Where(harvest => !(harvest is Follow));

    /// <returns>The URL in its canonical spelling.</returns>
    private static string Check(HarvestRequest request, AllowList allowed)
    {
        if (request.EveryMinutes is not (>= 1 and <= MaxDays * 24 * 60))
        {
            throw new InputException("every_minutes", "every_minutes must be at least 1, and at most ten years.");
        }

        if (request.LookbackDays is < 0 or > MaxDays)
        {
            throw new InputException("lookback_days", $"lookback_days must be from 0 to {MaxDays}.");
        }

        if (request.Url is not { Length: <= MaxUrlLength } || !Uri.TryCreate(request.Url, UriKind.Absolute, out var url))
        {
            throw new InputException(
                "url", $"url must be the address of a STAC API or catalog, of at most {MaxUrlLength} characters.");
        }

        if (Queries.PairsOf(url.Query).Exists(pair => Queries.ValueOf(pair) == UrlSecrets.Hidden))
        {
            throw new InputException("url", $"url has {UrlSecrets.Hidden} where a token was hidden. Put the token back.");
        }

        return allowed.Allows(url)
            ? url.AbsoluteUri
            : throw new InputException(
                "url", $"{Downloader.Describe(url)} is not in a place that the service's {FetchSettings.AllowSetting} allows.");
    }

    private static NotFoundException NotFound(string id) => new("harvestId", $"There is no harvest {Quoting.Quote(id)}.");
}
