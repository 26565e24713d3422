using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Catalog.Domain;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Turns s3:// into a web address. Signing needs no network, so objects take the guarded path of any download.</summary>
internal static class S3Addresses
{
    /// <param name="endpoint">Null for Amazon.</param>
    /// <param name="region">Null for Amazon's old global host, which knows no region opened since 2019.</param>
    public static Uri Unsigned(Uri address, Uri? endpoint, string? region)
    {
        var bucket = address.Host;
        var path = string.Join('/', KeyOf(address).Split('/').Select(Uri.EscapeDataString));
        if (endpoint is not null)
        {
            return new Uri($"{endpoint.AbsoluteUri.TrimEnd('/')}/{bucket}/{path}");
        }

        // Amazon's certificate does not cover a bucket with a dot in its name.
        var host = region is null ? "s3.amazonaws.com" : $"s3.{region}.amazonaws.com";
        return new Uri(HasDot(bucket) ? $"https://{host}/{bucket}/{path}" : $"https://{bucket}.{host}/{path}");
    }

    /// <summary>Presigned if the settings have a key.</summary>
    public static async Task<Uri> ToWebAsync(Uri address, FetchSettings settings)
    {
        if (settings.S3Key is not var (id, secret))
        {
            return Unsigned(address, settings.S3Endpoint, HasDot(address.Host) ? settings.S3Region : null);
        }

        var configuration = new AmazonS3Config
        {
            ServiceURL = settings.S3Endpoint?.AbsoluteUri.TrimEnd('/') ?? $"https://s3.{settings.S3Region}.amazonaws.com",
            AuthenticationRegion = settings.S3Region,
            ForcePathStyle = true,
        };
        using var s3 = new AmazonS3Client(new BasicAWSCredentials(id, secret), configuration);
        return new Uri(await s3.GetPreSignedURLAsync(new GetPreSignedUrlRequest
        {
            BucketName = address.Host,
            Key = KeyOf(address),
            Expires = DateTime.UtcNow.AddMinutes(15),
            Protocol = settings.S3Endpoint?.Scheme == "http" ? Protocol.HTTP : Protocol.HTTPS,
        }));
    }

    private static bool HasDot(string bucket) => bucket.Contains('.', StringComparison.Ordinal);

    private static string KeyOf(Uri address) => Uri.UnescapeDataString(address.AbsolutePath.TrimStart('/')) is [_, ..] key
        ? key
        : throw new InputException("href", $"{Downloader.Describe(address)} names no object.");
}
