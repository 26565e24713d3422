using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Collections;

internal static class CloudSettingsApi
{
    public static void MapCloudSettings(this IEndpointRouteBuilder collections)
    {
        collections.MapGet("/{collectionId}/settings/cloud", GetAsync)
            .WithName("getCloudSettings")
            .WithSummary("A collection's suitability limits, smallest cloud, ratio behind K and plot size");
        collections.MapPut("/{collectionId}/settings/cloud", ReplaceAsync)
            .WithName("replaceCloudSettings")
            .WithSummary("Set them; measured scenes keep their values until they are reprocessed")
            .WithSchemas(AddSchemas)
            .TakesJson("CloudSettingsInput", """
                {
                  "min_object_pixels": 1, "preferred_p_max": 15, "partial_p_max": 25, "k_max": 45,
                  "concentration_ratio": "inverse", "plot_metres": 500
                }
                """);
    }

    private static void AddSchemas(Components components)
    {
        var settings = components.Record<CloudSettings>()
            .With(new() { ["concentration_ratio"] = Schemas.Choice(ConcentrationRatio.Inverse, ConcentrationRatio.Printed) });
        components.Add("CloudSettingsInput", settings.Copy().Needs().Means("A member that is left out takes its default."));
    }

    private static async Task<Ok<CloudSettings>> GetAsync(
        string collectionId, CollectionStore collections, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        return TypedResults.Ok(await collections.CloudSettingsAsync(collectionId, cancellation));
    }

    private static async Task<Ok<CloudSettings>> ReplaceAsync(
        string collectionId, CloudSettings settings, CatalogDb db, CancellationToken cancellation)
    {
        settings.Validate();
        var json = CloudSettingsJson.Write(settings);
        var changed = await db.Collections.Where(collection => collection.Id == collectionId)
            .ExecuteUpdateAsync(row => row.SetProperty(collection => collection.CloudSettings, json), cancellation);
        return changed > 0 ? TypedResults.Ok(settings) : throw NotFoundException.Collection(collectionId);
    }
}
