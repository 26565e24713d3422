using System.Collections.Concurrent;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>The tokens that a provider has issued, each good for one scope until it expires.</summary>
internal sealed class Tokens(TimeSpan lifetime)
{
    /// <summary>In every password, key and token of the mocks, so that one search finds a leak however it is escaped.</summary>
    public const string SecretMark = "s3cr3t";

    private readonly ConcurrentDictionary<string, (string Scope, DateTime Expiry)> _live = new();
    private int _issued;
    private int _uses;
    private int _expiredUses;

    public TimeSpan Lifetime { get; set; } = lifetime;

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    /// <summary>After this many uses, the tokens issued until then stop working before their time.</summary>
    public int RevokeAfter { get; set; } = int.MaxValue;

    public int Issued => _issued;

    /// <summary>How often a token was shown after the expiry that it came with.</summary>
    public int ExpiredUses => _expiredUses;

    /// <summary>With characters that are spoilt if they are escaped twice, or not at all.</summary>
    public static string NewSecret() => $"{SecretMark}+{Guid.NewGuid():N}/=";

    public (string Token, DateTime Expiry) Issue(string scope = "")
    {
        var (token, expiry) = (NewSecret(), Clock.GetUtcNow().UtcDateTime + Lifetime);
        _live[token] = (scope, expiry);
        Interlocked.Increment(ref _issued);
        return (token, expiry);
    }

    public bool Accept(string? token, string scope = "")
    {
        if (!_live.TryGetValue(token ?? "", out var issued) || issued.Scope != scope)
        {
            return false;
        }

        if (issued.Expiry < Clock.GetUtcNow().UtcDateTime)
        {
            Interlocked.Increment(ref _expiredUses);
            return false;
        }

        if (Interlocked.Increment(ref _uses) == RevokeAfter)
        {
            _live.Clear();
        }

        return true;
    }
}
