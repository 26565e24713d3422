using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Rasters;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Upkeep;

/// <summary>
/// Adds to a result of release 1.0.0 what today's steps say of a scene's rasters. It reads the stored runs and the files'
/// headers, but no pixel of a file. It opens only files that the step itself has opened, so none can crash the worker.
/// </summary>
internal sealed partial class ResultCompleter(CatalogDb db, FileStore files, ILogger<ResultCompleter> log)
{
    /// <returns>Null when there is no result, or nothing to add to it.</returns>
    public async Task<Findings?> CompleteAsync(Scene scene, Measurement measurement, CancellationToken cancellation)
    {
        if (measurement.Result is not { } result)
        {
            return null;
        }

        var findings = Findings.Parse(result);
        var known = findings.Assets.Count + findings.Bands.Count;
        if (measurement.Step == Step.Cloud.Name)
        {
            await TryAsync(scene, () => AddClassesAsync(scene, findings, cancellation));
            await TryAsync(scene, () => AddMaskAsync(scene, findings, cancellation));
        }
        else if (measurement.Step == Step.Image.Name)
        {
            await TryAsync(scene, () => AddImagesAsync(scene, findings, cancellation));
        }

        return findings.Assets.Count + findings.Bands.Count > known ? findings : null;
    }

    /// <summary>The files that the findings came from, and whose bands they do not list.</summary>
    private static List<SceneFile> Undescribed(Scene scene, string role, Findings findings) => scene.Files.FindAll(
        file => file.Role == role && !file.IsDiscarded && !scene.AwaitsReading(file)
            && findings.Assets.ContainsKey(file.NameWhenCurrent) && !findings.Bands.ContainsKey(file.NameWhenCurrent));

    /// <summary>A fault that lies in one scene would come back on every try, and hold up all the older scenes.</summary>
    private async Task TryAsync(Scene scene, Func<Task> add)
    {
        try
        {
            await add();
        }
        catch (Exception error) when (error is not OperationCanceledException && !error.IsOutage() && !error.IsTimeout())
        {
            LogUndescribed(scene.CollectionId, scene.Id, error.Message);
        }
    }

    private async Task AddClassesAsync(Scene scene, Findings findings, CancellationToken cancellation)
    {
        var placed = db.Set<StoredMask>().AsNoTracking().Where(mask => mask.SceneKey == scene.Key && mask.Crs != null);
        if (!findings.Assets.ContainsKey(DrawnAsset.Classes.Name)
            && await placed.SingleOrDefaultAsync(cancellation) is { } stored)
        {
            findings.Assets[DrawnAsset.Classes.Name] = CloudClassesFile.Describe(stored.Decode(), stored.ToGrid(null));
        }
    }

    private async Task AddMaskAsync(Scene scene, Findings findings, CancellationToken cancellation)
    {
        if (Undescribed(scene, FileRoles.Mask, findings) is not [var mask]
            || !RasterFormat.All.Any(format => format.MediaType == mask.MediaType))
        {
            return;
        }

        using var copy = await files.LocalCopyAsync(mask.StorageKey, cancellation);
        using var raster = Raster.Open(copy.Path, "mask");
        var format = MaskFormats.Parse(findings.Properties.StringAt(QualityProperties.MaskFormat) ?? "");

        // That release took the first band of a stack for its mask, rightly or not, so no band of one gets the legend.
        int[] maskBands = raster.BandCount == format.BandCount ? [.. Enumerable.Range(1, raster.BandCount)] : [];
        findings.Bands[mask.NameWhenCurrent] = MaskBandFacts.Of(raster, format, maskBands, values: null);
    }

    private async Task AddImagesAsync(Scene scene, Findings findings, CancellationToken cancellation)
    {
        var images = Undescribed(scene, FileRoles.Image, findings);
        using var local = await LocalImage.CopyAsync(
            files, images.Select(file => (file.StorageKey, file.FileName)), new ImagingSettings(), cancellation);
        local.Item = scene.ReadSource();
        local.Describe(images.Select(file => file.NameWhenCurrent), findings);
    }

    [LoggerMessage(LogLevel.Warning, "A raster of {Collection}/{Scene} stays undescribed until it is reprocessed: {Cause}")]
    private partial void LogUndescribed(string collection, string scene, string cause);
}
