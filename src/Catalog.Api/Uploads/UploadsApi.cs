using Catalog.Api.Http;
using Catalog.Api.Items;
using Catalog.Api.OpenApi;
using Catalog.Domain.Items;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Storage;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;

namespace Catalog.Api.Uploads;

internal static class UploadsApi
{
    public static void MapUploads(this IEndpointRouteBuilder app) =>
        app.MapPost("/collections/{collectionId}/scenes", UploadAsync)
            .WithName("uploadScene")
            .WithTags("Scenes")
            .WithSummary("Upload a scene's mask, images and metadata, to be measured")
            .WithDescription(
                "Creates the collection and scene as needed. Poll Location while quality:status is pending. With no id, or with "
                + "`separate_clips=true`, a mask never replaces one that covers other ground.")
            .TakesBody("multipart/form-data", Form())
            .Answers("Item", MediaTypes.GeoJson, StatusCodes.Status202Accepted);

    private static async Task<IResult> UploadAsync(
        string collectionId, [FromQuery(Name = "separate_clips")] bool? separateClips, HttpRequest request,
        IOptions<UploadOptions> options, FileStore files, CollectionStore collections, SceneStore scenes, CatalogDb db)
    {
        var cancellation = request.HttpContext.RequestAborted;
        Identifiers.Check(collectionId, "collection id");
        var form = new UploadForm(files, options.Value.MaxFileBytes);
        var committing = false;
        try
        {
            await form.ReadAsync(request, cancellation);
            var upload = new Upload(form);
            var scene = await scenes.WriteAsync(async () =>
            {
                await collections.EnsureAsync(collectionId, cancellation);
                var sent = form.ToSceneFiles();
                var id = upload.Id;
                if (separateClips ?? !upload.IsIdExplicit)
                {
                    id = await new ClipFinder(files, scenes, db).IdForAsync(collectionId, id, sent, cancellation);
                }

                var stored = await scenes.LockAsync(collectionId, id, cancellation);
                stored?.Replace(upload.MergeInto(stored.ReadSource(), id));
                stored ??= scenes.Add(StacItem.Read(upload.NewItem(id), collectionId));
                stored.Attach(sent);
                await scenes.SaveAsync(stored, cancellation);
                committing = true;
                return stored;
            });
            return new ItemResult(scene, StatusCodes.Status202Accepted);
        }
        catch when (!committing)
        {
            // A commit that fails may still have happened, so then the files are left for the sweep to judge.
            await files.DiscardAsync(form.StorageKeys);
            throw;
        }
    }

    private static OpenApiSchema Form() => Schemas.ObjectOf(new()
    {
        ["mask"] = Part("A cloud mask: GeoTIFF, JPEG 2000, ERDAS .img, PNG, JPEG or Sentinel-2 GML.", "binary"),
        ["mask_companion"] = Part($"Goes with the mask, and may be repeated: {MaskCompanions.Kinds}.", "binary"),
        ["image"] = Part("The image; repeat the part for separate band files.", "binary"),
        ["metadata"] = Part("A STAC Item or a provider's metadata file; may be repeated.", "binary"),
        ["id"] = Part("The scene's id, when neither the metadata nor the file's name gives it."),
        ["datetime"] = Part("When the scene was taken, likewise."),
        ["mask_format"] = Part($"Needed when the mask's name does not tell: {string.Join(", ", MaskFormats.Names)}."),
        ["mask_band"] = Part("The mask's number or name in a stack, when the bands' names do not tell."),
    }).Needs();

    // The empty example keeps Swagger UI from sending the word "string".
    private static OpenApiSchema Part(string description, string? format = null) =>
        new() { Type = JsonSchemaType.String, Format = format, Description = description, Example = format is null ? "" : null };
}
