using Catalog.Infrastructure;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Http;

/// <param name="Url">The address in links. Null takes it from each request.</param>
internal sealed record PublicUrlOptions(Uri? Url)
{
    private const string Setting = "CATALOG_PUBLIC_URL";

    public static PublicUrlOptions From(Settings settings)
    {
        if (settings.Text(Setting) is not { } text)
        {
            return new(Url: null);
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new SettingException(Setting, $"{Setting} must be a URL like https://example.org/catalog, not '{text}'.");
        }

        return new(url);
    }
}

/// <summary>
/// Makes a request say where the client sent it, rather than where a proxy forwarded it, so that links are right.
/// </summary>
internal static class PublicUrl
{
    public static IApplicationBuilder UsePublicUrl(this IApplicationBuilder app)
    {
        if (app.ApplicationServices.GetRequiredService<IOptions<PublicUrlOptions>>().Value.Url is not { } url)
        {
            // These headers shape only the links in the answer to their sender, so any proxy may set them.
            return app.Use((context, next) =>
            {
                ProxyHeaders.Apply(context.Request);
                return next(context);
            });
        }

        var prefix = PathString.FromUriComponent(url.AbsolutePath.TrimEnd('/'));
        return app.Use((context, next) =>
        {
            // A proxy may or may not have stripped the prefix.
            var request = context.Request;
            if (request.Path.StartsWithSegments(prefix, out var rest))
            {
                request.Path = rest;
            }

            request.Scheme = url.Scheme;
            request.Host = new HostString(url.Authority);
            request.PathBase = prefix;
            return next(context);
        });
    }
}
