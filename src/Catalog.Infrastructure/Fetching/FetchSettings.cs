using Catalog.Domain;
using Catalog.Domain.Text;
using Microsoft.Extensions.Configuration;

namespace Catalog.Infrastructure.Fetching;

/// <summary>What may be downloaded from elsewhere, and within which limits. By default, nothing.</summary>
public sealed record FetchSettings
{
    public const string AllowSetting = "CATALOG_FETCH_ALLOW";

    public AllowList Allow { get; init; } = AllowList.Nothing;

    public long MaxMaskBytes { get; init; } = 512L << 20;

    /// <summary>For one try at one download, from the request to its last byte.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>The wait after the first failed try. It doubles with each further one.</summary>
    public TimeSpan FirstBackOff { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Where s3:// hrefs lead when not to Amazon.</summary>
    public Uri? S3Endpoint { get; init; }

    public string S3Region { get; init; } = "us-east-1";

    /// <summary>With no key, buckets are read anonymously. The key of the catalog's own storage is never used for an href.</summary>
    public (string Id, string Secret)? S3Key { get; init; }

    public static FetchSettings From(IConfiguration settings)
    {
        var defaults = new FetchSettings();
        return new FetchSettings
        {
            Allow = AllowList.Parse(settings[AllowSetting], AllowSetting),
            MaxMaskBytes = (long)(Positive(settings, "CATALOG_FETCH_MAX_MB") * (1 << 20) ?? defaults.MaxMaskBytes),
            Timeout = TimeSpan.FromSeconds(Positive(settings, "CATALOG_FETCH_TIMEOUT_SECONDS") ?? defaults.Timeout.TotalSeconds),
            S3Endpoint = WebAddress(settings, "CATALOG_FETCH_S3_ENDPOINT"),
            S3Region = settings["CATALOG_FETCH_S3_REGION"] is { Length: > 0 } region ? region : defaults.S3Region,
            S3Key = settings["CATALOG_FETCH_S3_ACCESS_KEY"] is { Length: > 0 } id ? (id, settings["CATALOG_FETCH_S3_SECRET_KEY"] ?? "") : null,
        };
    }

    private static double? Positive(IConfiguration settings, string name) => settings[name] is not { Length: > 0 } text
        ? null
        : Numbers.Parse(text, name) is > 0 and <= 1_000_000 and var value
            ? value
            : throw new InputException(name, $"{name} must be above 0 and at most 1000000.");

    private static Uri? WebAddress(IConfiguration settings, string name) => settings[name] is not { Length: > 0 } text
        ? null
        : Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address
            : throw new InputException(name, $"{name} must be an http or https address.");
}
