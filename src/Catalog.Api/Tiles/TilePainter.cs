using System.Threading.RateLimiting;
using Catalog.Domain.Masks;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Tiles;
using Microsoft.Extensions.Caching.Memory;

namespace Catalog.Api.Tiles;

/// <summary>
/// Draws map tiles, and keeps the latest in memory. A map asks for hundreds at once, so they take turns at a few database
/// connections and at most half the cores, and searches get the rest.
/// </summary>
internal sealed class TilePainter(TileReader reader) : IDisposable
{
    private const int MaxWaiting = 2000;
    private const long CachedBytes = 32 << 20;

    /// <summary>Raise this when the same mask gives other pixels, so that no cache keeps the old ones.</summary>
    private const string Style = "1";

    private static readonly byte[] Transparent = MaskPictures.Square(new PixelClass[MapTile.Side * MapTile.Side], MapTile.Side);

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = CachedBytes, CompactionPercentage = 0.25 });
    private readonly SemaphoreSlim _lookUps = new(4);
    private readonly ConcurrencyLimiter _drawings =
        new(new() { PermitLimit = Math.Clamp(Environment.ProcessorCount / 2, 1, 8), QueueLimit = MaxWaiting });

    /// <summary>Tiles of one version and place always have the same bytes.</summary>
    public static string VersionOf(PlacedMask mask) => Hashes.Of(Style, $"{mask.SceneKey}", $"{mask.MeasuredAt.Ticks}");

    public async Task<PlacedMask> FindAsync(string collectionId, string id, CancellationToken cancellation)
    {
        await _lookUps.WaitAsync(cancellation);
        try
        {
            return await reader.FindAsync(collectionId, id, cancellation);
        }
        finally
        {
            _lookUps.Release();
        }
    }

    /// <returns>A PNG. Null if the scene has changed since it was found, or too many tiles are waiting.</returns>
    public async Task<byte[]?> DrawAsync(PlacedMask mask, MapTile tile, CancellationToken cancellation)
    {
        var key = (mask.SceneKey, mask.MeasuredAt, tile);
        if (_cache.Get<byte[]>(key) is { } cached)
        {
            return cached;
        }

        var placed = new TileOnGrid(mask.Grid, tile);
        if (placed.IsFarOff)
        {
            return Transparent;
        }

        using var turn = await _drawings.AcquireAsync(cancellationToken: cancellation);
        if (_cache.Get<byte[]>(key) is { } drawnMeanwhile)
        {
            return drawnMeanwhile;
        }

        if (!turn.IsAcquired || await reader.ReadAsync(mask, placed, cancellation) is not { } classes)
        {
            return null;
        }

        var png = MaskPictures.Square(classes, MapTile.Side);
        return _cache.Set(key, png, new MemoryCacheEntryOptions { Size = png.Length + 512 });
    }

    public void Dispose()
    {
        _cache.Dispose();
        _lookUps.Dispose();
        _drawings.Dispose();
    }
}
