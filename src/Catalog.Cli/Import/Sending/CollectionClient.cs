using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Cli.Import.Sending;

internal sealed record SceneState(string Status, string? Error, IReadOnlyList<string> Warnings, bool HasPlace);

/// <summary>
/// The collection that an import fills. Every request can be repeated safely, so each waits out a restart of the service.
/// </summary>
internal sealed class CollectionClient(ServiceClient service, string collection)
{
    /// <summary>How many scenes one search asks about.</summary>
    public const int IdsPerSearch = 500;

    private static readonly string[] StateFields =
    [
        "id", "geometry.type", $"properties.{QualityProperties.Status}", $"properties.{QualityProperties.Error}",
        $"properties.{QualityProperties.Warnings}",
    ];

    private string Route => $"collections/{Uri.EscapeDataString(collection)}";

    /// <summary>Whether an error is one scene's fault. Any other would meet every scene, and ends the import.</summary>
    public static bool IsAboutScene(ServiceException error) =>
        !error.IsTransient
            && error.Status is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.NotFound);

    /// <summary>Does not wait: a service that is not there at the start is a wrong address more often than an outage.</summary>
    public async Task<bool> ExistsAsync(CancellationToken cancellation)
    {
        try
        {
            await service.GetAsync(Route, cancellation);
            return true;
        }
        catch (ServiceException error) when (error.Status == HttpStatusCode.NotFound)
        {
            return false;
        }
    }

    /// <summary>Does nothing when the collection exists.</summary>
    public async Task CreateAsync(JsonObject description, CancellationToken cancellation)
    {
        if (await service.RetryAsync(() => ExistsAsync(cancellation), cancellation))
        {
            return;
        }

        var own = description.DeepClone();
        own["id"] = collection;
        try
        {
            await service.RetryAsync(() => service.PostAsync("collections", own, cancellation), cancellation);
        }
        catch (ServiceException error) when (error.Status == HttpStatusCode.Conflict)
        {
            // Scenes that were under way have made it meanwhile.
        }
    }

    /// <returns>The scene's id, which for a clip may be longer than the one sent.</returns>
    public async Task<string> UploadAsync(SceneUpload scene, CancellationToken cancellation)
    {
        using var prepared = new PreparedImages();
        var images = prepared.Prepare(scene);
        var stored = await service.RetryAsync(() => SendFormAsync(scene, images, cancellation), cancellation);
        return stored.StringAt("id") ?? scene.Id;
    }

    /// <returns>The index and cause of each Item that was refused.</returns>
    public async Task<Dictionary<int, string>> StoreAsync(IEnumerable<string> items, bool restore, CancellationToken cancellation)
    {
        var lines = Encoding.UTF8.GetBytes(string.Join('\n', items));
        var path = $"{Route}/bulk_items?method=upsert{(restore ? "&restore=true" : "")}";
        var answer = await service.RetryAsync(
            () => service.SendAsync(HttpMethod.Post, path, new ByteArrayContent(lines), cancellation), cancellation);
        return answer.ArrayAt("errors").ToDictionary(error => (int)error["index"]!, error => error.StringAt("description") ?? "");
    }

    /// <summary>The state of those scenes that exist.</summary>
    public async Task<Dictionary<string, SceneState>> StatesAsync(IEnumerable<string> ids, CancellationToken cancellation)
    {
        var states = new Dictionary<string, SceneState>();
        foreach (var batch in ids.Chunk(IdsPerSearch))
        {
            var search = new
            {
                collections = new[] { collection },
                ids = batch,
                limit = IdsPerSearch,
                fields = new { include = StateFields },
            };
            var page = await service.RetryAsync(
                () => service.SendAsync(HttpMethod.Post, "search", JsonContent.Create(search), cancellation), cancellation);
            foreach (var item in page.ArrayAt("features"))
            {
                var properties = item["properties"];
                states[item.StringAt("id")!] = new(
                    properties.StringAt(QualityProperties.Status) ?? SceneStatus.None,
                    properties.StringAt(QualityProperties.Error),
                    [.. properties.ArrayAt(QualityProperties.Warnings).Select(code => code.ToString())],
                    HasPlace: item["geometry"].StringAt("type") is not null);
            }
        }

        return states;
    }

    private async Task<JsonNode> SendFormAsync(SceneUpload scene, List<string> images, CancellationToken cancellation)
    {
        using var form = new MultipartFormDataContent();
        form.Add(new StringContent(scene.Item.ToJsonString()), "metadata", "item.json");
        if (scene.Mask?.Format is { } format)
        {
            form.Add(new StringContent(format), "mask_format");
        }

        if (scene.Mask?.Band is { } band)
        {
            form.Add(new StringContent(band), "mask_band");
        }

        if (scene.Mask is { } mask)
        {
            AddFile(form, "mask", mask.Path, mask.Name);
        }

        foreach (var companion in scene.Mask?.Companions ?? [])
        {
            AddFile(form, "mask_companion", companion, Path.GetFileName(companion));
        }

        foreach (var image in images)
        {
            AddFile(form, "image", image, Path.GetFileName(image));
        }

        var query = scene.MayBeClip ? "?separate_clips=true" : "";
        return await service.SendAsync(HttpMethod.Post, $"{Route}/scenes{query}", form, cancellation);
    }

    /// <summary>A form's header cannot carry a quotation mark or a line break.</summary>
    private static void AddFile(MultipartFormDataContent form, string part, string path, string name) =>
        form.Add(new StreamContent(File.OpenRead(path)), part, Quoting.Printable(name).Replace('"', '\'').Replace('\\', '_'));
}
