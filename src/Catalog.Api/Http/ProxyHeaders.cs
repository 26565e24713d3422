using System.Globalization;
using System.Text.RegularExpressions;

namespace Catalog.Api.Http;

/// <summary>
/// Takes a request's scheme, host, port and prefix from what proxies say. These go into links as they are, so a value that is
/// not plainly what it claims to be is passed over.
/// </summary>
internal static partial class ProxyHeaders
{
    private const int HttpPort = 80;
    private const int HttpsPort = 443;

    public static void Apply(HttpRequest request)
    {
        // Each proxy describes the request that it received, so the outermost knows the client's.
        var hops = ForwardedHeader.Read(request.Headers["Forwarded"].ToString()).Reverse().ToList();

        // X-Forwarded-* comes first: most proxies write only those, and pass on whatever a client puts in Forwarded.
        string?[] schemes = [Last(request, "X-Forwarded-Proto"), .. hops.Select(hop => hop.Proto)];
        string?[] hosts = [Last(request, "X-Forwarded-Host"), .. hops.Select(hop => hop.Host)];
        request.Scheme = Array.Find(schemes, IsScheme)?.ToLowerInvariant() ?? request.Scheme;

        var host = new HostString(Array.Find(hosts, IsHost));
        if (host.HasValue)
        {
            request.Host = host;
        }

        // A port in the host is the one that the client used. The proxy may listen on another, behind a port mapping.
        if (host.Port is null && request.Host.HasValue && ReadPort(Last(request, "X-Forwarded-Port")) is { } port)
        {
            // 80 with https comes from a proxy behind the one that speaks TLS, and no client could use it.
            request.Host = port is HttpPort or HttpsPort ? new(request.Host.Host) : new(request.Host.Host, port);
        }

        // Decoding a path throws at a null character.
        if (Last(request, "X-Forwarded-Prefix") is ['/', ..] prefix && !prefix.Contains("%00"))
        {
            request.PathBase = PathString.FromUriComponent(prefix);
        }
    }

    /// <summary>What the nearest proxy wrote.</summary>
    private static string? Last(HttpRequest request, string header) =>
        request.Headers.GetCommaSeparatedValues(header).LastOrDefault();

    private static int? ReadPort(string? text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0 ? port : null;

    private static bool IsScheme(string? text) => text?.ToLowerInvariant() is "http" or "https";

    private static bool IsHost(string? text)
    {
        if (text is null || !HostAndPort().IsMatch(text) || !Uri.TryCreate($"http://{text}", UriKind.Absolute, out var url))
        {
            return false;
        }

        try
        {
            // A request decodes an international name each time it is asked for its host, and throws if the name is broken.
            return url.Port > 0 && HostString.FromUriComponent(text).ToUriComponent().Length > 0;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"^([A-Za-z0-9._-]{1,253}|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?\z")]
    private static partial Regex HostAndPort();
}
