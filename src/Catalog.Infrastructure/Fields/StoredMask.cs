using System.Collections.Concurrent;
using Catalog.Domain.Fields;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Fields;

/// <summary>
/// A scene's mask as tiles, in one row. PostgreSQL keeps a long value in chunks and reads only those that a <c>substring</c>
/// needs, so a tile is as cheap to fetch as a row of its own would be, at a fraction of the space and of the time to write.
/// </summary>
internal sealed class StoredMask
{
    private static readonly ConcurrentDictionary<int, string> WktByCode = new();

    public long SceneKey { get; init; }

    /// <summary>The tiles belong to the scene's cloud measurement, and go when it does.</summary>
    public string Step { get; init; } = Measuring.Step.Cloud.Name;

    public int Width { get; init; }

    public int Height { get; init; }

    /// <summary>The six numbers of a <see cref="GeoTransform"/>.</summary>
    public double[] Transform { get; init; } = [];

    /// <summary>An EPSG code as digits, or well-known text. Null for a mask with no place.</summary>
    public string? Crs { get; init; }

    public bool IsGeographic { get; init; }

    public byte[] Directory { get; init; } = [];

    public byte[] Tiles { get; init; } = [];

    public static StoredMask From(RunMask mask, RasterGrid grid)
    {
        var (directory, tiles) = TiledMask.Encode(mask);
        if (!grid.IsGeoreferenced)
        {
            return new StoredMask { Width = mask.Width, Height = mask.Height, Directory = directory, Tiles = tiles };
        }

        var (originX, xPerColumn, xPerRow, originY, yPerColumn, yPerRow) = grid.Transform.Value;
        return new StoredMask
        {
            Width = mask.Width,
            Height = mask.Height,
            Transform = [originX, xPerColumn, xPerRow, originY, yPerColumn, yPerRow],
            Crs = grid.Epsg is { } code ? $"{code}" : grid.Wkt,
            IsGeographic = grid.PixelMetres is null,
            Directory = directory,
            Tiles = tiles,
        };
    }

    /// <summary>Reads <see cref="Transform"/>. Null for a mask with no place.</summary>
    public static GeoTransform? ReadTransform(double[] numbers) =>
        numbers is [var x, var xPerColumn, var xPerRow, var y, var yPerColumn, var yPerRow]
            ? new(x, xPerColumn, xPerRow, y, yPerColumn, yPerRow)
            : null;

    public RunMask Decode() => TiledMask.Decode(Width, Height, Directory, Tiles);

    public RasterGrid ToGrid(double? pixelMetres)
    {
        if (Crs is null || ReadTransform(Transform) is not { } transform)
        {
            return new RasterGrid(Width, Height, PixelMetres: pixelMetres);
        }

        int? epsg = int.TryParse(Crs, out var code) ? code : null;
        var wkt = epsg is null ? Crs : WktByCode.GetOrAdd(code, Gdal.Crs.WktOf);
        return new RasterGrid(Width, Height, transform, wkt, epsg, pixelMetres);
    }

    /// <summary>Replaces the scene's tiles, in the transaction that holds the scene's lock.</summary>
    public Task SaveAsync(CatalogDb db, long sceneKey, CancellationToken cancellation) => db.Database.ExecuteSqlAsync(
        $"""
        INSERT INTO stored_masks (scene_key, step, width, height, transform, crs, is_geographic, directory, tiles)
        VALUES ({sceneKey}, {Step}, {Width}, {Height}, {Transform}, {Crs}, {IsGeographic}, {Directory}, {Tiles})
        ON CONFLICT (scene_key, step) DO UPDATE
        SET width = excluded.width, height = excluded.height, transform = excluded.transform, crs = excluded.crs,
            is_geographic = excluded.is_geographic, directory = excluded.directory, tiles = excluded.tiles
        """,
        cancellation);
}

internal sealed class StoredMaskMapping : IEntityTypeConfiguration<StoredMask>
{
    public void Configure(EntityTypeBuilder<StoredMask> builder)
    {
        builder.ToTable("stored_masks").HasKey(mask => new { mask.SceneKey, mask.Step });
        builder.HasOne<Measurement>().WithOne().HasForeignKey<StoredMask>(mask => new { mask.SceneKey, mask.Step });
    }
}
