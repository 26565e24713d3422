using Amazon.Runtime;
using Amazon.S3;

namespace Catalog.Infrastructure.Storage;

/// <summary>
/// Where the bucket is. Everything is stated, so the SDK discovers nothing: it reads no credentials from the machine, asks no
/// metadata service, and follows no redirect to another host.
/// </summary>
internal sealed class S3Settings
{
    public const string BucketSetting = "CATALOG_S3_BUCKET";
    private const string EndpointSetting = "CATALOG_S3_ENDPOINT";

    private readonly Uri _endpoint;
    private readonly string _region;
    private readonly BasicAWSCredentials _credentials;

    private S3Settings(Settings settings)
    {
        var place = Required(BucketSetting).Replace("s3://", "", StringComparison.OrdinalIgnoreCase).Trim('/').Split('/', 2);
        (Bucket, Prefix) = (place[0], place is [_, var prefix] ? $"{prefix}/" : "");
        _region = settings.Text("CATALOG_S3_REGION") ?? "us-east-1";
        _credentials = new(Required("CATALOG_S3_ACCESS_KEY"), Required("CATALOG_S3_SECRET_KEY"));
        _endpoint = Uri.TryCreate(Required(EndpointSetting), UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", UserInfo: "" }
            ? url
            : throw new SettingException(
                EndpointSetting, $"{EndpointSetting} must be a URL like https://s3.eu-west-1.amazonaws.com.");

        string Required(string name) => settings.Text(name) ?? throw new SettingException(name, $"S3 storage needs {name} too.");
    }

    public string Bucket { get; }

    /// <summary>What comes before each key: nothing, or a path that ends in a slash.</summary>
    public string Prefix { get; }

    /// <summary>Null when files are kept in the data folder.</summary>
    public static S3Settings? From(Settings settings) =>
        (settings.Text(BucketSetting) ?? settings.Text(EndpointSetting)) is null ? null : new(settings);

    public AmazonS3Client CreateClient() => new(_credentials, new AmazonS3Config
    {
        ServiceURL = _endpoint.AbsoluteUri,
        AuthenticationRegion = _region,
        DefaultConfigurationMode = DefaultConfigurationMode.Standard,
        ForcePathStyle = true,
        HttpClientFactory = new OneHost(useProxy: !_endpoint.IsLoopback),
        MaxErrorRetry = 1,

        // Many S3-compatible servers refuse the SDK's checksum trailers. The signature covers the content anyway.
        RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
        ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
    });

    private sealed class OneHost(bool useProxy) : HttpClientFactory
    {
        public override HttpClient CreateHttpClient(IClientConfig clientConfig)
        {
            var sockets = new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseProxy = useProxy,
                ConnectTimeout = TimeSpan.FromSeconds(5),
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            };
            return new(new RefuseRedirects(sockets)) { Timeout = Timeout.InfiniteTimeSpan };
        }
    }

    /// <summary>The SDK follows redirects by itself, whatever the handler is told, so it must never see one.</summary>
    private sealed class RefuseRedirects(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken);
            if ((int)response.StatusCode is < 300 or >= 400)
            {
                return response;
            }

            response.Dispose();
            throw new StorageUnavailableException($"The bucket has moved, or is in another region. Check {EndpointSetting}.");
        }
    }
}
