namespace Catalog.Infrastructure.Fetching;

/// <summary>What may be downloaded from elsewhere, and within which limits. By default, nothing.</summary>
internal sealed record FetchSettings
{
    public const string AllowSetting = "CATALOG_FETCH_ALLOW";

    private const int DefaultMaxMegabytes = 512;
    private const int DefaultTimeoutSeconds = 120;
    private const int DefaultConnections = 16;
    private const string DefaultRegion = "us-east-1";

    public AllowList Allow { get; init; } = AllowList.Nothing;

    public long MaxMaskBytes { get; init; } = DefaultMaxMegabytes << 20;

    /// <summary>Masks that all workers together download at once from the allowed places.</summary>
    public int Connections { get; init; } = DefaultConnections;

    /// <summary>For one try at one download, from the request to its last byte.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(DefaultTimeoutSeconds);

    /// <summary>The wait after the first failed try. It doubles with each further one.</summary>
    public TimeSpan FirstBackOff { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Where s3:// hrefs lead when not to Amazon.</summary>
    public Uri? S3Endpoint { get; init; }

    public string S3Region { get; init; } = DefaultRegion;

    /// <summary>
    /// With no key, buckets are read anonymously. The key of the catalog's own storage is never used for an href.
    /// </summary>
    public (string Id, string Secret)? S3Key { get; init; }

    public static FetchSettings From(Settings settings) => new()
    {
        Allow = AllowList.Parse(settings.Text(AllowSetting), AllowSetting),
        MaxMaskBytes = (long)settings.Number("CATALOG_FETCH_MAX_MB", DefaultMaxMegabytes) << 20,
        Connections = settings.Number("CATALOG_FETCH_CONNECTIONS", DefaultConnections, max: 64),
        Timeout = TimeSpan.FromSeconds(settings.Number("CATALOG_FETCH_TIMEOUT", DefaultTimeoutSeconds, max: 1200)),
        S3Endpoint = WebAddress(settings, "CATALOG_FETCH_S3_ENDPOINT"),
        S3Region = settings.Text("CATALOG_FETCH_S3_REGION") ?? DefaultRegion,
        S3Key = settings.Text("CATALOG_FETCH_S3_ACCESS_KEY") is { } id
            ? (id, settings.Text("CATALOG_FETCH_S3_SECRET_KEY") ?? "")
            : null,
    };

    private static Uri? WebAddress(Settings settings, string name)
    {
        if (settings.Text(name) is not { } text)
        {
            return null;
        }

        return Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address
            : throw new SettingException(name, $"{name} must be an http or https address.");
    }
}
