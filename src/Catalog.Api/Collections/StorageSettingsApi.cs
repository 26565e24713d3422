using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Collections;

/// <param name="KeepFetchedMasks">If false, a fetched mask is deleted once measured, and fetched again if ever needed.</param>
internal sealed record StorageSettings(bool KeepFetchedMasks = true);

internal static class StorageSettingsApi
{
    public static void MapStorageSettings(this IEndpointRouteBuilder collections)
    {
        collections.MapGet("/{collectionId}/settings/storage", GetAsync)
            .WithName("getStorageSettings")
            .WithSummary("Whether a collection keeps fetched masks");
        collections.MapPut("/{collectionId}/settings/storage", ReplaceAsync)
            .WithName("replaceStorageSettings")
            .WithSummary("Set that, for the scenes that are measured from now on")
            .WithJsonExample("""{"keep_fetched_masks": false}""");
    }

    private static async Task<Ok<StorageSettings>> GetAsync(
        string collectionId, CollectionStore collections, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        return TypedResults.Ok(new StorageSettings(!await collections.DiscardsFetchedMasksAsync(collectionId, cancellation)));
    }

    private static async Task<Ok<StorageSettings>> ReplaceAsync(
        string collectionId, StorageSettings settings, CatalogDb db, CancellationToken cancellation)
    {
        var count = await db.Collections.Where(collection => collection.Id == collectionId).ExecuteUpdateAsync(
            update => update.SetProperty(row => row.DiscardsFetchedMasks, !settings.KeepFetchedMasks), cancellation);
        return count > 0 ? TypedResults.Ok(settings) : throw NotFoundException.Collection(collectionId);
    }
}
