using System.Collections.Concurrent;
using System.Data;
using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Infrastructure.Gdal;
using Npgsql;

namespace Catalog.Infrastructure.Fields;

/// <summary>Reads just the wanted tiles of many masks, in two queries: one for their directories and one for the tiles.</summary>
internal sealed class MaskStore(NpgsqlDataSource source)
{
    private const int MaxProjections = 512;

    private const string DirectoriesSql = """
        SELECT scene_key, width, height, transform, crs, directory
        FROM stored_masks WHERE scene_key = ANY($1) AND crs IS NOT NULL
        """;

    private const string TilesSql = """
        SELECT (SELECT substring(tiles FROM r.start + 1 FOR r.length) FROM stored_masks WHERE scene_key = r.key)
        FROM unnest($1, $2, $3) WITH ORDINALITY AS r(key, start, length, place) ORDER BY r.place
        """;

    private readonly ConcurrentDictionary<string, MapProjection?> _projections = new();

    /// <summary>
    /// The masks of those scenes that have one, in the order asked for. Each is decoded as it is reached, so a caller that lets
    /// go of one before taking the next holds little memory.
    /// </summary>
    /// <param name="windowsOf">The parts of a scene's grid to load.</param>
    public async IAsyncEnumerable<(long Key, SceneMask Mask)> ReadAsync(
        long[] keys, Func<long, MaskGrid, IEnumerable<PixelWindow>> windowsOf,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var connection = await source.OpenConnectionAsync(cancellation);

        // A scene may be measured anew between the two queries, and its old directory would not fit its new tiles.
        await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead, cancellation);
        var masks = await ReadDirectoriesAsync(connection, keys, cancellation);
        var plan = keys.Where(masks.ContainsKey)
            .Select(key => (Key: key, Ranges: masks[key].Tiles.RangesUnder(windowsOf(key, masks[key].Grid))))
            .ToList();

        await using var command = new NpgsqlCommand(TilesSql, connection);
        command.Parameters.AddWithValue(plan.SelectMany(scene => scene.Ranges, (scene, _) => scene.Key).ToArray());
        command.Parameters.AddWithValue(plan.SelectMany(scene => scene.Ranges, (_, range) => range.Offset).ToArray());
        command.Parameters.AddWithValue(plan.SelectMany(scene => scene.Ranges, (_, range) => range.Length).ToArray());
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        foreach (var (key, ranges) in plan)
        {
            cancellation.ThrowIfCancellationRequested();
            masks.Remove(key, out var mask);
            foreach (var range in ranges)
            {
                await rows.ReadAsync(cancellation);
                mask!.Tiles.Load(range, rows.GetFieldValue<byte[]>(0));
            }

            yield return (key, mask!);
        }
    }

    /// <summary>Null for a CRS that is not on Earth: one such scene must not fail everybody's search.</summary>
    public MapProjection? ProjectionOf(string crs)
    {
        if (_projections.TryGetValue(crs, out var known))
        {
            return known;
        }

        if (_projections.Count >= MaxProjections)
        {
            _projections.Clear();
        }

        try
        {
            var projection = int.TryParse(crs, out var code) ? Projection.For(code) : Projection.For(crs);
            return _projections[crs] = projection.Map;
        }
        catch (InputException)
        {
            return _projections[crs] = null;
        }
    }

    private async Task<Dictionary<long, SceneMask>> ReadDirectoriesAsync(
        NpgsqlConnection connection, long[] keys, CancellationToken cancellation)
    {
        var masks = new Dictionary<long, SceneMask>();
        var grids = new Dictionary<MaskGrid, MaskGrid>();
        await using var command = new NpgsqlCommand(DirectoriesSql, connection);
        command.Parameters.AddWithValue(keys);
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        while (await rows.ReadAsync(cancellation))
        {
            if (ProjectionOf(rows.GetString(4)) is { } projection)
            {
                var transform = StoredMask.ReadTransform(rows.GetFieldValue<double[]>(3))!.Value;
                var grid = new MaskGrid(rows.GetInt32(1), rows.GetInt32(2), transform, projection);
                grids.TryAdd(grid, grid);
                masks[rows.GetInt64(0)] = new SceneMask(
                    grids[grid], new TiledMask(grid.Width, grid.Height, rows.GetFieldValue<byte[]>(5)));
            }
        }

        return masks;
    }
}
