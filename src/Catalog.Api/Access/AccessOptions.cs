using System.Net;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Access;
using IPNetwork = System.Net.IPNetwork;

namespace Catalog.Api.Access;

/// <param name="IsPrivate">Whether reading needs a key too.</param>
/// <param name="RateLimit">Requests a minute; 0 for no limit.</param>
/// <param name="TrustedProxies">Those whose X-Forwarded-For is believed.</param>
internal sealed record AccessOptions(byte[] MainKeyHash, bool IsPrivate, int RateLimit, IReadOnlyList<IPNetwork> TrustedProxies)
{
    public const string RateLimitSetting = "CATALOG_RATE_LIMIT";
    private const string ProxiesSetting = "CATALOG_TRUSTED_PROXIES";

    public static AccessOptions From(Settings settings) => new(
        ApiKey.HashOf(settings.Text(Settings.ApiKey) ?? ReadKeyFile(new DataFolder(settings).ApiKeyFile)),
        settings.Flag("CATALOG_PRIVATE"),
        settings.Number(RateLimitSetting, 120_000, min: 0),
        [.. settings.Text(ProxiesSetting)?.Split(',', StringSplitOptions.TrimEntries).Select(ReadNetwork) ?? []]);

    private static string ReadKeyFile(string path)
    {
        try
        {
            // An empty main key would let an empty password into the dashboard.
            return DataFolder.Secret(path) is { Length: > 0 } key
                ? key
                : throw new SettingException(Settings.ApiKey, $"{path} is empty. Delete it, or set {Settings.ApiKey}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(
                Settings.Data, $"The main key cannot be kept in {path}. Check {Settings.Data}, or set {Settings.ApiKey}.", error);
        }
    }

    private static IPNetwork ReadNetwork(string entry)
    {
        if (IPNetwork.TryParse(entry, out var network))
        {
            return network;
        }

        if (IPAddress.TryParse(entry, out var address))
        {
            return new(address, prefixLength: 8 * address.GetAddressBytes().Length);
        }

        throw new SettingException(
            ProxiesSetting, $"{ProxiesSetting} lists addresses or networks like 10.0.0.0/8, not '{entry}'.");
    }
}
