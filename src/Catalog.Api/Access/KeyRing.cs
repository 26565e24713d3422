using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Catalog.Infrastructure.Access;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Access;

/// <summary>
/// Tells whose a key is, in two stages. <see cref="NameAsync"/> works from memory and grants nothing: it says whose rate limit
/// a request counts against. <see cref="VerifyAsync"/> asks the database, so a revoked key stops working at once on every API.
/// </summary>
internal sealed class KeyRing(IOptions<AccessOptions> options, TimeProvider time)
{
    /// <summary>However many made-up keys arrive, they cause one listing of the keys in this time.</summary>
    private static readonly TimeSpan ListingInterval = TimeSpan.FromSeconds(1);

    private readonly Caller _anonymous = new(Caller.Anonymous, options.Value.IsPrivate ? KeyScope.Anyone : KeyScope.Read);
    private readonly ConcurrentDictionary<string, string> _namesByHash = [];
    private readonly Lock _listingLock = new();
    private Task _listing = Task.CompletedTask;
    private long? _listedAt;

    public async ValueTask<string> NameAsync(string? secret, IServiceProvider request)
    {
        if (!NeedsLookUp(secret, out var caller))
        {
            return caller.Name;
        }

        var hash = Convert.ToHexString(ApiKey.HashOf(secret));
        if (!_namesByHash.ContainsKey(hash))
        {
            // If the database is away, VerifyAsync will say so.
            await ListIfDueAsync(request).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return _namesByHash.GetValueOrDefault(hash, Caller.Anonymous);
    }

    /// <summary>A wrong key is worth as much as none.</summary>
    public async ValueTask<Caller> VerifyAsync(string? secret, IServiceProvider request, CancellationToken cancellation)
    {
        if (!NeedsLookUp(secret, out var caller))
        {
            return caller;
        }

        var hash = ApiKey.HashOf(secret);
        var named = await Keys(request).SingleOrDefaultAsync(key => key.Hash == hash, cancellation);
        if (named is null)
        {
            // A revoked key must not use up the limit of a new one with its name.
            _namesByHash.TryRemove(Convert.ToHexString(hash), out _);
            return _anonymous;
        }

        Remember(named);
        return new(named.Name, Enum.Parse<KeyScope>(named.Scope));
    }

    public void Remember(ApiKey key) => _namesByHash[Convert.ToHexString(key.Hash)] = key.Name;

    /// <summary>Most requests need no look-up, so a context is taken from the request's services only when one does.</summary>
    private static IQueryable<ApiKey> Keys(IServiceProvider request) =>
        request.GetRequiredService<CatalogDb>().Set<ApiKey>().AsNoTracking();

    /// <param name="caller">Who it is when no look-up is needed: the holder of the main key, or nobody.</param>
    private bool NeedsLookUp([NotNullWhen(true)] string? secret, out Caller caller)
    {
        caller = _anonymous;
        if (secret is null)
        {
            return false;
        }

        if (CryptographicOperations.FixedTimeEquals(ApiKey.HashOf(secret), options.Value.MainKeyHash))
        {
            caller = new(Caller.Main, KeyScope.Admin);
            return false;
        }

        return secret.StartsWith(ApiKey.Prefix, StringComparison.Ordinal);
    }

    /// <summary>Requests share the listing that is under way, so the one that began it may not cancel it.</summary>
    private Task ListIfDueAsync(IServiceProvider request)
    {
        lock (_listingLock)
        {
            var isRecent = _listedAt is { } last && time.GetElapsedTime(last) < ListingInterval;
            if (_listing.IsCompleted && !isRecent)
            {
                _listedAt = time.GetTimestamp();
                _listing = Keys(request).ForEachAsync(Remember, CancellationToken.None);
            }

            return _listing;
        }
    }
}
