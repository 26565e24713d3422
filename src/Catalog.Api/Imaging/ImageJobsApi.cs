using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Rotation;
using Catalog.Domain.Imaging.Similarity;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.OpenApi;

namespace Catalog.Api.Imaging;

/// <summary>Work on images that a worker does, because the API never decodes one. Each answers 202 with a URL to poll.</summary>
internal static class ImageJobsApi
{
    private static readonly string[] ComparedImages = ["reference", "test"], ComparisonNumbers = ["peak", "order", "nodata"];
    private static readonly string[] RotatedImages = ["original", "rotated"], RotationNumbers = ["angles", "nodata"];

    public static void MapImageJobs(this IEndpointRouteBuilder app)
    {
        app.MapPost("/imaging/comparisons", CompareAsync)
            .WithName("compareImages")
            .WithSummary("Compare an image with a reference: MSE, PSNR, SSIM, MS-SSIM, UQI, VIFp and others")
            .TakesImages(ComparedImages, ComparisonNumbers, required: ComparedImages);
        app.MapPost("/imaging/rotations", RotateAsync)
            .WithName("measureRotation")
            .WithSummary("Measure a rotated image against its original or, given the original alone, sweep over angles")
            .TakesImages(RotatedImages, RotationNumbers, required: ["original"]);
        app.MapPost("/collections/{collectionId}/items/{itemId}/compression", CompressAsync)
            .WithName("compressImage")
            .WithSummary("Encode a scene's image at its advised setting, as jpeg or jpeg2000")
            .TakesChoice("codec", Codec.All.Select(codec => codec.Name), required: true);
        app.MapGet("/imaging/jobs/{jobId}", GetAsync).WithName("getImageJob").WithSummary("An image job's status and result");
        app.MapGet("/imaging/jobs/{jobId}/files/{name}", GetFileAsync)
            .WithName("getImageJobFile")
            .WithSummary("A file that an image job made")
            .AnswersWithFile();
        app.MapDelete("/imaging/jobs/{jobId}", DeleteAsync)
            .WithName("deleteImageJob")
            .WithSummary("Delete an image job and its files before they expire");
    }

    public static Accepted<ImageJobView> Accepted(ImageJob job, Links links)
    {
        var view = new ImageJobView(job, links);
        return TypedResults.Accepted(view.Url, view);
    }

    private static async Task<Accepted<ImageJobView>> CompareAsync(
        HttpRequest http, ImagePairForm form, Links links, CancellationToken cancellation)
    {
        var request = await form.ReadAsync<ComparisonRequest>(http, ComparedImages, ComparisonNumbers);
        Comparison.CheckParameters(request.Peak, request.Order);
        new ImagingSettings { Nodata = request.Nodata }.Validated();
        await form.RequireAsync("reference", request.Reference, cancellation);
        await form.RequireAsync("test", request.Test, cancellation);
        return Accepted(await form.StartAsync(request, cancellation), links);
    }

    private static async Task<Accepted<ImageJobView>> RotateAsync(
        HttpRequest http, ImagePairForm form, Links links, CancellationToken cancellation)
    {
        var request = await form.ReadAsync<RotationRequest>(http, RotatedImages, RotationNumbers);
        RotationSweep.CheckAngles(request.Angles ?? RotationSweep.DefaultAngles);
        new ImagingSettings { Nodata = request.Nodata }.Validated();
        await form.RequireAsync("original", request.Original, cancellation);
        if (await form.HasAsync("rotated", request.Rotated, cancellation) && request.Angles is not null)
        {
            throw new InputException("angles", "Angles belong to a sweep, which takes the original alone.");
        }

        return Accepted(await form.StartAsync(request, cancellation), links);
    }

    private static async Task<Accepted<ImageJobView>> CompressAsync(
        string collectionId, string itemId, string? codec, ImageJobStore jobs, Links links, CancellationToken cancellation)
    {
        var request = new CompressionRequest(new(collectionId, itemId), Codec.Named(codec).Name);
        await jobs.SceneAsync(request.Scene, "id", cancellation);
        return Accepted(await jobs.StartAsync(request, [], cancellation), links);
    }

    private static async Task<Ok<ImageJobView>> GetAsync(
        string jobId, ImageJobStore jobs, Links links, CancellationToken cancellation) =>
        TypedResults.Ok(new ImageJobView(await FindAsync(jobId, jobs, cancellation), links));

    private static async Task<FileStreamHttpResult> GetFileAsync(
        string jobId, string name, HttpResponse response, ImageJobStore jobs, FileStore files)
    {
        var cancellation = response.HttpContext.RequestAborted;
        var file = ImageJobView.FilesMadeBy(await FindAsync(jobId, jobs, cancellation))
            .FirstOrDefault(file => file.Name == name)
            ?? throw new NotFoundException("name", $"The job has made no file '{name}'.");
        try
        {
            response.Headers.XContentTypeOptions = "nosniff";
            var content = await files.OpenReadAsync(file.StorageKey, cancellation);
            return TypedResults.Stream(content, file.MediaType, file.FileName, enableRangeProcessing: true);
        }
        catch (FileNotFoundException)
        {
            throw new NotFoundException("name", $"The file '{name}' is missing from the storage. Start the job again.");
        }
    }

    private static async Task<NoContent> DeleteAsync(string jobId, ImageJobStore jobs, CancellationToken cancellation)
    {
        var id = (await FindAsync(jobId, jobs, cancellation)).Id;
        await jobs.DeleteAsync(job => job.Id == id, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<ImageJob> FindAsync(string jobId, ImageJobStore jobs, CancellationToken cancellation) =>
        (Guid.TryParse(jobId, out var id) ? await jobs.FindAsync(id, cancellation) : null)
        ?? throw new NotFoundException("jobId", $"There is no such image job. Jobs are kept for {ImageJob.Lifetime.Days} days.");

    private static void TakesImages(this RouteHandlerBuilder route, string[] images, string[] numbers, string[] required)
    {
        var form = new Members();
        var json = new Members();
        foreach (var name in images)
        {
            form[name] = Schemas.Binary();
            json[name] = Schemas.Ref(nameof(SceneReference));
        }

        foreach (var name in numbers)
        {
            // The empty example keeps Swagger UI from sending the word "string".
            form[name] = new OpenApiSchema { Type = JsonSchemaType.String, Example = "" };
            json[name] = name == "angles" ? Schemas.ListOf(Schemas.Number()) : Schemas.Number();
        }

        route.TakesBody("multipart/form-data", Schemas.ObjectOf(form).Needs(required))
            .TakesBody(MediaTypes.Json, Schemas.ObjectOf(json).Needs(required));
    }
}
