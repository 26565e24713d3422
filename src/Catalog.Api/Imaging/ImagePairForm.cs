using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.Uploads;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Storage;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Imaging;

/// <summary>The body of a job on two images: JSON that names stored scenes, or a form with files and the same numbers.</summary>
internal sealed class ImagePairForm(FileStore store, ImageJobStore jobs, IOptions<UploadOptions> options) : IAsyncDisposable
{
    private const int MaxFiles = 32;

    private readonly List<ImageJobFile> _uploads = [];
    private readonly JsonObject _fields = [];
    private bool _kept;

    /// <param name="images">The names of the two images' parts.</param>
    /// <param name="numbers">The names of the other members.</param>
    public async Task<TRequest> ReadAsync<TRequest>(HttpRequest request, string[] images, string[] numbers)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var maxBytes = options.Value.MaxFileBytes;
        if (request.IsMultipart())
        {
            await request.ReadPartsAsync(6 * maxBytes, part => numbers.Contains(part.Name) ? AddNumbersAsync(part, cancellation)
                : images.Contains(part.Name) ? AddFileAsync(part, maxBytes, cancellation)
                : throw Unusable(part.Name));
        }

        try
        {
            var body = request.IsMultipart() ? _fields : await request.ReadObjectAsync(cancellation);
            return body.Deserialize<TRequest>(ImagingJson.Options)!;
        }
        catch (JsonException error)
        {
            throw Unusable(error.Path is ['$', '.', .. var path] ? path : "body");
        }

        InputException Unusable(string name) => new(
            name,
            $"{Quoting.Quote(name)} is unknown, incomplete or of the wrong type. Send {string.Join(" and ", images)} as "
            + "files of a form, or in JSON as {\"collection\": ..., \"id\": ...}. "
            + $"The numbers {string.Join(", ", numbers)} are optional.");
    }

    /// <summary>Whether an image was given, as files or as a stored scene, which must then exist and have one.</summary>
    public async Task<bool> HasAsync(string name, SceneReference? scene, CancellationToken cancellation)
    {
        if (scene is not null)
        {
            await jobs.SceneAsync(scene, name, cancellation);
        }

        return scene is not null || _uploads.Exists(file => file.Name == name);
    }

    public async Task RequireAsync(string name, SceneReference? scene, CancellationToken cancellation)
    {
        if (!await HasAsync(name, scene, cancellation))
        {
            throw new InputException(name, $"The {name} image is missing. Send -F {name}=@FILE, or name a stored scene in JSON.");
        }
    }

    public Task<ImageJob> StartAsync(ImageJobRequest request, CancellationToken cancellation)
    {
        // A commit that fails may still have happened, so from here on the files are left for the sweep to judge.
        _kept = true;
        return jobs.StartAsync(request, _uploads, cancellation);
    }

    /// <summary>Runs when the request ends, and deletes the uploads of one that was refused.</summary>
    public async ValueTask DisposeAsync() => await store.DiscardAsync(_kept ? [] : _uploads.Select(file => file.StorageKey));

    private async Task AddNumbersAsync(FormPart part, CancellationToken cancellation)
    {
        var text = await part.ReadTextAsync(cancellation);
        if (text.Length > 0)
        {
            _fields[part.Name] = part.Name == "angles" ? new JsonArray([.. text.Split(',').Select(Number)]) : Number(text);
        }

        JsonNode Number(string number) => Numbers.Parse(number.Trim(), part.Name, decimalComma: false);
    }

    private async Task AddFileAsync(FormPart part, long maxBytes, CancellationToken cancellation)
    {
        if (_uploads.Count == MaxFiles)
        {
            throw new TooLargeException(part.Name, $"A job takes at most {MaxFiles} files.");
        }

        if (await part.SaveRasterAsync(store, ImageJobFile.Area, maxBytes, cancellation) is { } file)
        {
            _uploads.Add(new(file.Stored.Key, part.Name, file.FileName, file.MediaType, file.Stored.Size, _uploads.Count));
        }
    }
}

internal static class ContentTypes
{
    /// <summary>Not <c>HasFormContentType</c>: curl labels any plain body as a URL-encoded form.</summary>
    public static bool IsMultipart(this HttpRequest request) =>
        request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) ?? false;
}
