using System.Text.Json;
using Catalog.Domain;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.WebUtilities;

namespace Catalog.Api.Http;

/// <summary>Every error is an RFC 9457 problem, with the field at fault and STAC's <c>code</c> and <c>description</c>.</summary>
internal static partial class Problems
{
    public static ProblemHttpResult Of(int status, string cause, string? field = null)
    {
        var title = ReasonPhrases.GetReasonPhrase(status);
        var members = new Dictionary<string, object?> { ["code"] = title.Replace(" ", ""), ["description"] = cause };
        if (field is not null)
        {
            members["field"] = field;
        }

        return TypedResults.Problem(cause, statusCode: status, title: title, extensions: members);
    }

    public static ProblemHttpResult Of(InputException error) => Of(StatusOf(error), error.Message, error.Field);

    public static int StatusOf(InputException error) => error switch
    {
        NotFoundException => StatusCodes.Status404NotFound,
        ConflictException => StatusCodes.Status409Conflict,
        TooLargeException => StatusCodes.Status413PayloadTooLarge,
        _ => StatusCodes.Status400BadRequest,
    };

    /// <summary>Middleware that turns exceptions into problems.</summary>
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone, and there is nobody to answer.
            context.Abort();
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            context.Response.Clear();
            await Explain(error, context).ExecuteAsync(context);
        }
    }

    /// <summary>Gives a body to the errors that routing answers by itself.</summary>
    public static Task FillAsync(StatusCodeContext page)
    {
        var (request, status) = (page.HttpContext.Request, page.HttpContext.Response.StatusCode);
        var cause = status switch
        {
            StatusCodes.Status404NotFound => $"There is nothing at {request.Path}. /swagger lists the routes.",
            StatusCodes.Status405MethodNotAllowed => $"{request.Path} does not take {request.Method}.",
            StatusCodes.Status415UnsupportedMediaType => "Send the body with the header 'Content-Type: application/json'.",
            _ => $"{ReasonPhrases.GetReasonPhrase(status)}.",
        };
        return Of(status, cause).ExecuteAsync(page.HttpContext);
    }

    private static ProblemHttpResult Explain(Exception error, HttpContext context)
    {
        switch (error)
        {
            case InputException input:
                return Of(input);
            case SearchTimeoutException:
                return Of(StatusCodes.Status503ServiceUnavailable, error.Message);
            case BadHttpRequestException { InnerException: JsonException json }:
                return Of(
                    StatusCodes.Status400BadRequest, $"The body cannot be read: {json.Message}", json.Path?.TrimStart('$', '.'));
            case BadHttpRequestException request:
                return Of(request.StatusCode, request.Message);
        }

        var log = context.RequestServices.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(Problems));
        if (error.IsOutage())
        {
            log.Outage(error.GetBaseException().Message);
            context.Response.Headers.RetryAfter = "5";
            var part = error is StorageUnavailableException ? "file storage" : "database";
            return Of(StatusCodes.Status503ServiceUnavailable, $"The {part} is not answering. It is safe to try again.");
        }

        log.Fault(error, context.TraceIdentifier);
        return Of(
            StatusCodes.Status500InternalServerError,
            $"The service failed. Its log has the cause, under {context.TraceIdentifier}.");
    }

    [LoggerMessage(LogLevel.Warning, "A request met an outage: {Cause}")]
    private static partial void Outage(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "Request {Request} failed")]
    private static partial void Fault(this ILogger log, Exception error, string request);
}
