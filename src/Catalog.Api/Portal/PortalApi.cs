using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Infrastructure;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Portal;

/// <summary>
/// Serves the portal's files. They hold no data: the page reads the public API, with a key where that needs one.
/// </summary>
internal static class PortalApi
{
    private const string Page = "index.html";

    public static void MapPortal(this WebApplication app)
    {
        var settings = PortalSettings.Read(app.Services.GetRequiredService<Settings>());
        app.MapMethods(
            "/portal/{name?}", [HttpMethods.Get, HttpMethods.Head], (string? name, HttpContext context) =>
                Serve(name, context, settings))
            .Requires(KeyScope.Anyone)
            .ExcludeFromDescription();
    }

    private static IResult Serve(string? name, HttpContext context, PortalSettings settings)
    {
        if (name is null && !context.Request.Path.Value!.EndsWith('/'))
        {
            // The page's URLs are relative to the folder. So is this one, which keeps it right behind any path prefix.
            return TypedResults.Redirect($"portal/{context.Request.QueryString}");
        }

        var headers = context.Response.Headers;
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-cache", "nosniff");
        headers.ContentSecurityPolicy = settings.ContentSecurityPolicy;
        headers["Referrer-Policy"] = "strict-origin";
        if (name == "settings.json")
        {
            return TypedResults.Ok(new { settings.Tiles, settings.TilesCredit });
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
