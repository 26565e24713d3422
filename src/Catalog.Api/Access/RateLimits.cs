using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Catalog.Api.Http;
using Catalog.Infrastructure;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.RateLimiting;
using IPNetwork = System.Net.IPNetwork;

namespace Catalog.Api.Access;

/// <summary>
/// Limits the requests a minute of each named key, and of each address that has none. The main key has no limit.
/// </summary>
internal static class RateLimits
{
    private const string LimitSetting = "CATALOG_RATE_LIMIT";
    private const string ProxiesSetting = "CATALOG_TRUSTED_PROXIES";
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    public static IServiceCollection AddRateLimits(this IServiceCollection services, Settings settings)
    {
        var limit = settings.Number(LimitSetting, 120_000, min: 0);
        return services.AddRateLimiter(limiter =>
        {
            limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context => PartitionOf(context, limit));
            limiter.OnRejected = (rejected, _) => RefuseAsync(rejected, limit);
        });
    }

    public static IApplicationBuilder UseRateLimits(this IApplicationBuilder app)
    {
        // Anyone can send X-Forwarded-For, so it counts only from the proxies that the operator names.
        if (app.ApplicationServices.GetRequiredService<Settings>().Text(ProxiesSetting) is { } proxies)
        {
            var forwarded =
                new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor, ForwardLimit = null };
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            Array.ForEach(
                proxies.Split(',', StringSplitOptions.TrimEntries), entry => forwarded.KnownIPNetworks.Add(ReadNetwork(entry)));
            app.UseMiddleware<ForwardedHeadersMiddleware>(Microsoft.Extensions.Options.Options.Create(forwarded));
        }

        return app.UseRateLimiter();
    }

    private static IPNetwork ReadNetwork(string entry) =>
        IPNetwork.TryParse(entry, out var network) ? network
        : IPAddress.TryParse(entry, out var address) ? new(address, 8 * address.GetAddressBytes().Length)
        : throw new SettingException(
            ProxiesSetting, $"{ProxiesSetting} lists addresses or networks like 10.0.0.0/8, not '{entry}'.");

    private static RateLimitPartition<string> PartitionOf(HttpContext context, int limit)
    {
        var name = Caller.Of(context).Name;
        return limit == 0 || name == Caller.Main
            ? RateLimitPartition.GetNoLimiter("")
            : RateLimitPartition.GetFixedWindowLimiter(
                name == Caller.Anonymous ? $"from {Subscriber(context.Connection.RemoteIpAddress)}" : name,
                _ => new() { PermitLimit = limit, Window = Window });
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
        var cause = $"You have sent more than {limit} requests in a minute ({LimitSetting}). Wait, then try again.";
        await Problems.Of(StatusCodes.Status429TooManyRequests, cause).ExecuteAsync(rejected.HttpContext);
    }
}
