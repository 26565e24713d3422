using System.Text.Json.Nodes;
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
            .WithSummary("Compare an image with a reference: MSE, PSNR, SSIM, MS-SSIM, UQI, VIFp and others")
            .Describe(operation => DescribeBody(operation, ComparedImages, ComparisonNumbers));
        app.MapPost("/imaging/rotations", RotateAsync)
            .WithSummary("Measure a rotated image against its original or, given the original alone, sweep over angles")
            .Describe(operation => DescribeBody(operation, RotatedImages, RotationNumbers));
        app.MapPost("/collections/{collectionId}/items/{itemId}/compression", CompressAsync)
            .WithSummary("Encode a scene's image at its advised setting, as jpeg or jpeg2000");
        app.MapGet("/imaging/jobs/{jobId}", GetAsync).WithSummary("An image job's status and result");
        app.MapGet("/imaging/jobs/{jobId}/files/{name}", GetFileAsync).WithSummary("A file that an image job made");
        app.MapDelete("/imaging/jobs/{jobId}", DeleteAsync).WithSummary("Delete an image job and its files before they expire");
    }

    public static Accepted<JsonObject> Accepted(ImageJob job, Links links) =>
        TypedResults.Accepted(UrlOf(job, links), Render(job, links));

    private static async Task<Accepted<JsonObject>> CompareAsync(
        HttpRequest http, ImagePairForm form, Links links, CancellationToken cancellation)
    {
        var request = await form.ReadAsync<ComparisonRequest>(http, ComparedImages, ComparisonNumbers);
        Comparison.CheckParameters(request.Peak, request.Order);
        new ImagingSettings { Nodata = request.Nodata }.Validated();
        await form.RequireAsync("reference", request.Reference, cancellation);
        await form.RequireAsync("test", request.Test, cancellation);
        return Accepted(await form.StartAsync(request, cancellation), links);
    }

    private static async Task<Accepted<JsonObject>> RotateAsync(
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

    private static async Task<Accepted<JsonObject>> CompressAsync(
        string collectionId, string itemId, string? codec, ImageJobStore jobs, Links links, CancellationToken cancellation)
    {
        var request = new CompressionRequest(new(collectionId, itemId), Codec.Named(codec).Name);
        await jobs.SceneAsync(request.Scene, "id", cancellation);
        return Accepted(await jobs.StartAsync(request, [], cancellation), links);
    }

    private static async Task<Ok<JsonObject>> GetAsync(
        string jobId, ImageJobStore jobs, Links links, CancellationToken cancellation) =>
        TypedResults.Ok(Render(await FindAsync(jobId, jobs, cancellation), links));

    private static async Task<FileStreamHttpResult> GetFileAsync(
        string jobId, string name, HttpResponse response, ImageJobStore jobs, FileStore files)
    {
        var cancellation = response.HttpContext.RequestAborted;
        var file = Results(await FindAsync(jobId, jobs, cancellation)).FirstOrDefault(file => file.Name == name)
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

    private static IEnumerable<ImageJobFile> Results(ImageJob job) => job.Files.Where(file => file.Position is null);

    private static string UrlOf(ImageJob job, Links links) => links.To("imaging", "jobs", $"{job.Id}");

    private static JsonObject Render(ImageJob job, Links links) => new()
    {
        ["id"] = job.Id,
        ["status"] = job.Status,
        ["error"] = job.Error,
        ["created"] = job.CreatedAt,
        ["expires"] = job.CreatedAt + ImageJob.Lifetime,
        ["request"] = JsonNode.Parse(job.Request),
        ["result"] = JsonNode.Parse(job.Result ?? "null"),
        ["links"] = new JsonArray(
        [
            Links.Link("self", UrlOf(job, links)),
            .. Results(job).Select(
                file => Links.Link("enclosure", $"{UrlOf(job, links)}/files/{file.Name}", file.MediaType, file.FileName)),
        ]),
    };

    private static void DescribeBody(OpenApiOperation operation, string[] images, string[] numbers)
    {
        var text = new OpenApiSchema { Type = JsonSchemaType.String, Example = "" };
        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        var scene = Object([("collection", text), ("id", text)]);
        var number = new OpenApiSchema { Type = JsonSchemaType.Number };
        var list = new OpenApiSchema { Type = JsonSchemaType.Array, Items = number };
        var form = Object(images.Select(name => (name, file)).Concat(numbers.Select(name => (name, text))));
        var json = Object(
            images.Select(name => (name, scene)).Concat(numbers.Select(name => (name, name == "angles" ? list : number))));
        operation.RequestBody = ApiDescription.Body("multipart/form-data", new() { Schema = form });
        operation.RequestBody.Content![MediaTypes.Json] = new() { Schema = json };

        static OpenApiSchema Object(IEnumerable<(string Name, OpenApiSchema Schema)> members) => new()
        {
            Type = JsonSchemaType.Object,
            Properties = members.ToDictionary(member => member.Name, IOpenApiSchema (member) => member.Schema),
        };
    }
}
