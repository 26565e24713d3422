using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <summary>A token that its owner made, as with NASA's Earthdata Login.</summary>
internal sealed class BearerSignIn(string token, FetchSettings settings) : SignIn(settings)
{
    public override Task PrepareAsync(HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        if (Opens(request.RequestUri!))
        {
            request.Headers.Authorization = new("Bearer", token);
        }

        return base.PrepareAsync(request, http, cancellation);
    }

    public override bool Opens(Uri address) => address.Scheme != "s3";
}
