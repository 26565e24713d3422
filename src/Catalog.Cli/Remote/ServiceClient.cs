using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;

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
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(300);

    private readonly RetryPolicy _retries;

    public ServiceClient(Uri url, string? key, TimeProvider? time = null)
    {
        Time = time ?? TimeProvider.System;
        _retries = new(
            error => error is ServiceException { IsTransient: true }, TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(10), Time)
        {
            GiveUpAfter = TimeSpan.FromMinutes(5),
        };
        var compression = url.IsLoopback ? DecompressionMethods.None : DecompressionMethods.All;
        Http = new(new SocketsHttpHandler { AutomaticDecompression = compression, UseProxy = !url.IsLoopback })
        {
            BaseAddress = new(url.AbsoluteUri.TrimEnd('/') + "/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        Http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
    }

    public HttpClient Http { get; }

    public TimeProvider Time { get; }

    /// <summary>The service that <c>--url</c> names. A key found on disk is sent to this machine only.</summary>
    public static ServiceClient For(ParseResult arguments)
    {
        var settings = arguments.Settings();
        var text = settings.Text("CATALOG_URL") ?? "http://127.0.0.1:8080";
        var address = text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}";
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new InputException("--url", $"--url is an address like http://127.0.0.1:8080, not '{text}'.");
        }

        return new(url, settings.Text(Settings.ApiKey) ?? (url.IsLoopback ? LocalServices.FindKey(url.Port, settings) : null));
    }

    /// <summary>
    /// Lets a run of hours outlast a rate limit, or a restart of the service or its database. The request must be safe to repeat.
    /// </summary>
    public Task<T> RetryAsync<T>(Func<Task<T>> request, CancellationToken cancellation) =>
        _retries.RunAsync(request, cancellation);

    /// <summary>Asks again and again until the answer is yes.</summary>
    public async Task WaitUntilAsync(Func<Task<bool>> isDone, CancellationToken cancellation)
    {
        while (!await isDone())
        {
            await Task.Delay(PollInterval, Time, cancellation);
        }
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
        using var body = new MemoryStream();
        await CopyAsync(method, path, content, body, cancellation);
        return Parse(body.ToArray())
            ?? throw new ServiceException(HttpStatusCode.OK, "--url", $"{Http.BaseAddress} does not answer like a catalog.");
    }

    /// <summary>Copies an answer of any size as it arrives.</summary>
    public Task DownloadAsync(string path, Stream destination, CancellationToken cancellation) =>
        CopyAsync(HttpMethod.Get, path, null, destination, cancellation);

    public void Dispose() => Http.Dispose();

    private async Task CopyAsync(
        HttpMethod method, string path, HttpContent? content, Stream destination, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path) { Content = content };

        // Lets the service refuse a wrong key or size before a large file is on its way.
        request.Headers.ExpectContinue = content is MultipartContent or StreamContent;
        try
        {
            using var response = await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (!response.IsSuccessStatusCode)
            {
                throw RefusalOf(response.StatusCode, Parse(await response.Content.ReadAsByteArrayAsync(cancellation)));
            }

            // HttpContent.CopyToAsync would report a full disk as a fault of the network.
            var body = await response.Content.ReadAsStreamAsync(cancellation);
            await body.CopyToAsync(destination, cancellation);
        }
        catch (Exception error) when (IoFaults.IsNetwork(error))
        {
            throw new ServiceException(
                null, "--url", $"Cannot reach {Http.BaseAddress}: {IoFaults.CauseOf(error)}. Is `catalog serve` running?");
        }
    }

    private static ServiceException RefusalOf(HttpStatusCode status, JsonNode? problem)
    {
        var cause = status == HttpStatusCode.Unauthorized
            ? $"The service wants a valid key. Set {Settings.ApiKey}, or name its data folder with --data."
            : problem.StringAt("description") ?? $"The service answered {(int)status} ({status}).";
        return new(status, problem.StringAt("field") ?? "", cause);
    }

    private static JsonNode? Parse(byte[] body)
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
