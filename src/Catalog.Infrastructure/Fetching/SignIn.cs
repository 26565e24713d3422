namespace Catalog.Infrastructure.Fetching;

/// <summary>A way of signing in. This one is for places that need none, and for the key of <c>CATALOG_FETCH_ALLOW</c>.</summary>
internal class SignIn(FetchSettings settings)
{
    /// <summary>Makes a request fit to send. Its address is then a web address, even if it came as s3://.</summary>
    /// <param name="http">For asking a token service.</param>
    public virtual async Task PrepareAsync(HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        if (request.RequestUri!.Scheme == "s3")
        {
            request.RequestUri = await S3Addresses.ToWebAsync(request.RequestUri, settings);
        }
    }

    /// <summary>Drops the token of a request that was refused.</summary>
    /// <returns>Whether the same request would now get another one.</returns>
    public virtual bool Forget(HttpRequestMessage refused) => false;

    /// <summary>Whether this sign-in does anything for an address. Of an asset's copies, those are tried first.</summary>
    public virtual bool Opens(Uri address) => false;
}
