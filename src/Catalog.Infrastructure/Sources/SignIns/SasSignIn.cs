using System.Collections.Concurrent;
using System.Globalization;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <summary>Planetary Computer's way: a token service hands out a query for each container of each storage account.</summary>
internal sealed class SasSignIn(SourceAuth auth, FetchSettings settings, TimeProvider time) : SignIn(settings)
{
    private const string PublicAccount = "ai4edatasetspublicassets";

    private static readonly string[] Signed = ["st", "se", "sp"];

    private readonly ConcurrentDictionary<string, TokenCache> _tokens = new();

    public override async Task PrepareAsync(HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        var address = request.RequestUri!;
        if (!Opens(address) || AccountOf(address) == PublicAccount
            || Array.Exists(Signed, name => Queries.Find(address, name) is not null))
        {
            await base.PrepareAsync(request, http, cancellation);
            return;
        }

        var service = ServiceFor(address);
        var cache = _tokens.GetOrAdd(service, _ => new TokenCache(time));
        var token = await cache.GetAsync(() => AskAsync(cache, service, http, cancellation), cancellation);
        request.RequestUri = Queries.WithMissing(address, Queries.PairsOf(token));
    }

    public override bool Forget(HttpRequestMessage refused)
    {
        var isSigned = _tokens.TryGetValue(ServiceFor(refused.RequestUri!), out var cache);
        cache?.Forget(refused.RequestUri!.Query);
        return isSigned;
    }

    public override bool Opens(Uri address) => address.Scheme != "s3";

    private static string AccountOf(Uri address) => address.Host.Split('.')[0];

    private string ServiceFor(Uri address) => auth.TokenUrl!
        .Replace("{account}", Uri.EscapeDataString(AccountOf(address)), StringComparison.Ordinal)
        .Replace("{container}", Uri.EscapeDataString(address.AbsolutePath.Split('/')[1]), StringComparison.Ordinal);

    private async Task<(string, TimeSpan)> AskAsync(
        TokenCache cache, string service, HttpClient http, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, service);
        if (auth.SubscriptionKey is { } key)
        {
            request.Headers.Add("Ocp-Apim-Subscription-Key", key);
        }

        var (status, answer) = await cache.AskAsync(request, http, cancellation);
        if (status == 200 && answer.StringAt("token") is [_, ..] token && DateTimeOffset.TryParse(
            answer.StringAt("msft:expiry"), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var expiry))
        {
            return (token.TrimStart('?'), expiry - time.GetUtcNow());
        }

        var cause = status switch
        {
            200 => "gave no token and msft:expiry. Check auth.token_url",
            401 or 403 => $"answered {status}. That container wants a valid auth.subscription_key",
            404 => "answered 404. It does not know that storage account and container, or auth.token_url is wrong",
            _ => $"answered {status}",
        };
        throw new InputException("auth", $"The SAS token service at {Downloader.Describe(request.RequestUri!)} {cause}.");
    }
}
