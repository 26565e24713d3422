using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Http.Metadata;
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
        KeyNeededException => StatusCodes.Status401Unauthorized,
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
        var request = page.HttpContext.Request;
        var status = page.HttpContext.Response.StatusCode;
        var cause = status switch
        {
            StatusCodes.Status404NotFound => $"There is nothing at {request.Path}. /swagger lists the routes.",
            StatusCodes.Status405MethodNotAllowed => $"{request.Path} does not take {request.Method}.",
            _ => $"{ReasonPhrases.GetReasonPhrase(status)}.",
        };
        return Of(status, cause).ExecuteAsync(page.HttpContext);
    }

    private static ProblemHttpResult Explain(Exception error, HttpContext context)
    {
        switch (error)
        {
            case KeyNeededException refusal:
                context.Response.Headers.WWWAuthenticate = "Bearer";
                return Of(refusal);
            case InputException input:
                return Of(input);
            case SearchTimeoutException:
                return Of(StatusCodes.Status503ServiceUnavailable, error.Message);
            case BadHttpRequestException request:
                return ExplainRefusal(request, context);
        }

        var log = context.RequestServices.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(Problems));
        if (error.IsTimeout())
        {
            log.Timeout(context.TraceIdentifier, context.Request.Method, context.Request.Path);
            return Of(StatusCodes.Status503ServiceUnavailable, "The database took too long. Try again later, or ask for less.");
        }

        if (error.IsOutage())
        {
            log.Outage(error.GetBaseException().Message);
            context.Response.Headers.RetryAfter = "5";
            var cause = error is StorageUnavailableException
                ? $"The file storage is not available. {error.Message}"
                : "The database is not answering.";
            return Of(StatusCodes.Status503ServiceUnavailable, $"{cause} It is safe to try again.");
        }

        log.Fault(error, context.TraceIdentifier);
        return Of(
            StatusCodes.Status500InternalServerError,
            $"The service failed. Its log has the cause, under {context.TraceIdentifier}.");
    }

    /// <summary>Puts into our own words what the web server or ASP.NET Core's binder has refused.</summary>
    private static ProblemHttpResult ExplainRefusal(BadHttpRequestException error, HttpContext context)
    {
        // Only its message tells which parameter the binder could not read, as in: parameter "int limit".
        var parameter = context.GetEndpoint()?.Metadata.OfType<IParameterBindingMetadata>().FirstOrDefault(candidate =>
            Regex.IsMatch(error.Message, $"^[^\"]* parameter \"[^\"]* {candidate.Name}\""));
        if (parameter?.ParameterInfo is { } info)
        {
            var name = info.GetCustomAttributes(inherit: true).OfType<IFromQueryMetadata>().FirstOrDefault()?.Name ?? info.Name;
            return Of(error.StatusCode, $"{name} must be {JsonBinding.Wanted(info.ParameterType)}, given once.", name);
        }

        var limit = context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
        var cause = error.StatusCode switch
        {
            StatusCodes.Status413PayloadTooLarge => $"The body is larger than the limit of {limit:N0} bytes.",
            StatusCodes.Status408RequestTimeout => "The body arrived too slowly. Send it again.",
            _ => "The request is incomplete or malformed. /swagger shows what each route takes.",
        };
        return Of(error.StatusCode, cause, "body");
    }

    [LoggerMessage(LogLevel.Warning, "A request met an outage: {Cause}")]
    private static partial void Outage(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Warning, "The database took too long for request {Request}, {Method} {Path}")]
    private static partial void Timeout(this ILogger log, string request, string method, PathString path);

    [LoggerMessage(LogLevel.Error, "Request {Request} failed")]
    private static partial void Fault(this ILogger log, Exception error, string request);
}
