using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Api.Uploads;
using Catalog.Domain;
using Catalog.Domain.Imaging.Metrics;
using Catalog.Domain.Imaging.Perceived;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Scenes;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Imaging;

/// <summary>Refits the opinion score to a team's ratings. The attributes are stored already, so no image is read.</summary>
internal static class RatingsApi
{
    public static void MapRatings(this IEndpointRouteBuilder settings) => settings.MapPost("/ratings", RefitAsync)
        .WithName("fitRatings")
        .WithSummary("Fit the MOS weights to your own ratings, and report how well they predict held-out scenes")
        .WithDescription(
            "The body is CSV or .xlsx with the columns id, rating and optionally sigma. Several rows of one scene are averaged.")
        .TakesBody("text/csv", Schemas.Text())
        .TakesBody("multipart/form-data", Schemas.ObjectOf(new() { ["ratings"] = Schemas.Binary() }))
        .Answers("RatingsFit");

    private static async Task<Ok<JsonObject>> RefitAsync(
        string collectionId, [AsParameters] Options options, HttpRequest request, CollectionStore collections, CatalogDb db,
        ImagingSettingsStore store)
    {
        var cancellation = request.HttpContext.RequestAborted;
        await collections.RequireAsync(collectionId, cancellation);
        var codePage = options.Encoding is null ? null : TextDecoder.CodePage(options.Encoding, "encoding");
        var ratings = new Ratings(await ReadFileAsync(request, cancellation), (options.Worst, options.Best), codePage);
        var stored = await db.Scenes.Where(scene => scene.CollectionId == collectionId && ratings.SceneIds.Contains(scene.Id))
            .Select(scene => new { scene.Id, scene.Properties })
            .ToDictionaryAsync(scene => scene.Id, scene => AttributesIn(scene.Properties), cancellation);

        var (rated, skipped) = Match(ratings, stored);
        var refit = MosRefit.Of(rated);
        if (!options.DryRun)
        {
            await store.UpdateAsync(collectionId, settings => settings with { MosWeights = refit.Weights }, cancellation);
        }

        var report = refit.ToJson();
        (report["saved"], report["skipped"]) = (!options.DryRun, skipped);
        return TypedResults.Ok(report);
    }

    private static Attributes? AttributesIn(string properties) =>
        PerceivedMetric.AttributesIn(JsonNode.Parse(properties)!.AsObject());

    private static (List<RatedScene> Rated, JsonObject Skipped) Match(Ratings ratings, Dictionary<string, Attributes?> stored)
    {
        var (rated, skipped) = (new List<RatedScene>(), new JsonObject());
        foreach (var id in ratings.SceneIds)
        {
            if (stored.GetValueOrDefault(id) is not { } attributes)
            {
                skipped[id] = stored.ContainsKey(id)
                    ? "Its perceived quality is not measured."
                    : "The collection has no such scene.";
            }
            else if (ratings.Of(id, attributes) is { } scene)
            {
                rated.Add(scene);
            }
            else
            {
                skipped[id] = "It has no rating.";
            }
        }

        if (rated.Count < MosRefit.FewestScenes && skipped.Count > 0)
        {
            var (id, reason) = skipped.GetAt(0);
            throw new InputException(
                "ratings",
                $"{rated.Count} rated scenes can be used, and at least {MosRefit.FewestScenes} are needed. "
                + $"{skipped.Count} were skipped, the first being {Quoting.Quote(id)}: {reason}");
        }

        return (rated, skipped);
    }

    /// <summary>The body itself, or the only file of a form.</summary>
    private static async Task<byte[]> ReadFileAsync(HttpRequest request, CancellationToken cancellation)
    {
        if (!request.IsMultipart())
        {
            return await request.Body.ReadAllAsync(Ratings.MaxBytes, "ratings", cancellation);
        }

        var parts = new List<byte[]>();
        await request.ReadPartsAsync(
            Ratings.MaxBytes, async part => parts.Add(await part.Body.ReadAllAsync(Ratings.MaxBytes, "ratings", cancellation)));
        return parts is [var only] ? only : throw new InputException("ratings", "Send one file, as in curl -F ratings=@FILE.");
    }

    /// <param name="Worst">The worst rating that could be given.</param>
    /// <param name="Encoding">The code page of a file that is not Unicode.</param>
    private sealed record Options(
        [FromQuery(Name = "worst")] double Worst = MosWeights.Worst,
        [FromQuery(Name = "best")] double Best = MosWeights.Best,
        [FromQuery(Name = "encoding")] string? Encoding = null,
        [FromQuery(Name = "dry_run")] bool DryRun = false);
}
