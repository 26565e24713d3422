using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Infrastructure.Ingest;

/// <summary>What became of one Item of a batch that was not simply added.</summary>
/// <param name="Error">Why it was refused; null when it replaced a stored Item.</param>
internal sealed record BulkOutcome(StacItem Item, InputException? Error);

/// <summary>
/// Stores a batch of one collection's Items, each by the quickest way that is right for it: by COPY if it is bare, else with
/// others in one transaction, and alone only to find out which one is at fault.
/// </summary>
internal sealed class BulkLoader(
    NpgsqlDataSource source, CatalogDb db, SceneCopier copier, SceneStore scenes, RemoteMaskFinder finder)
{
    /// <summary>Few enough that a worker which waits for one of them does not wait long.</summary>
    private const int ScenesInATransaction = 100;

    private static readonly byte[] OurExtension = Encoding.UTF8.GetBytes(SceneDocument.ExtensionPath);

    /// <param name="upsert">Whether an Item replaces the stored one with its id, rather than being refused.</param>
    public async Task<List<BulkOutcome>> LoadAsync(
        List<StacItem> batch, ItemOrigin origin, bool upsert, CancellationToken cancellation)
    {
        if (batch.Count == 0)
        {
            return [];
        }

        // Every load takes its ids in the same order, so two that overlap cannot deadlock.
        var seen = new HashSet<string>();
        var isFirst = batch.OrderBy(item => item.Id, StringComparer.Ordinal).ToLookup(item => seen.Add(item.Id));
        List<BulkOutcome> outcomes = [];
        var rest = await CopyBareAsync([.. isFirst[true]], origin, upsert, outcomes, cancellation);
        foreach (var some in rest.Chunk(ScenesInATransaction).Concat(isFirst[false].Chunk(1)))
        {
            outcomes.AddRange(await StoreAsync(some, origin, upsert, cancellation));
        }

        return outcomes;
    }

    /// <summary>
    /// After a load that changed the table's shape, refreshes what the planner knows. Autovacuum would get there within
    /// a minute or two, but the first searches usually come at once.
    /// </summary>
    public async Task FinishAsync(long added, CancellationToken cancellation)
    {
        var known = await db.Database
            .SqlQuery<float>($"SELECT reltuples AS \"Value\" FROM pg_class WHERE oid = 'scenes'::regclass")
            .SingleAsync(cancellation);
        if (added >= Math.Max(5_000, known / 5))
        {
            await using var vacuum = source.CreateCommand("VACUUM (ANALYZE, SKIP_LOCKED) scenes");
            vacuum.CommandTimeout = 0;
            await vacuum.ExecuteNonQueryAsync(cancellation);
        }
    }

    /// <returns>The Items that are left.</returns>
    private async Task<List<StacItem>> CopyBareAsync(
        List<StacItem> items, ItemOrigin origin, bool upsert, List<BulkOutcome> outcomes, CancellationToken cancellation)
    {
        var collectionId = items[0].CollectionId;
        var ids = items.ConvertAll(item => item.Id);
        var stored = await db.Scenes.Where(scene => scene.CollectionId == collectionId && ids.Contains(scene.Id))
            .Select(scene => new { scene.Id, scene.Key, IsBare = scene.Source == null })
            .ToDictionaryAsync(scene => scene.Id, cancellation);
        var remoteMasks = await finder.ForAsync(collectionId, cancellation);
        var bare = items.FindAll(
            item => stored.GetValueOrDefault(item.Id)?.IsBare != false && !remoteMasks.HasMaskIn(item.Json));

        var added = bare.FindAll(item => !stored.ContainsKey(item.Id));
        HashSet<string> done = await copier.TryAddAsync(added, cancellation) ? [.. added.Select(item => item.Id)] : [];
        if (upsert)
        {
            // An Item that was read from a catalog like ours has our additions taken out, which COPY cannot do.
            var changed = bare.FindAll(item => stored.ContainsKey(item.Id) && item.Json.Span.IndexOf(OurExtension) < 0);
            var replaced =
                await copier.TryReplaceAsync(changed, [.. changed.Select(item => stored[item.Id].Key)], origin, cancellation);
            outcomes.AddRange(changed.Where(item => replaced.Contains(item.Id)).Select(item => new BulkOutcome(item, null)));
            done.UnionWith(replaced);
        }
        else
        {
            var taken = items.Where(item => stored.ContainsKey(item.Id));
            outcomes.AddRange(taken.Select(item => new BulkOutcome(item, ConflictException.Scene(collectionId, item.Id))));
            done.UnionWith(stored.Keys);
        }

        return items.FindAll(item => !done.Contains(item.Id));
    }

    private async Task<List<BulkOutcome>> StoreAsync(
        StacItem[] items, ItemOrigin origin, bool upsert, CancellationToken cancellation)
    {
        try
        {
            return await scenes.WriteAsync(() => WriteAsync(items, origin, upsert, cancellation));
        }
        catch (InputException error) when (items is [var only])
        {
            return [new(only, error)];
        }
        catch (InputException)
        {
            List<BulkOutcome> outcomes = [];
            foreach (var item in items)
            {
                outcomes.AddRange(await StoreAsync([item], origin, upsert, cancellation));
            }

            return outcomes;
        }
    }

    private async Task<List<BulkOutcome>> WriteAsync(
        StacItem[] items, ItemOrigin origin, bool upsert, CancellationToken cancellation)
    {
        var stored = await scenes.LockAsync(items[0].CollectionId, Array.ConvertAll(items, item => item.Id), cancellation);
        List<Scene> changed = [];
        List<BulkOutcome> outcomes = [];
        foreach (var item in items)
        {
            if (!stored.TryGetValue(item.Id, out var scene))
            {
                changed.Add(scenes.Add(item));
                continue;
            }

            if (!upsert)
            {
                throw ConflictException.Scene(item.CollectionId, item.Id);
            }

            // Even an Item that is as it was may have a mask that can now be fetched.
            if ((scene.Source ?? scene.Document) != Encoding.UTF8.GetString(item.Json.Span))
            {
                scene.Replace(JsonNode.Parse(item.Json.Span)!.AsObject(), origin);
            }

            changed.Add(scene);
            outcomes.Add(new(item, null));
        }

        await scenes.SaveAllAsync(changed, cancellation);
        return outcomes;
    }
}
