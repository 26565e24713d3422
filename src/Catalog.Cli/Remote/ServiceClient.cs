using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure;

namespace Catalog.Cli.Remote;

/// <summary>The service refused a request, or could not be reached, in which case there is no status.</summary>
internal sealed class ServiceException(HttpStatusCode? status, string field, string message) : InputException(field, message)
{
    public HttpStatusCode? Status => status;

    public bool IsTransient => status is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.BadGateway;
}

/// <summary>How commands talk to a running service. Paths are relative to its URL, with no slash in front.</summary>
internal sealed class ServiceClient : IDisposable
{
    public ServiceClient(Uri url, string? key)
    {
        var compression = url.IsLoopback ? DecompressionMethods.None : DecompressionMethods.All;
        Http = new(new SocketsHttpHandler { AutomaticDecompression = compression, UseProxy = !url.IsLoopback })
        {
            BaseAddress = new(url.AbsoluteUri.TrimEnd('/') + "/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        Http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
    }

    public HttpClient Http { get; }

    /// <summary>The service that <c>--url</c> names. A key found on disk is sent to this machine only.</summary>
    public static ServiceClient For(ParseResult arguments)
    {
        var settings = arguments.Settings();
        var text = settings.Text("CATALOG_URL") ?? "http://127.0.0.1:8080";
        return Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal)
                ? text
                : $"http://{text}", UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? new(url, settings.Text(Settings.ApiKey) ?? (url.IsLoopback ? LocalServices.FindKey(url.Port, settings) : null))
            : throw new InputException("--url", $"--url is an address like http://127.0.0.1:8080, not '{text}'.");
    }

    public Task<JsonNode> GetAsync(string path, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Get, path, null, cancellation);

    public Task<JsonNode> PostAsync(string path, JsonNode body, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Post, path, JsonContent.Create(body), cancellation);

    /// <summary>
    /// The JSON answer, empty when there is none. A refusal is a <see cref="ServiceException"/> with its cause.
    /// </summary>
    public async Task<JsonNode> SendAsync(HttpMethod method, string path, HttpContent? content, CancellationToken cancellation)
    {
        using var response = await OpenAsync(method, path, content, cancellation);
        return Parse(await response.Content.ReadAsStringAsync(cancellation))
            ?? throw new ServiceException(response.StatusCode, "--url", $"{Http.BaseAddress} does not answer like a catalog.");
    }

    /// <summary>A successful response, whatever it holds.</summary>
    public async Task<HttpResponseMessage> OpenAsync(
        HttpMethod method, string path, HttpContent? content, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path) { Content = content };

        // Lets the service refuse a wrong key or size before a large file is on its way.
        request.Headers.ExpectContinue = content is MultipartContent or StreamContent;
        HttpResponseMessage response;
        try
        {
            response = await Http.SendAsync(request, cancellation);
        }
        catch (HttpRequestException error)
        {
            throw new ServiceException(
                null, "--url",
                $"Cannot reach {Http.BaseAddress}: {error.GetBaseException().Message}. Is `catalog serve` running?");
        }

        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            var problem = Parse(await response.Content.ReadAsStringAsync(cancellation));
            var cause = response.StatusCode == HttpStatusCode.Unauthorized
                ? $"The service wants a valid key. Set {Settings.ApiKey}, or name its data folder with --data."
                : problem.StringAt("description") ?? $"The service answered {(int)response.StatusCode} {response.ReasonPhrase}.";
            throw new ServiceException(response.StatusCode, problem.StringAt("field") ?? "", cause);
        }
    }

    public void Dispose() => Http.Dispose();

    private static JsonNode? Parse(string body)
    {
        try
        {
            return body.Length == 0 ? new JsonObject() : JsonNode.Parse(body);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
