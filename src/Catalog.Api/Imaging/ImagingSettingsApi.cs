using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Scenes;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Imaging;

internal static class ImagingSettingsApi
{
    private const int MaxSample = 200;

    public static void MapImagingSettings(this IEndpointRouteBuilder settings)
    {
        settings.MapGet("", GetAsync)
            .WithName("getImagingSettings")
            .WithSummary("How a collection's images are read, and which metrics run");
        settings.MapPut("", ReplaceAsync)
            .WithName("replaceImagingSettings")
            .WithSummary("Replace them all; measured scenes keep their values until they are reprocessed")
            .TakesJson(
                "ImagingSettingsInput",
                """{"metrics": ["data_loss", "blockiness", "interpixel", "jpeg", "jpeg2000", "perceived"]}""");
        settings.MapPatch("", ChangeAsync)
            .WithName("changeImagingSettings")
            .WithSummary("Change some of them; null restores a default")
            .TakesJson("ImagingSettingsInput", """{"exclude_clouds": false}""");
        settings.MapPost("/calibration", CalibrateAsync)
            .WithName("calibrateCompression")
            .WithSummary("Fill the compression table by running the full test on a sample of the collection's scenes");
        settings.MapRatings();
    }

    private static async Task<Ok<ImagingSettings>> GetAsync(
        string collectionId, CollectionStore collections, ImagingSettingsStore store, CancellationToken cancellation)
    {
        await collections.RequireAsync(collectionId, cancellation);
        return TypedResults.Ok(await store.ReadAsync(collectionId, cancellation));
    }

    private static async Task<Ok<ImagingSettings>> ReplaceAsync(
        string collectionId, HttpRequest request, ImagingSettingsStore store, CancellationToken cancellation)
    {
        var settings = ImagingSettings.Default.Patched(await request.ReadObjectAsync(cancellation));
        return TypedResults.Ok(await store.UpdateAsync(collectionId, _ => settings, cancellation));
    }

    private static async Task<Ok<ImagingSettings>> ChangeAsync(
        string collectionId, HttpRequest request, ImagingSettingsStore store, CancellationToken cancellation)
    {
        var changes = await request.ReadObjectAsync(cancellation);
        return TypedResults.Ok(await store.UpdateAsync(collectionId, settings => settings.Patched(changes), cancellation));
    }

    private static async Task<Accepted<ImageJobView>> CalibrateAsync(
        string collectionId, CollectionStore collections, CatalogDb db, ImageJobStore jobs, Links links,
        CancellationToken cancellation, int sample = 20)
    {
        if (sample is < 1 or > MaxSample)
        {
            throw new InputException("sample", $"The sample must be from 1 to {MaxSample} scenes.");
        }

        // The order of content hashes is as good as random, and gives the same sample each time.
        await collections.RequireAsync(collectionId, cancellation);
        var ids = await (
            from scene in db.Scenes
            from file in scene.Files
            where scene.CollectionId == collectionId && file.Role == FileRoles.Image && !file.Superseded
            group file by scene.Id into images
            orderby images.Min(file => file.Sha256), images.Key
            select images.Key).Take(sample).ToListAsync(cancellation);
        return ids.Count > 0
            ? ImageJobsApi.Accepted(await jobs.StartAsync(new CalibrationRequest(collectionId, ids), [], cancellation), links)
            : throw new InputException("collection", $"Collection '{collectionId}' has no scene with an uploaded image.");
    }
}
