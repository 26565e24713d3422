using System.Text.Json.Nodes;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Worker.Rasters;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.Measuring.Steps;

/// <summary>
/// Decodes the mask once, or estimates one from the image. P, K and the footprint come from its runs, which are stored
/// for all else: field search, the pictures, and new settings.
/// </summary>
internal sealed class CloudStep(SceneMasks masks, SceneImages images, CollectionStore collections, CatalogDb db) : IStepMethod
{
    public Step Step => Step.Cloud;

    public string Version => $"{CloudMeasures.MethodVersion}";

    public async Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) => Hashes.Of(
        CloudSettingsJson.Write(await collections.CloudSettingsAsync(collectionId, cancellation)),
        await images.EstimateSettingsHashAsync(collectionId, cancellation));

    public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        var runs = await RunsHashAsync(scene, cancellation);
        var settings = await collections.CloudSettingsAsync(scene.CollectionId, cancellation);
        var estimate = scene.Mask is null ? await images.EstimateMaskAsync(scene, cancellation) : null;
        var decoded = estimate is null
            ? await masks.ReadAsync(scene, cancellation)
            : new DecodedMask(estimate.Mask, estimate.Grid, "estimated", MarksFill: true) { Warnings = estimate.Warnings };
        var (mask, grid) = (decoded.Mask, decoded.Grid);

        var tiling = Task.Run(() => StoredMask.From(mask, grid), cancellation);
        var outlining = Task.Run(() => MaskFootprint.Of(mask, grid), cancellation);
        var sizing = Task.Run(() => grid.IsGeoreferenced ? CloudClassesFile.Describe(mask, grid) : null, cancellation);
        var analysis = CloudAnalysis.Of(mask, grid, settings);
        var findings = new Findings
        {
            Properties = new JsonObject(analysis.Measures.ToProperties())
            {
                [QualityProperties.Estimated] = estimate is not null,
            },
            Footprint = await outlining is { } footprint ? GeoJson.ToNode(footprint) : null,
            Basis = CloudBasis.Of(runs, settings, grid.PixelMetres),
        };
        estimate?.AddTo(findings.Properties);
        QualityWarnings.AddTo(findings.Properties, decoded.Warnings);
        QualityWarnings.AddTo(findings.Properties, grid.IsGeoreferenced ? [] : [QualityWarnings.NotGeoreferenced]);
        if (decoded.Band is { } band)
        {
            findings.Properties[QualityProperties.MaskBand] = band;
        }

        if (scene.Mask is { } file)
        {
            findings.Properties[QualityProperties.MaskFormat] = decoded.Format;
            findings.Assets[file.Name] = StacProjection.Of(grid);
            findings.Bands[file.Name] = decoded.FileBands;
        }

        if (await sizing is { } classes)
        {
            findings.Assets[DrawnAsset.Classes.Name] = classes;
        }

        var tiles = await tiling;
        return new(findings, [])
        {
            SaveAlso = token => tiles.SaveAsync(db, scene.Key, token),
            DiscardsMask = scene.Mask?.Step is not null
                && await collections.DiscardsFetchedMasksAsync(scene.CollectionId, cancellation),
        };
    }

    /// <summary>With new settings for K or the plots, the stored runs do in place of the file.</summary>
    public async Task<StepResult> RefreshAsync(Scene scene, CancellationToken cancellation)
    {
        var measurement = Step.MeasurementOf(scene)!;
        var earlier = measurement.Result is null ? new Findings() : Findings.Parse(measurement.Result);
        var runs = await RunsHashAsync(scene, cancellation);
        var stored = earlier.Basis?.Runs == runs
            ? await db.Set<StoredMask>().AsNoTracking().SingleOrDefaultAsync(mask => mask.SceneKey == scene.Key, cancellation)
            : null;
        if (stored is null)
        {
            return await MeasureAsync(scene, cancellation);
        }

        var settings = await collections.CloudSettingsAsync(scene.CollectionId, cancellation);
        var grid = stored.ToGrid(earlier.Basis!.PixelMetres);
        foreach (var (name, value) in CloudAnalysis.Of(stored.Decode(), grid, settings).Measures.ToProperties())
        {
            earlier.Properties[name] = value;
        }

        return new(earlier with { Basis = CloudBasis.Of(runs, settings, grid.PixelMetres) }, []);
    }

    /// <param name="estimateSettings">Null for a scene that has a mask.</param>
    public string RunsHash(Measurement measurement, string? estimateSettings) =>
        Hashes.Of(Version, measurement.InputsHash, estimateSettings);

    private async Task<string> RunsHashAsync(Scene scene, CancellationToken cancellation) => RunsHash(
        Step.MeasurementOf(scene)!,
        scene.Mask is null ? await images.EstimateSettingsHashAsync(scene.CollectionId, cancellation) : null);
}
