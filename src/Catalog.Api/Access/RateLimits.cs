using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Catalog.Api.Http;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Access;

/// <summary>
/// Limits the requests a minute of each named key, and of each address that has none. The main key has no limit.
/// Map traffic is counted apart and has a larger allowance, since one look at a map takes hundreds of requests.
/// </summary>
internal static class RateLimits
{
    private const int MapTrafficFactor = 20;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    public static IServiceCollection AddRateLimits(this IServiceCollection services)
    {
        services.AddOptions<RateLimiterOptions>().Configure<IOptions<AccessOptions>>((limiter, access) =>
        {
            var limit = access.Value.RateLimit;
            limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context => PartitionOf(context, limit));
            limiter.OnRejected = (rejected, _) => RefuseAsync(rejected, limit);
        });
        return services.AddRateLimiter();
    }

    public static RouteGroupBuilder CountsAsMapTraffic(this RouteGroupBuilder routes) => routes.WithMetadata(new MapTraffic());

    public static IApplicationBuilder UseRateLimits(this IApplicationBuilder app)
    {
        var options = app.ApplicationServices.GetRequiredService<IOptions<AccessOptions>>().Value;

        // Anyone can send X-Forwarded-For, so it counts only from the proxies that the operator names.
        if (options.TrustedProxies.Count > 0)
        {
            var forwarded =
                new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor, ForwardLimit = null };
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            foreach (var proxy in options.TrustedProxies)
            {
                forwarded.KnownIPNetworks.Add(proxy);
            }

            app.Use(RestateForwardedAsync);
            app.UseMiddleware<ForwardedHeadersMiddleware>(Options.Create(forwarded));
        }

        return app.UseRateLimiter();
    }

    /// <summary>
    /// Has the addresses in <c>Forwarded</c> judged by the same rule. It never overrules X-Forwarded-For: most proxies write only
    /// that, and pass on whatever a client puts in <c>Forwarded</c>.
    /// </summary>
    private static Task RestateForwardedAsync(HttpContext context, RequestDelegate next)
    {
        const string ForwardedFor = "X-Forwarded-For";
        var headers = context.Request.Headers;
        if (!headers.ContainsKey(ForwardedFor))
        {
            var addresses = ForwardedHeader.Read(headers["Forwarded"].ToString()).Select(hop => hop.Address);
            headers[ForwardedFor] = addresses.TakeWhile(address => address is not null).Reverse()
                .Select(address => $"{address}").ToArray();
        }

        return next(context);
    }

    private static bool IsMapTraffic(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<MapTraffic>() is not null;

    private static int MapLimit(int limit) => (int)Math.Min((long)limit * MapTrafficFactor, int.MaxValue);

    private static RateLimitPartition<string> PartitionOf(HttpContext context, int limit)
    {
        var name = Caller.Of(context).Name;
        if (limit == 0 || name == Caller.Main)
        {
            return RateLimitPartition.GetNoLimiter("");
        }

        var partition = name == Caller.Anonymous ? $"from {Subscriber(context.Connection.RemoteIpAddress)}" : name;
        var (counter, permits) = IsMapTraffic(context) ? ($"map of {partition}", MapLimit(limit)) : (partition, limit);
        return RateLimitPartition.GetFixedWindowLimiter(counter, _ => new() { PermitLimit = permits, Window = Window });
    }

    /// <summary>One IPv6 subscriber has a whole /64 to choose from.</summary>
    private static string? Subscriber(IPAddress? address) =>
        address is { AddressFamily: AddressFamily.InterNetworkV6, IsIPv4MappedToIPv6: false }
            ? Convert.ToHexString(address.GetAddressBytes(), 0, 8)
            : address?.MapToIPv4().ToString();

    private static async ValueTask RefuseAsync(OnRejectedContext rejected, int limit)
    {
        var wait = rejected.Lease.TryGetMetadata(MetadataName.RetryAfter, out var left) ? left : Window;
        rejected.HttpContext.Response.Headers.RetryAfter = $"{Math.Ceiling(wait.TotalSeconds)}";
        var allowance = IsMapTraffic(rejected.HttpContext)
            ? $"{MapLimit(limit)} requests for maps in a minute ({MapTrafficFactor} times {AccessOptions.RateLimitSetting})"
            : $"{limit} requests in a minute ({AccessOptions.RateLimitSetting})";
        var cause = $"You have sent more than {allowance}. Wait, then try again.";
        await Problems.Of(StatusCodes.Status429TooManyRequests, cause).ExecuteAsync(rejected.HttpContext);
    }

    private sealed class MapTraffic;
}
