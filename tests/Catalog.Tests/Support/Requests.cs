using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Catalog.Tests.Support;

/// <summary>What tests ask of the API, as any client would.</summary>
internal static class Requests
{
    /// <summary>The body of a response that must have succeeded; a failure shows its body.</summary>
    public static async Task<JsonNode> JsonAsync(this Task<HttpResponseMessage> request, HttpStatusCode? expected = null)
    {
        using var response = await request;
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(
            expected is null
                ? response.IsSuccessStatusCode
                : response.StatusCode == expected, $"{(int)response.StatusCode}: {body}");
        return JsonNode.Parse(body.Length == 0 ? "{}" : body)!;
    }

    /// <summary>The description in a response that must be a problem with this status.</summary>
    public static async Task<string> ProblemAsync(
        this Task<HttpResponseMessage> request, HttpStatusCode expected = HttpStatusCode.BadRequest)
    {
        var problem = await request.JsonAsync(expected);
        Assert.Equal("application/problem+json", (await request).Content.Headers.ContentType?.MediaType);
        Assert.NotNull(problem["code"]);
        return (string)problem["description"]!;
    }

    public static Task<JsonNode> GetJsonAsync(this HttpClient client, string path) => client.GetAsync(path).JsonAsync();

    /// <summary>Creates a collection with a new id, and returns the id.</summary>
    public static async Task<string> NewCollectionAsync(this HttpClient client)
    {
        var id = TestCatalog.NewId();
        await client.PostAsJsonAsync("collections", new { id }).JsonAsync();
        return id;
    }

    /// <summary>Bulk-loads Items, which must all be stored. Their <c>quality:</c> values are kept, as in a restore.</summary>
    public static async Task LoadAsync(this HttpClient client, string collection, params IEnumerable<JsonNode> items)
    {
        var lines = new StringContent(string.Join('\n', items.Select(item => item.ToJsonString())));
        var report = await client.PostAsync($"collections/{Uri.EscapeDataString(collection)}/bulk_items?restore=true", lines)
            .JsonAsync();
        Assert.True((int)report["failed"]! == 0, report.ToJsonString());
    }

    /// <summary>Posts a form. As with curl, a value that starts with @ is a file's path.</summary>
    public static Task<HttpResponseMessage> UploadAsync(
        this HttpClient client, string collection, params (string Name, string Value)[] parts) =>
        client.PostAsync($"collections/{Uri.EscapeDataString(collection)}/scenes", Form(parts));

    public static MultipartFormDataContent Form(params (string Name, string Value)[] parts)
    {
        var form = new MultipartFormDataContent();
        foreach (var (name, value) in parts)
        {
            if (value is ['@', .. var path])
            {
                form.Add(new ByteArrayContent(File.ReadAllBytes(path)), name, Path.GetFileName(path));
            }
            else
            {
                form.Add(new StringContent(value), name);
            }
        }

        return form;
    }

    /// <summary>Uploads, and returns the Item once it is done or failed.</summary>
    public static async Task<JsonNode> MeasureAsync(
        this HttpClient client, string collection, params (string Name, string Value)[] parts)
    {
        var upload = client.UploadAsync(collection, parts);
        await upload.JsonAsync(HttpStatusCode.Accepted);
        return await client.SettledAsync((await upload).Headers.Location!.OriginalString);
    }

    /// <summary>The Item at a URL, once it is no longer pending.</summary>
    public static Task<JsonNode> SettledAsync(this HttpClient client, string url) =>
        Eventually.Async(() => client.GetJsonAsync(url), item => (string?)item["properties"]!["quality:status"] != "pending");

    public static List<string> Ids(this JsonNode page) => [.. page["features"]!.AsArray().Select(item => (string)item!["id"]!)];

    public static string? Link(this JsonNode owner, string rel) =>
        (string?)owner["links"]!.AsArray().FirstOrDefault(link => (string?)link!["rel"] == rel)?["href"];
}
