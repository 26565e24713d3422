using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <summary>
/// One token, renewed shortly before it expires by the first request that needs it. A refusal is kept for a while too, or a
/// wrong password would be tried for every scene until the account is locked.
/// </summary>
internal sealed class TokenCache(TimeProvider time)
{
    private const int MaxAnswerBytes = 1 << 20;

    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RefusalKept = TimeSpan.FromSeconds(60);

    private readonly Lock _lock = new();

    private Task<Entry>? _entry;

    /// <summary>Sends a request to a token service. Redirects are not followed, since it holds a login.</summary>
    /// <returns>The status, and the JSON that came with it, if any.</returns>
    public async Task<(int Status, JsonNode? Json)> AskAsync(
        HttpRequestMessage request, HttpClient http, CancellationToken cancellation)
    {
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        await Refusal.CheckBusyAsync(response, "its token service", time, cancellation);
        await response.Content.LoadIntoBufferAsync(MaxAnswerBytes, cancellation);
        try
        {
            return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsByteArrayAsync(cancellation)));
        }
        catch (JsonException)
        {
            return ((int)response.StatusCode, null);
        }
    }

    /// <param name="renew">Gets a token and its lifetime. An <see cref="InputException"/> is a refusal.</param>
    public async Task<string> GetAsync(Func<Task<(string Token, TimeSpan Lifetime)>> renew, CancellationToken cancellation)
    {
        Task<Entry> current;
        lock (_lock)
        {
            var isGood = _entry is { IsCompleted: false }
                || (_entry is { IsCompletedSuccessfully: true } && time.GetUtcNow() < _entry.Result.RenewAt);
            current = _entry = isGood ? _entry! : RenewAsync(renew);
        }

        var entry = await current.WaitAsync(cancellation);
        return entry.Token ?? throw new InputException("auth", entry.Refusal!);
    }

    /// <summary>Drops the token if some text ends in it, so that many refused requests cause one renewal.</summary>
    public void Forget(string used)
    {
        lock (_lock)
        {
            if (_entry is { IsCompletedSuccessfully: true, Result.Token: { } token }
                && Uri.UnescapeDataString(used).EndsWith(Uri.UnescapeDataString(token), StringComparison.Ordinal))
            {
                _entry = null;
            }
        }
    }

    private async Task<Entry> RenewAsync(Func<Task<(string Token, TimeSpan Lifetime)>> renew)
    {
        var asked = time.GetUtcNow();
        try
        {
            var (token, lifetime) = await renew();
            return new Entry(token, null, asked + lifetime - (lifetime > 2 * Margin ? Margin : lifetime / 2));
        }
        catch (InputException refusal)
        {
            return new Entry(null, refusal.Message, asked + RefusalKept);
        }
        catch (OperationCanceledException error)
        {
            // Others wait for this token, and their own time may not be up.
            throw new FetchException("its token service took too long", error);
        }
    }

    private sealed record Entry(string? Token, string? Refusal, DateTimeOffset RenewAt);
}
