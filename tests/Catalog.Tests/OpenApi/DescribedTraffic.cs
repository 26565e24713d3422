using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;

namespace Catalog.Tests.OpenApi;

/// <summary>
/// Holds a client's traffic to the document. An outcome, media type or parameter that it lacks fails at once, and JSON is kept in
/// <see cref="Checks"/>. Only a request that succeeds has to fit.
/// </summary>
internal sealed class DescribedTraffic(ApiDocument document)
    : DelegatingHandler(new HttpClientHandler { AllowAutoRedirect = false })
{
    private readonly ConcurrentBag<string> _seen = [];

    public ConcurrentQueue<SchemaCheck> Checks { get; } = [];

    /// <summary>Each successful outcome of the document, in each of its media types, that has not come about.</summary>
    public IEnumerable<string> Unseen =>
    (
        from operation in document.Operations
        from response in operation.Responses
        where response.Key != "default"
        from type in response.Value!["content"]?.AsObject().Select(content => content.Key) ?? [""]
        select $"{operation.Id} {response.Key} {type}"
    ).Except(_seen);

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var operation = document.Find(request.Method, request.RequestUri!.AbsolutePath);
        var sent = request.Content is JsonContent json ? await json.ReadAsStringAsync(cancellationToken) : null;
        var response = await base.SendAsync(request, cancellationToken);
        if (response.IsSuccessStatusCode)
        {
            CheckRequest(operation, request, sent);
        }

        var status = (int)response.StatusCode >= 400 ? "default" : $"{(int)response.StatusCode}";
        var outcome = operation.Responses[status];
        Assert.True(outcome is not null, $"{operation} does not declare {status}.");
        var body = await response.Content.ReadAsStringAsync(cancellationToken);
        var type = body == "" ? "" : DeclaredType(outcome, response.Content, $"{operation} {status}");
        _seen.Add($"{operation.Id} {status} {type}");
        if (type.EndsWith("json", StringComparison.Ordinal))
        {
            var label = $"{request.Method} {request.RequestUri.PathAndQuery} {status}";
            Checks.Enqueue(new(label, outcome["content"]![type]!["schema"]!, JsonNode.Parse(body)));
        }

        return response;
    }

    private static string DeclaredType(JsonNode? owner, HttpContent content, string label)
    {
        var type = content.Headers.ContentType!.MediaType!;
        var declared = owner?["content"]?["*/*"] is null ? type : "*/*";
        Assert.True(owner?["content"]?[declared] is not null, $"{label} does not declare {type}.");
        return declared;
    }

    private void CheckRequest(ApiOperation operation, HttpRequestMessage request, string? json)
    {
        foreach (var name in QueryHelpers.ParseQuery(request.RequestUri!.Query).Keys)
        {
            var isDeclared = operation.Parameters.Any(parameter => (string?)parameter["name"] == name);
            Assert.True(isDeclared, $"{operation} does not declare {name}.");
        }

        if (request.Content is null)
        {
            return;
        }

        var type = DeclaredType(operation.Json["requestBody"], request.Content, $"The body of {operation}");
        if (json is not null)
        {
            var schema = operation.Json["requestBody"]!["content"]![type]!["schema"]!;
            Checks.Enqueue(new($"The body of {operation}", schema, JsonNode.Parse(json)));
        }
    }
}
