using Catalog.Domain.Clouds;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;

namespace Catalog.Api.Items;

/// <summary>An asset's content. The same version always has the same bytes.</summary>
internal sealed record Drawing(string MediaType, string Version, byte[] Content);

/// <summary>
/// Draws a scene's classes, pictures and zones from its stored mask, and keeps the latest in memory. Drawing takes as long as
/// many searches, so it gets at most half the cores.
/// </summary>
internal sealed class AssetPainter : IDisposable
{
    private const long CachedBytes = 64 << 20;

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = CachedBytes, CompactionPercentage = 0.25 });
    private readonly SemaphoreSlim _turns = new(Math.Clamp(Environment.ProcessorCount / 2, 1, 4));

    /// <returns>Null when the scene has no such drawn asset.</returns>
    public async Task<Drawing?> DrawAsync(CatalogDb db, long sceneKey, string name, CancellationToken cancellation)
    {
        var results = db.Measurements.AsNoTracking().Where(row => row.SceneKey == sceneKey && row.Step == Step.Cloud.Name);
        if (Find(await results.SingleOrDefaultAsync(cancellation), name) is not var (_, _, version))
        {
            return null;
        }

        if (_cache.Get<Drawing>(version) is { } cached)
        {
            return cached;
        }

        await _turns.WaitAsync(cancellation);
        try
        {
            return _cache.Get<Drawing>(version) ?? await DrawAnewAsync(db, results, name, cancellation);
        }
        finally
        {
            _turns.Release();
        }
    }

    public void Dispose()
    {
        _cache.Dispose();
        _turns.Dispose();
    }

    private static (DrawnAsset Asset, CloudBasis? Basis, string Version)? Find(Measurement? measurement, string name)
    {
        var findings = measurement?.Result is { } result ? Findings.Parse(result) : new Findings();
        if (DrawnAsset.Of(findings).FirstOrDefault(asset => asset.Name == name) is not { } found)
        {
            return null;
        }

        // The basis would not do: an Item's id and metadata also tell how to read a file, so one file can give other runs.
        return (found, findings.Basis, Hashes.Of(name, $"{measurement!.SceneKey}", $"{measurement.UpdatedAt.Ticks}"));
    }

    /// <param name="basis">Null in results of 1.0.0, of which only the classes are drawn.</param>
    private static byte[] Paint(DrawnAsset asset, StoredMask stored, CloudBasis? basis)
    {
        var mask = stored.Decode();
        if (asset == DrawnAsset.Preview)
        {
            return MaskPictures.Preview(mask);
        }

        var grid = stored.ToGrid(basis?.PixelMetres);
        if (asset == DrawnAsset.Classes)
        {
            return CloudClassesFile.Write(mask, grid);
        }

        var analysis = CloudAnalysis.Of(mask, grid, basis!.ToSettings());
        return asset == DrawnAsset.Zones ? ConcentrationZones.ToGeoJson(analysis, grid)! : MaskPictures.Triangulation(analysis);
    }

    /// <summary>Reads the result again with its mask, since the scene may have been measured anew.</summary>
    private async Task<Drawing?> DrawAnewAsync(
        CatalogDb db, IQueryable<Measurement> results, string name, CancellationToken cancellation)
    {
        var row = await results
            .Join(db.Set<StoredMask>(), each => each.SceneKey, mask => mask.SceneKey, (each, mask) => new { each, mask })
            .SingleOrDefaultAsync(cancellation);
        if (Find(row?.each, name) is not var (asset, basis, version))
        {
            return null;
        }

        var drawing = new Drawing(asset.MediaType, version, Paint(asset, row!.mask, basis));
        return _cache.Set(version, drawing, new MemoryCacheEntryOptions { Size = drawing.Content.Length + 1024 });
    }
}
