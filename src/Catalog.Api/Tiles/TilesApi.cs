using System.Text.Json.Nodes;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Tiles;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Tiles;

/// <summary>What puts a scene on a web map.</summary>
internal static class TilesApi
{
    private const string Png = "image/png";

    /// <summary>A tile's URL stays when its scene is measured anew, so this is how long an old mask may still be shown.</summary>
    private const int FreshSeconds = 60;

    public static IServiceCollection AddTiles(this IServiceCollection services) => services
        .AddSingleton<TileReader>()
        .AddSingleton<TilePainter>();

    public static void MapTiles(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/collections/{collectionId}/items/{itemId}").WithTags("Items").CountsAsMapTraffic();
        routes.MapGet("/tiles/{z}/{x}/{y}.png", GetTileAsync)
            .WithName("getTile")
            .WithSummary("A scene's mask as an XYZ tile in Web Mercator")
            .WithDescription("256 pixels square. Fill, and all that lies off the mask, is transparent.")
            .Produces<byte[]>(contentType: Png)
            .Produces(StatusCodes.Status304NotModified);
        routes.MapGet("/footprint", GetFootprintAsync)
            .WithName("getFootprint")
            .WithSummary("A scene's footprint as searches take it")
            .WithDescription("A GeoJSON geometry: the Item's own, repaired, cut at 180° and closed over the poles.")
            .Answers("Geometry", MediaTypes.GeoJson);
    }

    private static async Task<Results<FileContentHttpResult, StatusCodeHttpResult, ProblemHttpResult>> GetTileAsync(
        string collectionId, string itemId, int z, int x, int y, HttpContext context, TilePainter painter)
    {
        var tile = new MapTile(z, x, y);

        // The second try is for a scene that is measured anew while its tile waits.
        for (var tries = 0; tries < 2; tries++)
        {
            var mask = await painter.FindAsync(collectionId, itemId, context.RequestAborted);
            var version = new EntityTagHeaderValue($"\"{TilePainter.VersionOf(mask)}\"");
            if (ETags.IsHeld(context.Request, version))
            {
                AllowCaching(context, version);
                return TypedResults.StatusCode(StatusCodes.Status304NotModified);
            }

            if (await painter.DrawAsync(mask, tile, context.RequestAborted) is { } png)
            {
                AllowCaching(context, version);
                return TypedResults.Bytes(png, Png);
            }
        }

        context.Response.Headers.RetryAfter = "5";
        return Problems.Of(StatusCodes.Status503ServiceUnavailable, "Too many tiles are waiting to be drawn. Try again shortly.");
    }

    private static async Task<JsonHttpResult<JsonObject>> GetFootprintAsync(
        string collectionId, string itemId, CatalogDb db, CancellationToken cancellation)
    {
        var scene = await db.Scenes.Where(scene => scene.CollectionId == collectionId && scene.Id == itemId)
            .Select(scene => new { scene.Footprint })
            .SingleOrDefaultAsync(cancellation) ?? throw NotFoundException.Scene(collectionId, itemId);
        return scene.Footprint is null
            ? throw new NotFoundException("id", $"Item {Quoting.Quote(itemId)} has no geometry.")
            : TypedResults.Json(GeoJson.ToNode(scene.Footprint), contentType: MediaTypes.GeoJson);
    }

    private static void AllowCaching(HttpContext context, EntityTagHeaderValue version)
    {
        var headers = context.Response.Headers;
        headers.ETag = version.ToString();
        headers.CacheControl = $"{(Caller.Of(context).HasKey ? "private" : "public")}, max-age={FreshSeconds}";
        headers.Append(HeaderNames.Vary, HeaderNames.Authorization);

        // CORS answers only a request that names its origin, but a cache hands the answer to one that does not to web pages too.
        headers.AccessControlAllowOrigin = "*";
    }
}
