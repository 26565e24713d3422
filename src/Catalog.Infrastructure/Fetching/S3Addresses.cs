using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Catalog.Domain;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Turns s3:// into a web address. Signing needs no network, so objects take the guarded path of any download.</summary>
internal static class S3Addresses
{
    public static async Task<Uri> ToWebAsync(Uri address, FetchSettings settings)
    {
        var (bucket, key) = (address.Host, Uri.UnescapeDataString(address.AbsolutePath.TrimStart('/')));
        var endpoint = settings.S3Endpoint?.AbsoluteUri.TrimEnd('/');
        if (key.Length == 0)
        {
            throw new InputException("href", $"{Downloader.Describe(address)} names no object.");
        }

        if (settings.S3Key is not var (id, secret))
        {
            var path = string.Join('/', key.Split('/').Select(Uri.EscapeDataString));
            return new Uri(endpoint is not null ? $"{endpoint}/{bucket}/{path}"
                : bucket.Contains('.', StringComparison.Ordinal) ? $"https://s3.{settings.S3Region}.amazonaws.com/{bucket}/{path}"
                : $"https://{bucket}.s3.amazonaws.com/{path}");
        }

        var configuration = new AmazonS3Config
        {
            ServiceURL = endpoint ?? $"https://s3.{settings.S3Region}.amazonaws.com",
            AuthenticationRegion = settings.S3Region,
            ForcePathStyle = true,
        };
        using var s3 = new AmazonS3Client(new BasicAWSCredentials(id, secret), configuration);
        return new Uri(await s3.GetPreSignedURLAsync(new GetPreSignedUrlRequest
        {
            BucketName = bucket,
            Key = key,
            Expires = DateTime.UtcNow.AddMinutes(15),
            Protocol = settings.S3Endpoint?.Scheme == "http" ? Protocol.HTTP : Protocol.HTTPS,
        }));
    }
}
