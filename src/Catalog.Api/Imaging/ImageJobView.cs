using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Infrastructure.Imaging.Jobs;

namespace Catalog.Api.Imaging;

internal sealed class ImageJobView(ImageJob job, Links links)
{
    public Guid Id => job.Id;

    public string Status => job.Status;

    public string? Error => job.Error;

    public DateTime Created => job.CreatedAt;

    public DateTime Expires => job.CreatedAt + ImageJob.Lifetime;

    public JsonNode Request => JsonNode.Parse(job.Request)!;

    public JsonNode? Result => JsonNode.Parse(job.Result ?? "null");

    public JsonObject[] Links =>
    [
        Http.Links.Link("self", Url),
        .. FilesMadeBy(job).Select(
            file => Http.Links.Link("enclosure", $"{Url}/files/{file.Name}", file.MediaType, file.FileName)),
    ];

    internal string Url => links.To("imaging", "jobs", $"{job.Id}");

    public static IEnumerable<ImageJobFile> FilesMadeBy(ImageJob job) => job.Files.Where(file => file.Position is null);
}
