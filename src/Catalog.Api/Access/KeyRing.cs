using System.Security.Cryptography;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Access;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Access;

/// <summary>Tells whose a key is. Nothing is cached, so a revoked key stops working at once on every API.</summary>
internal sealed class KeyRing(Settings settings)
{
    private readonly byte[] _mainHash =
        ApiKey.HashOf(settings.Text(Settings.ApiKey) ?? DataFolder.Secret(new DataFolder(settings).ApiKeyFile));

    private readonly Caller _anonymous =
        new(Caller.Anonymous, settings.Flag("CATALOG_PRIVATE") ? KeyScope.Anyone : KeyScope.Read);

    /// <summary>A wrong key is worth as much as none.</summary>
    public async ValueTask<Caller> IdentifyAsync(string? secret, HttpContext context)
    {
        if (secret is null)
        {
            return _anonymous;
        }

        var hash = ApiKey.HashOf(secret);
        if (CryptographicOperations.FixedTimeEquals(hash, _mainHash))
        {
            return new(Caller.Main, KeyScope.Admin);
        }

        var keys = context.RequestServices.GetRequiredService<CatalogDb>().Set<ApiKey>().AsNoTracking();
        return secret.StartsWith(ApiKey.Prefix, StringComparison.Ordinal)
            && await keys.SingleOrDefaultAsync(key => key.Hash == hash, context.RequestAborted) is { } named
            ? new(named.Name, Enum.Parse<KeyScope>(named.Scope))
            : _anonymous;
    }
}
