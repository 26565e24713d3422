using Catalog.Domain.Items;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using NetTopologySuite.Geometries;
using Npgsql;
using NpgsqlTypes;

namespace Catalog.Infrastructure.Ingest;

/// <summary>
/// Writes bare scenes, which are an Item and no more, by binary COPY. A call stores all its Items of one collection or, when the
/// database refuses one of them, none.
/// </summary>
internal sealed class SceneCopier(NpgsqlDataSource source, CollectionStore collections)
{
    private const string Columns = """
        collection_id, id, start_time, end_time, footprint, cloud_cover, cloud_percent, cloud_concentration,
        clear_plot_percent, clear_plot_percent_step, status, suitability, properties, document
        """;

    /// <summary>With the scenes' own compression, so that values are compressed once and then copied as they are.</summary>
    private const string Stage = $"""
        SET LOCAL default_toast_compression = lz4;
        CREATE TEMP TABLE sent ON COMMIT DROP AS SELECT {Columns} FROM scenes WITH NO DATA
        """;

    /// <summary>Locks in the order of the ids, as every load does, so two that overlap cannot deadlock.</summary>
    private const string Replace = $"""
        WITH old AS MATERIALIZED (
            SELECT s.key, id, s.footprint, s.start_time, s.end_time, s.document <> sent.document AS is_changed,
                (s.footprint, s.start_time, s.end_time) IS DISTINCT FROM (sent.footprint, sent.start_time, sent.end_time) AS moves
            FROM scenes s JOIN sent USING (id)
            WHERE s.key = ANY($1) AND s.source IS NULL AND (s.status = 'none' OR $2)
            ORDER BY id FOR UPDATE OF s),
        replaced AS (
            UPDATE scenes s SET ({Columns}) = ROW(sent.*), changed_xid = pg_current_xact_id()
            FROM old JOIN sent USING (id) WHERE s.key = ANY($1) AND s.key = old.key AND is_changed)
        SELECT id, moves, CASE WHEN moves THEN footprint END, start_time, end_time FROM old
        """;

    public async Task<bool> TryAddAsync(List<StacItem> items, CancellationToken cancellation) =>
        items.Count == 0 || await TryAsync(async () =>
        {
            await using (var connection = await source.OpenConnectionAsync(cancellation))
            {
                await CopyAsync(connection, "scenes", items, cancellation);
            }

            await collections.GrowAsync(items[0].CollectionId, ExtentOf(items), cancellation);
        });

    /// <summary>
    /// Replaces those scenes that are still bare, and writes only the ones that differ. A scene that holds measures restored from
    /// an export is replaced only by another export.
    /// </summary>
    /// <param name="keys">The stored scenes that have the Items' ids.</param>
    /// <returns>The ids of the scenes that are now as sent.</returns>
    public async Task<HashSet<string>> TryReplaceAsync(
        List<StacItem> items, long[] keys, ItemOrigin origin, CancellationToken cancellation)
    {
        HashSet<string> replaced = [];
        var isStored = items.Count == 0 || await TryAsync(async () =>
        {
            var vacated = await ReplaceAsync(items, keys, origin, replaced, cancellation);
            if (vacated is not null)
            {
                var collection = items[0].CollectionId;
                await collections.GrowAsync(collection, ExtentOf(items.Where(item => replaced.Contains(item.Id))), cancellation);
                await collections.ShrinkAsync(collection, vacated, cancellation);
            }
        });
        return isStored ? replaced : [];
    }

    private static Extent ExtentOf(IEnumerable<StacItem> items) =>
        Extent.Around(items.Select(item => Extent.Of(item.Footprint, item.Properties.Start, item.Properties.End)));

    private static async Task<bool> TryAsync(Func<Task> write)
    {
        try
        {
            await CatalogDb.InTransactionAsync(write);
            return true;
        }
        catch (PostgresException refusal) when (refusal.SqlState is ['2', '2' or '3', ..] or ['5', '4', ..])
        {
            return false;
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            // The account may not create temporary tables, which the slower way does without.
            return false;
        }
    }

    private static async Task CopyAsync(
        NpgsqlConnection connection, string table, List<StacItem> items, CancellationToken cancellation)
    {
        await using var rows =
            await connection.BeginBinaryImportAsync($"COPY {table} ({Columns}) FROM STDIN (FORMAT BINARY)", cancellation);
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

    /// <returns>Where and when the scenes that have moved lay before; null if none has.</returns>
    private async Task<Extent?> ReplaceAsync(
        List<StacItem> items, long[] keys, ItemOrigin origin, HashSet<string> replaced, CancellationToken cancellation)
    {
        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var stage = new NpgsqlCommand(Stage, connection);
        await stage.ExecuteNonQueryAsync(cancellation);
        await CopyAsync(connection, "sent", items, cancellation);

        await using var replace = new NpgsqlCommand(Replace, connection) { CommandTimeout = 300 };
        replace.Parameters.AddWithValue(keys);
        replace.Parameters.AddWithValue(origin == ItemOrigin.Export);
        await using var rows = await replace.ExecuteReaderAsync(cancellation);
        Extent? vacated = null;
        while (await rows.ReadAsync(cancellation))
        {
            replaced.Add(rows.GetString(0));
            if (rows.GetBoolean(1))
            {
                var before = Extent.Of(rows.GetValue(2) as Geometry, rows.GetDateTime(3), rows.GetDateTime(4));
                vacated = vacated?.Union(before) ?? before;
            }
        }

        return vacated;
    }
}
