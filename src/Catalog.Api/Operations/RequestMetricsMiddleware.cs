using Catalog.Api.Access;
using Catalog.Infrastructure.Monitoring;

namespace Catalog.Api.Operations;

/// <summary>
/// Times and logs each request. It comes first in the pipeline, so that it sees the status that the client saw.
/// </summary>
internal sealed partial class RequestMetricsMiddleware(
    RequestDelegate next, Timings timings, TimeProvider time, ILogger<RequestMetricsMiddleware> log)
{
    public async Task InvokeAsync(HttpContext context)
    {
        var started = time.GetTimestamp();
        try
        {
            await next(context);
        }
        finally
        {
            Record(context, time.GetElapsedTime(started));
        }
    }

    private static bool IsSearch(string route, string method) =>
        route == "/search" || (route == "/collections/{collectionId}/items" && HttpMethods.IsGet(method));

    /// <summary>Labels come from the route table alone, so no client can make the set of series grow.</summary>
    private void Record(HttpContext context, TimeSpan duration)
    {
        var (method, status) = (context.Request.Method, context.Response.StatusCode);
        var endpoint = context.GetEndpoint() as RouteEndpoint;
        var route = $"/{endpoint?.RoutePattern.RawText?.Trim('/') ?? "*"}";
        var known = endpoint?.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods
            .FirstOrDefault(candidate => HttpMethods.Equals(candidate, method)) ?? "_OTHER";
        var labels = $"http_request_method=\"{known}\",http_route=\"{route.Replace(@"\", @"\\")}\"";
        timings.Record(Timings.Requests, $"{labels},http_response_status_code=\"{status}\"", duration);
        if (IsSearch(route, method) && status == StatusCodes.Status200OK)
        {
            timings.Record(Timings.Searches, labels, duration);
        }

        LogRequest(
            method, context.Request.Path, status, duration.TotalMilliseconds, Caller.Of(context).Name, context.TraceIdentifier);
    }

    // The query and the headers are left out: they are where secrets travel.
    [LoggerMessage(LogLevel.Information, "{Method} {Path} answered {Status} in {Milliseconds:F1} ms to {Caller} ({Request})")]
    private partial void LogRequest(
        string method, PathString path, int status, double milliseconds, string caller, string request);
}
