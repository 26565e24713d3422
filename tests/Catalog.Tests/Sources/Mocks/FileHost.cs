using System.Collections.Concurrent;
using Catalog.Tests.Fetching;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>Serves files to the requests that pass its gate.</summary>
/// <param name="gate">A provider's way of signing in: returns a refusal, or null.</param>
internal sealed class FileHost(LoopbackServer server, string path, Func<HttpRequest, Reply?> gate) : MockHost(server, path)
{
    /// <summary>By their unescaped paths below the host's URL, with no slash in front.</summary>
    public ConcurrentDictionary<string, byte[]> Content { get; } = new();

    protected override Task<Reply> AnswerAsync(HttpRequest request) => Task.FromResult(
        gate(request) ?? (Content.TryGetValue(request.Path.Value![new Uri($"{Url}/").AbsolutePath.Length..], out var file)
            ? new(200, "application/octet-stream", file)
            : Reply.Xml(404, "NoSuchKey", "The specified key does not exist.")));
}
