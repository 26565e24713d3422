using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Domain.Quality;
using Microsoft.Extensions.Options;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Portal;

/// <summary>
/// Serves the portal's files. They hold no data: the page reads the public API, with a key where that needs one.
/// </summary>
internal static class PortalApi
{
    private const string Page = "index.html";

    public static void MapPortal(this IEndpointRouteBuilder app) => app
        .MapMethods("/portal/{name?}", [HttpMethods.Get, HttpMethods.Head], Serve)
        .Requires(KeyScope.Anyone)
        .ExcludeFromDescription();

    private static IResult Serve(string? name, HttpContext context, IOptions<PortalOptions> options)
    {
        var settings = options.Value;
        if (name is null && !context.Request.Path.Value!.EndsWith('/'))
        {
            // The page's URLs are relative to the folder. So is this one, which keeps it right behind any path prefix.
            return TypedResults.Redirect($"portal/{context.Request.QueryString}");
        }

        var headers = context.Response.Headers;
        headers.CacheControl = "no-cache";
        headers.XContentTypeOptions = "nosniff";
        headers.ContentSecurityPolicy = settings.ContentSecurityPolicy;
        headers["Referrer-Policy"] = "strict-origin";
        if (name == "settings.json")
        {
            return TypedResults.Ok(new { settings.Tiles, settings.TilesCredit });
        }

        if (name == "warnings.json")
        {
            return TypedResults.Ok(QualityWarnings.All.ToDictionary(code => code, QualityWarnings.Explain));
        }

        if (PortalFiles.Find(name ?? Page) is { } file)
        {
            return TypedResults.Bytes(
                file.Content, file.MediaType, entityTag: new EntityTagHeaderValue($"\"{file.Hash}\"", isWeak: true));
        }

        return PortalFiles.Find(Page) is null
            ? Problems.Of(
                StatusCodes.Status404NotFound, "The portal was not built into this service. Build it without SkipPortal=true.")
            : TypedResults.NotFound();
    }
}
