using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using NpgsqlTypes;

namespace Catalog.Infrastructure.Ingest;

/// <summary>What became of one Item of a batch that was not simply added.</summary>
/// <param name="Error">Why it was refused; null when it replaced a stored Item.</param>
internal sealed record BulkOutcome(StacItem Item, InputException? Error);

/// <summary>
/// Stores a batch of one collection's Items. New ones go by binary COPY; the few others take the ordinary path.
/// </summary>
internal sealed class BulkLoader(
    NpgsqlDataSource source, CatalogDb db, CollectionStore collections, SceneStore scenes, RemoteMaskFinder finder)
{
    private const string Copy = """
        COPY scenes (collection_id, id, start_time, end_time, footprint, cloud_cover, cloud_percent, cloud_concentration,
                     clear_plot_percent, clear_plot_percent_step, status, suitability, properties, document)
        FROM STDIN (FORMAT BINARY)
        """;

    /// <param name="upsert">Whether an Item replaces the stored one with its id, rather than being refused.</param>
    public async Task<List<BulkOutcome>> LoadAsync(
        List<StacItem> batch, ItemOrigin origin, bool upsert, CancellationToken cancellation)
    {
        // Every load takes its ids in the same order, so two that overlap cannot deadlock.
        var items = batch.OrderBy(item => item.Id, StringComparer.Ordinal).ToList();
        var seen = new HashSet<string>();
        var remoteMasks = items is [var first, ..] ? await finder.ForAsync(first.CollectionId, cancellation) : RemoteMasks.None;
        var plain = items.Where(item => seen.Add(item.Id) && !remoteMasks.HasMaskIn(item.Json)).ToList();
        Dictionary<string, string> stored = [];
        if (!await TryCopyAsync(plain, cancellation))
        {
            stored = await FindStoredAsync(plain, cancellation);
            plain.RemoveAll(item => stored.ContainsKey(item.Id));
            if (!await TryCopyAsync(plain, cancellation))
            {
                plain.Clear();
            }
        }

        List<BulkOutcome> outcomes = [];
        foreach (var item in items.Except<StacItem>(plain, ReferenceEqualityComparer.Instance))
        {
            var isStored = stored.Remove(item.Id, out var json);
            if (isStored && !upsert)
            {
                outcomes.Add(new(item, ConflictException.Scene(item.CollectionId, item.Id)));
            }
            else if (isStored && json == Encoding.UTF8.GetString(item.Json.Span))
            {
                // An import that is run again sends mostly what is stored already, which needs no write.
                outcomes.Add(new(item, null));
            }
            else if (await StoreOneAsync(item, origin, upsert, cancellation) is { } outcome)
            {
                outcomes.Add(outcome);
            }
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

    /// <summary>The JSON that was last sent for each of these ids that is taken.</summary>
    private Task<Dictionary<string, string>> FindStoredAsync(List<StacItem> items, CancellationToken cancellation)
    {
        var (collectionId, ids) = (items[0].CollectionId, items.ConvertAll(item => item.Id));
        return db.Scenes.Where(scene => scene.CollectionId == collectionId && ids.Contains(scene.Id))
            .Select(scene => new { scene.Id, Json = scene.Source ?? scene.Document })
            .ToDictionaryAsync(scene => scene.Id, scene => scene.Json, cancellation);
    }

    /// <summary>Stores all the Items, or none when the database refuses one of them.</summary>
    private async Task<bool> TryCopyAsync(List<StacItem> items, CancellationToken cancellation)
    {
        if (items.Count == 0)
        {
            return true;
        }

        var extent = items.Select(item => Extent.Of(item.Footprint, item.Properties.Start, item.Properties.End))
            .Aggregate((a, b) => a.Union(b));
        try
        {
            await CatalogDb.InTransactionAsync(async () =>
            {
                await CopyAsync(items, cancellation);
                await collections.GrowAsync(items[0].CollectionId, extent, cancellation);
            });
            return true;
        }
        catch (PostgresException refusal) when (refusal.SqlState is ['2', '2' or '3', ..])
        {
            return false;
        }
    }

    private async Task CopyAsync(List<StacItem> items, CancellationToken cancellation)
    {
        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var rows = await connection.BeginBinaryImportAsync(Copy, cancellation);
        rows.Timeout = TimeSpan.FromMinutes(5);
        foreach (var (collectionId, id, footprint, properties, json) in items)
        {
            await rows.StartRowAsync(cancellation);
            await rows.WriteAsync(collectionId, NpgsqlDbType.Text, cancellation);
            await rows.WriteAsync(id, NpgsqlDbType.Text, cancellation);
            await rows.WriteAsync(properties.Start, NpgsqlDbType.TimestampTz, cancellation);
            await rows.WriteAsync(properties.End, NpgsqlDbType.TimestampTz, cancellation);
            await rows.WriteAsync(footprint, NpgsqlDbType.Geometry, cancellation);
            await rows.WriteAsync(properties.CloudCover, NpgsqlDbType.Double, cancellation);
            await rows.WriteAsync(properties.CloudPercent, NpgsqlDbType.Double, cancellation);
            await rows.WriteAsync(properties.CloudConcentration, NpgsqlDbType.Double, cancellation);
            await rows.WriteAsync(properties.ClearPlotPercent, NpgsqlDbType.Double, cancellation);
            await rows.WriteAsync(Scene.StepOf(properties.ClearPlotPercent), NpgsqlDbType.Smallint, cancellation);
            await rows.WriteAsync(properties.Status, NpgsqlDbType.Text, cancellation);
            await rows.WriteAsync(properties.Suitability, NpgsqlDbType.Text, cancellation);
            await rows.WriteAsync(properties.Json, NpgsqlDbType.Jsonb, cancellation);
            await rows.WriteAsync(json, NpgsqlDbType.Text, cancellation);
        }

        await rows.CompleteAsync(cancellation);
    }

    private async Task<BulkOutcome?> StoreOneAsync(StacItem item, ItemOrigin origin, bool upsert, CancellationToken cancellation)
    {
        try
        {
            return await scenes.WriteAsync(async () =>
            {
                var stored = await scenes.LockAsync(item.CollectionId, item.Id, cancellation);
                if (stored is not null && !upsert)
                {
                    throw ConflictException.Scene(item.CollectionId, item.Id);
                }

                stored?.Replace(JsonNode.Parse(item.Json.Span)!.AsObject(), origin);
                await scenes.SaveAsync(stored ?? scenes.Add(item), cancellation);
                return stored is null ? null : new BulkOutcome(item, null);
            });
        }
        catch (InputException error)
        {
            return new(item, error);
        }
    }
}
