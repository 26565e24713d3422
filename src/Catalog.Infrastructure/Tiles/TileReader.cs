using System.Buffers;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Measuring;
using Npgsql;

namespace Catalog.Infrastructure.Tiles;

/// <summary>
/// Reads the classes under a map tile from a scene's stored runs. No connection is held while it computes, so the second
/// query checks that the mask is still the one that the first found.
/// </summary>
internal sealed class TileReader(NpgsqlDataSource source, MaskStore masks)
{
    private const string MaskSql = """
        SELECT s.key, m.updated_at, m.state, t.width, t.height, t.transform, t.crs, t.directory
        FROM scenes s
        LEFT JOIN measurements m ON m.scene_key = s.key AND m.step = $3
        LEFT JOIN stored_masks t ON t.scene_key = m.scene_key AND t.step = m.step
        WHERE s.collection_id = $1 AND s.id = $2
        """;

    private const string RangesSql = """
        SELECT substring(t.tiles FROM r.start + 1 FOR r.length)
        FROM stored_masks t JOIN measurements m USING (scene_key, step), unnest($3, $4) WITH ORDINALITY AS r(start, length, place)
        WHERE t.scene_key = $1 AND m.updated_at = $2 ORDER BY r.place
        """;

    /// <exception cref="NotFoundException">There is no such scene, or it has no mask that can go on a map.</exception>
    public async Task<PlacedMask> FindAsync(string collectionId, string id, CancellationToken cancellation)
    {
        await using var command = source.CreateCommand(MaskSql);
        command.Parameters.AddWithValue(collectionId);
        command.Parameters.AddWithValue(id);
        command.Parameters.AddWithValue(Step.Cloud.Name);
        await using var row = await command.ExecuteReaderAsync(cancellation);
        if (!await row.ReadAsync(cancellation))
        {
            throw NotFoundException.Scene(collectionId, id);
        }

        if (row.IsDBNull(3))
        {
            throw NoTiles(id, (row.GetValue(2) as string) switch
            {
                SceneStatus.Pending => "its mask is still being measured",
                SceneStatus.Failed => "its mask could not be measured. Its quality:error says why",
                _ => "it has no measured mask",
            });
        }

        if (row.IsDBNull(6) || masks.ProjectionOf(row.GetString(6)) is not { } projection)
        {
            throw NoTiles(id, "its mask is not georeferenced to a place on Earth");
        }

        var transform = StoredMask.ReadTransform(row.GetFieldValue<double[]>(5))!.Value;
        var grid = new MaskGrid(row.GetInt32(3), row.GetInt32(4), transform, projection);
        return new PlacedMask(row.GetInt64(0), row.GetDateTime(1), grid, row.GetFieldValue<byte[]>(7));
    }

    /// <returns>The tile's classes in reading order. Null if the scene has changed since it was found.</returns>
    public async Task<PixelClass[]?> ReadAsync(PlacedMask mask, TileOnGrid tile, CancellationToken cancellation)
    {
        const int Count = MapTile.Side * MapTile.Side;
        using var buffer = MemoryPool<MaskPixel>.Shared.Rent(Count);
        var pixels = buffer.Memory[..Count];
        tile.FindPixels(pixels.Span);

        var stored = new TiledMask(mask.Grid.Width, mask.Grid.Height, mask.Directory);
        var ranges = stored.RangesUnder(pixels.Span);
        var contents = ranges.Count == 0 ? [] : await ReadRangesAsync(mask, ranges, cancellation);
        return contents.Count == ranges.Count ? stored.ClassesAt(pixels.Span, ranges, contents) : null;
    }

    private static NotFoundException NoTiles(string id, string cause) =>
        new("id", $"Item {Quoting.Quote(id)} has no tiles: {cause}.");

    private async Task<List<byte[]>> ReadRangesAsync(PlacedMask mask, List<TileRange> ranges, CancellationToken cancellation)
    {
        await using var command = source.CreateCommand(RangesSql);
        command.Parameters.AddWithValue(mask.SceneKey);
        command.Parameters.AddWithValue(mask.MeasuredAt);
        command.Parameters.AddWithValue(ranges.Select(range => range.Offset).ToArray());
        command.Parameters.AddWithValue(ranges.Select(range => range.Length).ToArray());
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        var contents = new List<byte[]>();
        while (await rows.ReadAsync(cancellation))
        {
            contents.Add(rows.GetFieldValue<byte[]>(0));
        }

        return contents;
    }
}
