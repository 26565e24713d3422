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
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Rasters;

namespace Catalog.Worker.Measuring.Steps;

/// <summary>
/// Decodes the mask once, or estimates one from the image. P, K, the footprint, the tiles and the pictures all come from its
/// runs.
/// </summary>
internal sealed class CloudStep(SceneMasks masks, SceneImages images, CollectionStore collections, FileStore files, CatalogDb db)
    : IStepMethod
{
    private static readonly Overview Preview = new("mask_preview.png", "image/png", "The mask");
    private static readonly Overview Triangles = new("triangulation.png", "image/png", "Cloud concentration, by triangle");
    private static readonly Overview Zones = new("zones.geojson", "application/geo+json", "Medium and high concentration");

    public Step Step => Step.Cloud;

    public string Version => $"{CloudMeasures.MethodVersion}";

    public async Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) => Hashes.Of(
        CloudSettingsJson.Write(await collections.CloudSettingsAsync(collectionId, cancellation)),
        await images.EstimateSettingsHashAsync(collectionId, cancellation));

    public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        var settings = await collections.CloudSettingsAsync(scene.CollectionId, cancellation);
        var estimated = scene.Mask is null;
        var decoded = await (estimated ? images.EstimateMaskAsync(scene, cancellation) : masks.ReadAsync(scene, cancellation));
        var (mask, grid) = (decoded.Mask, decoded.Grid);

        var tiling = Task.Run(() => StoredMask.From(mask, grid), cancellation);
        var outlining = Task.Run(() => MaskFootprint.Of(mask, grid), cancellation);
        var analysis = CloudAnalysis.Of(mask, grid, settings);
        var overviews = await Task.WhenAll(
            SaveAsync(Preview, () => MaskPictures.Preview(mask), cancellation),
            SaveAsync(Triangles, () => MaskPictures.Triangulation(analysis), cancellation),
            SaveAsync(Zones, () => ConcentrationZones.ToGeoJson(analysis, grid), cancellation));

        var findings = new Findings
        {
            Properties = new JsonObject(analysis.Measures.ToProperties()) { [QualityProperties.Estimated] = estimated },
            Footprint = await outlining is { } footprint ? GeoJson.ToNode(footprint) : null,
        };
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
        }

        var tiles = await tiling;
        return new(findings, [.. overviews.OfType<SceneFile>()]) { SaveAlso = token => tiles.SaveAsync(db, scene.Key, token) };
    }

    private async Task<SceneFile?> SaveAsync(Overview overview, Func<byte[]?> make, CancellationToken cancellation)
    {
        if (await Task.Run(make, cancellation) is not { } content)
        {
            return null;
        }

        var stored = await files.SaveAsync(SceneFile.Area, content, cancellation);
        var name = Path.GetFileNameWithoutExtension(overview.FileName);
        return new(name, FileRoles.Overview, overview.FileName, overview.MediaType, stored) { Title = overview.Title };
    }

    private sealed record Overview(string FileName, string MediaType, string Title);
}
