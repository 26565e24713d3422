using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Catalog.Tests.Fetching;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Webhooks;

internal sealed record Post(Dictionary<string, string> Headers, string Body)
{
    public string Id => Headers["webhook-id"];

    public JsonArray Scenes => JsonNode.Parse(Body)!["data"]!["scenes"]!.AsArray();
}

/// <summary>One route of a loopback server, which keeps what is posted to it.</summary>
internal sealed class Receiver
{
    public Receiver(LoopbackServer server) => Url = server.On($"/{TestCatalog.NewId()}", ReceiveAsync);

    public string Url { get; }

    public ConcurrentQueue<Post> Posts { get; } = new();

    public List<string> SceneIds => [.. Posts.SelectMany(post => post.Scenes).Select(scene => (string)scene!["id"]!)];

    public RequestDelegate Answer { get; set; } = _ => Task.CompletedTask;

    public void AnswerWith(int status, params (string Name, string Value)[] headers) => Answer = context =>
    {
        context.Response.StatusCode = status;
        Array.ForEach(headers, header => context.Response.Headers[header.Name] = header.Value);
        return Task.CompletedTask;
    };

    public void NeverAnswer() => Answer = context => Task.Delay(Timeout.Infinite, context.RequestAborted);

    public Task ReceivedAsync(int posts) => Eventually.Async(() => Task.FromResult(Posts.Count), count => count >= posts);

    private async Task ReceiveAsync(HttpContext context)
    {
        var answer = Answer;
        using var body = new StreamReader(context.Request.Body);
        var headers = context.Request.Headers.ToDictionary(header => header.Key.ToLowerInvariant(), header => $"{header.Value}");
        Posts.Enqueue(new Post(headers, await body.ReadToEndAsync()));
        await answer(context);
    }
}
