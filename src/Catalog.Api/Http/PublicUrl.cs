using Catalog.Infrastructure;
using Microsoft.AspNetCore.HttpOverrides;

namespace Catalog.Api.Http;

/// <summary>
/// Makes a request say where the client sent it, rather than where a proxy forwarded it, so that links are right.
/// </summary>
internal static class PublicUrl
{
    private const string Setting = "CATALOG_PUBLIC_URL";

    public static void UsePublicUrl(this IApplicationBuilder app, Settings settings)
    {
        if (settings.Text(Setting) is not { } text)
        {
            // These headers shape only the links in the answer to their sender, so any proxy may set them.
            var forwarded = new ForwardedHeadersOptions
            {
                ForwardedHeaders =
                    ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedPrefix,
            };
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            app.UseForwardedHeaders(forwarded);
            return;
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new SettingException(Setting, $"{Setting} must be a URL like https://example.org/catalog, not '{text}'.");
        }

        var prefix = PathString.FromUriComponent(url.AbsolutePath.TrimEnd('/'));
        app.Use((context, next) =>
        {
            // A proxy may or may not have stripped the prefix.
            var request = context.Request;
            request.Path = request.Path.StartsWithSegments(prefix, out var rest) ? rest : request.Path;
            (request.Scheme, request.Host, request.PathBase) = (url.Scheme, new HostString(url.Authority), prefix);
            return next(context);
        });
    }
}
