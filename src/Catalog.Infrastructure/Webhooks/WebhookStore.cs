using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.SavedSearches;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Webhooks;

internal sealed class WebhookStore(CatalogDb db, ScenePoller poller, TimeProvider time)
{
    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public async Task<Webhook> GetAsync(string searchId, CancellationToken cancellation) =>
        await Of(searchId).AsNoTracking().SingleOrDefaultAsync(cancellation) ?? throw Missing(searchId);

    public async Task DeleteAsync(string searchId, CancellationToken cancellation)
    {
        if (await Of(searchId).ExecuteDeleteAsync(cancellation) == 0)
        {
            throw Missing(searchId);
        }
    }

    /// <summary>Gives it a new secret. One that exists keeps its place and its undelivered message, and is due now.</summary>
    public async Task<(Webhook Hook, bool IsNew)> SetAsync(
        string searchId, Uri url, string catalogUrl, CancellationToken cancellation)
    {
        var cursor = await poller.BeginAsync(cancellation);
        return await CatalogDb.InTransactionAsync(async () =>
        {
            var isNew = await db.Database.SqlQuery<bool>(
                $"""
                INSERT INTO webhooks (search_id, url, secret, catalog_url, claim, cursor, is_starting, next_try_at, failures)
                SELECT id, {url.AbsoluteUri}, {WebhookSignature.NewSecret()}, {catalogUrl}, gen_random_uuid(), {cursor},
                    true, {Now}, 0
                FROM saved_searches WHERE id = {searchId} FOR KEY SHARE
                ON CONFLICT (search_id) DO UPDATE SET
                    url = excluded.url, secret = excluded.secret, catalog_url = excluded.catalog_url, claim = excluded.claim,
                    next_try_at = excluded.next_try_at, failures = 0, last_error = NULL, last_error_at = NULL
                RETURNING xmax = 0 AS "Value"
                """).ToListAsync(cancellation);
            if (isNew.Count == 0)
            {
                throw SavedSearchStore.Missing(searchId);
            }

            return (await GetAsync(searchId, cancellation), isNew[0]);
        });
    }

    /// <summary>The searches whose webhooks are due, those that have waited longest first.</summary>
    public Task<List<string>> ListDueAsync(CancellationToken cancellation) => db.Set<Webhook>()
        .Where(hook => hook.NextTryAt <= Now)
        .OrderBy(hook => hook.NextTryAt)
        .Select(hook => hook.SearchId)
        .ToListAsync(cancellation);

    /// <summary>Null if it is no longer due, as when another worker has just been at it.</summary>
    public async Task<Webhook?> ClaimAsync(string searchId, CancellationToken cancellation)
    {
        var claimed = await db.Set<Webhook>()
            .FromSql(
                $"""
                UPDATE webhooks SET claim = gen_random_uuid()
                WHERE search_id = {searchId} AND next_try_at <= {Now} RETURNING *
                """)
            .ToListAsync(cancellation);
        return claimed.SingleOrDefault();
    }

    /// <summary>Those of some scenes that are not news.</summary>
    public Task<List<long>> KnownAmongAsync(Webhook hook, long[] keys, CancellationToken cancellation) => db.Set<KnownMatch>()
        .Where(match => match.SearchId == hook.SearchId && keys.Contains(match.SceneKey))
        .Select(match => match.SceneKey)
        .ToListAsync(cancellation);

    /// <summary>Saves a claimed webhook, and in the same transaction the scenes that are now known to it.</summary>
    /// <exception cref="DbUpdateConcurrencyException">It has been claimed by another, set again or deleted.</exception>
    public Task SaveAsync(Webhook hook, long[] nowKnown, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(async () =>
        {
            // Written even if nothing has changed, so that the claim is always checked.
            db.Update(hook);
            await db.SaveChangesAsync(cancellation);
            if (nowKnown.Length > 0)
            {
                await db.Database.ExecuteSqlAsync(
                    $"INSERT INTO webhook_matches (search_id, scene_key) SELECT {hook.SearchId}, unnest({nowKnown})",
                    cancellation);
            }
        });

    private static NotFoundException Missing(string searchId) =>
        new("name", $"There is no webhook on a saved search {Quoting.Quote(searchId)}.");

    private IQueryable<Webhook> Of(string searchId) => db.Set<Webhook>().Where(hook => hook.SearchId == searchId);
}
