using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Signing;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <summary>
/// Reads buckets in one region, anonymously or with a key. The signature goes in the headers, since Copernicus takes no other.
/// </summary>
internal sealed class S3SignIn(SourceAuth auth, FetchSettings settings, TimeProvider time) : SignIn(settings)
{
    private readonly Uri? _endpoint = auth.Endpoint is null ? null : new Uri(auth.Endpoint);
    private readonly string _region = auth.Region ?? "us-east-1";

    public override async Task PrepareAsync(HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        if (!Opens(request.RequestUri!))
        {
            return;
        }

        request.RequestUri = S3Addresses.Unsigned(request.RequestUri!, _endpoint, _region);
        if (auth.SecretKey is null)
        {
            return;
        }

        var unsigned = new AWSSigningRequest { HttpMethod = request.Method, RequestUri = request.RequestUri };
        if (auth.RequesterPays == true)
        {
            unsigned.Headers["x-amz-request-payer"] = "requester";
        }

        var parameters = new AWSSigV4Parameters
        {
            Credentials = auth.SessionToken is { } session
                ? new SessionAWSCredentials(auth.AccessKey, auth.SecretKey, session)
                : new BasicAWSCredentials(auth.AccessKey, auth.SecretKey),
            Region = RegionEndpoint.GetBySystemName(_region),
            Service = "s3",
            SignedAt = time.GetUtcNow().UtcDateTime,
        };
        var signature = await AWSSigV4Signer.SignAsync(unsigned, parameters, cancellation);
        foreach (var (name, value) in unsigned.Headers.Concat(signature.Headers))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }
    }

    public override bool Opens(Uri address) => address.Scheme == "s3";
}
