using System.Collections.Concurrent;
using Catalog.Tests.Fetching;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>One service of a provider. It counts what it is asked, keeps its limits, and fails when told to.</summary>
internal abstract class MockHost
{
    private readonly Lock _lock = new();
    private readonly Queue<(Reply Reply, TimeSpan Lasts)> _failures = new();
    private readonly List<DateTime> _arrivals = [];
    private (Reply Reply, DateTime Until)? _closed;
    private int _open;

    protected MockHost(LoopbackServer server, string path) => Url = server.Below(path, ServeAsync);

    public string Url { get; }

    /// <summary>The path and query of each request answered so far, and its status.</summary>
    public ConcurrentQueue<(string Target, int Status)> Answered { get; } = new();

    /// <summary>How many requests are waiting for their answer.</summary>
    public int Open => Volatile.Read(ref _open);

    public int MostAtOnce { get; private set; }

    /// <summary>Requests that came before a wait was over.</summary>
    public int TooSoon { get; private set; }

    public int MaxAtOnce { get; set; } = int.MaxValue;

    public int MaxPerSecond { get; set; } = int.MaxValue;

    /// <summary>Awaited before each answer, while the request counts as open.</summary>
    public Func<HttpRequest, Task> Hold { get; set; } = _ => Task.CompletedTask;

    /// <summary>Answers in the host's place, unless it returns null.</summary>
    public Func<HttpRequest, Reply?> Fault { get; set; } = _ => null;

    public int Count(int status) => Answered.Count(answer => answer.Status == status);

    /// <summary>Gives this reply to the next request, and to any other for some seconds after it.</summary>
    public void FailNext(Reply reply, int seconds = 0)
    {
        lock (_lock)
        {
            _failures.Enqueue((reply, TimeSpan.FromSeconds(seconds)));
        }
    }

    protected abstract Task<Reply> AnswerAsync(HttpRequest request);

    private async Task ServeAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        var reply = Admit();
        try
        {
            await Hold(request).WaitAsync(context.RequestAborted);
            reply ??= Fault(request) ?? await AnswerAsync(request);
        }
        finally
        {
            // Before the answer leaves, since the client may then open its next request at once.
            Interlocked.Decrement(ref _open);
        }

        Answered.Enqueue(($"{request.Path.Value}{request.QueryString}", reply.Status));
        response.StatusCode = reply.Status;
        response.ContentType = reply.Type;
        response.ContentLength = reply.Body.Length;
        response.Headers.Location = reply.Location;
        if (reply.Header is var (name, value))
        {
            response.Headers[name] = value;
        }

        await response.Body.WriteAsync(reply.Body);
    }

    /// <returns>A refusal, or null.</returns>
    private Reply? Admit()
    {
        lock (_lock)
        {
            var now = DateTime.UtcNow;
            var open = Interlocked.Increment(ref _open);
            MostAtOnce = Math.Max(MostAtOnce, open);
            _arrivals.RemoveAll(arrival => arrival < now.AddSeconds(-1));
            _arrivals.Add(now);
            if (_closed is var (refusal, until) && now < until)
            {
                TooSoon++;
                return refusal;
            }

            if (_failures.TryDequeue(out var failure))
            {
                // A client's timer may fire a few milliseconds early.
                _closed = (failure.Reply, now + (failure.Lasts * 0.95));
                return failure.Reply;
            }

            return open > MaxAtOnce || _arrivals.Count > MaxPerSecond ? Reply.TooMany(2) : null;
        }
    }
}
