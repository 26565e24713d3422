using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Fetching;

/// <summary>Somebody else's web server, on a free loopback port. It notes every request.</summary>
internal sealed class LoopbackServer : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, RequestDelegate> _routes = new();
    private readonly ConcurrentDictionary<PathString, RequestDelegate> _folders = new();
    private readonly WebApplication _app;

    private LoopbackServer()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    /// <summary>With no slash at the end.</summary>
    public string Url => _app.Urls.First();

    /// <summary>The path and query of each request so far.</summary>
    public ConcurrentQueue<string> Requests { get; } = new();

    public static async Task<LoopbackServer> StartAsync()
    {
        var server = new LoopbackServer();
        await server._app.StartAsync();
        return server;
    }

    /// <returns>The route's URL.</returns>
    public string On(string path, RequestDelegate answer)
    {
        _routes[path] = answer;
        return Url + path;
    }

    /// <summary>Answers a path and all below it.</summary>
    public string Below(string path, RequestDelegate answer)
    {
        _folders[path] = answer;
        return Url + path;
    }

    public string Serve(string path, byte[] content) => On(path, context => context.Response.Body.WriteAsync(content).AsTask());

    public string Serve(string path, object text) => On(path, context => context.Response.WriteAsync(text.ToString()!));

    public string Redirect(string path, string target) => On(path, context =>
    {
        context.Response.Redirect(target);
        return Task.CompletedTask;
    });

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private Task AnswerAsync(HttpContext context)
    {
        Requests.Enqueue($"{context.Request.Path.Value}{context.Request.QueryString}");
        var answer = _routes.GetValueOrDefault(context.Request.Path.Value!)
            ?? _folders.FirstOrDefault(folder => context.Request.Path.StartsWithSegments(folder.Key)).Value;
        if (answer is not null)
        {
            return answer(context);
        }

        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }
}
