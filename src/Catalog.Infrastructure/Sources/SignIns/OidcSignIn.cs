using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <summary>OpenID Connect's password grant, as at the Copernicus Data Space.</summary>
internal sealed class OidcSignIn(SourceAuth auth, FetchSettings settings, TimeProvider time) : SignIn(settings)
{
    private const double DefaultSeconds = 300;

    private readonly TokenCache _cache = new(time);

    /// <summary>Each login with the password opens a session, and Copernicus allows an account only a hundred.</summary>
    private string? _refreshToken;

    public override async Task PrepareAsync(HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        if (Opens(request.RequestUri!))
        {
            var token = await _cache.GetAsync(() => RenewAsync(http, cancellation), cancellation);
            request.Headers.Authorization = new("Bearer", token);
        }

        await base.PrepareAsync(request, http, cancellation);
    }

    public override bool Forget(HttpRequestMessage refused)
    {
        if (refused.Headers.Authorization?.Parameter is not { } token)
        {
            return false;
        }

        _cache.Forget(token);
        return true;
    }

    public override bool Opens(Uri address) => address.Scheme != "s3";

    private async Task<(string, TimeSpan)> RenewAsync(HttpClient http, CancellationToken cancellation)
    {
        var (status, answer) = _refreshToken is { } refresh
            ? await GrantAsync(new() { ["grant_type"] = "refresh_token", ["refresh_token"] = refresh }, http, cancellation)
            : default;
        if (status != 200)
        {
            (status, answer) = await GrantAsync(
                new() { ["grant_type"] = "password", ["username"] = auth.Username!, ["password"] = auth.Password! },
                http,
                cancellation);
        }

        _refreshToken = answer.StringAt("refresh_token");
        if (status == 200 && answer.StringAt("access_token") is [_, ..] token && !token.Any(char.IsControl))
        {
            var isStated = double.TryParse(answer.Member("expires_in")?.ToString(), provider: null, out var seconds);
            return (token, TimeSpan.FromSeconds(isStated && seconds is > 0 and < 1e8 ? seconds : DefaultSeconds));
        }

        var cause = answer.StringAt("error") switch
        {
            "invalid_grant" =>
                "refuses the username and password (invalid_grant). An account with two-factor sign-in cannot be used",
            "invalid_client" or "unauthorized_client" => "does not accept auth.client_id, or wants auth.client_secret",
            _ => $"answered {status} and gave no token. Check auth.token_url",
        };
        throw new InputException("auth", $"The login at {Downloader.Describe(new Uri(auth.TokenUrl!))} {cause}.");
    }

    private async Task<(int Status, JsonNode? Json)> GrantAsync(
        Dictionary<string, string> form, HttpClient http, CancellationToken cancellation)
    {
        form["client_id"] = auth.ClientId!;
        if (auth.ClientSecret is { } secret)
        {
            form["client_secret"] = secret;
        }

        using var request = new HttpRequestMessage(HttpMethod.Post, auth.TokenUrl) { Content = new FormUrlEncodedContent(form) };
        return await _cache.AskAsync(request, http, cancellation);
    }
}
