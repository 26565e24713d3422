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
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Measuring;

/// <summary>Decodes the mask once. P, K, the footprint, the tiles and the pictures all come from its runs.</summary>
internal sealed class CloudStep(SceneMasks masks, CollectionStore collections, FileStore files, CatalogDb db) : MeasuringStep
{
    public override string Name => Steps.Cloud;

    public override string MethodVersion => $"{CloudMeasures.MethodVersion}";

    public override async Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation) =>
        Hashes.Of(CloudSettingsJson.Write(await collections.CloudSettingsAsync(collectionId, cancellation)));

    public override async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        var settings = await collections.CloudSettingsAsync(scene.CollectionId, cancellation);
        var decoded = await masks.ReadAsync(scene, cancellation);
        var tiling = Task.Run(() => StoredMask.From(decoded.Mask, decoded.Grid), cancellation);
        var analysis = CloudAnalysis.Of(decoded.Mask, decoded.Grid, settings);

        var footprint = Task.Run(() => MaskFootprint.Of(decoded.Mask, decoded.Grid), cancellation);
        var made = await Task.WhenAll(
            MakeAsync("mask_preview", ".png", "image/png", "The mask", () => MaskPictures.Preview(decoded.Mask)),
            MakeAsync(
                "triangulation", ".png", "image/png", "Cloud concentration, by triangle", () =>
                    MaskPictures.Triangulation(analysis)),
            MakeAsync(
                "zones", ".geojson", "application/geo+json", "Zones of medium and high concentration", () =>
                    ConcentrationZones.ToGeoJson(analysis, decoded.Grid)));

        var findings = new Findings
        {
            Properties = PropertiesOf(analysis, decoded, estimated: scene.Mask is null),
            Footprint = await footprint is { } outline ? GeoJson.ToNode(outline) : null,
            Assets = scene.Mask is { } mask ? new() { [mask.Name] = StacProjection.Of(decoded.Grid) } : [],
        };
        var tiles = await tiling;
        return new(findings, [.. made.OfType<SceneFile>()]) { SaveAlso = token => tiles.SaveAsync(db, scene.Key, token) };

        async Task<SceneFile?> MakeAsync(string name, string extension, string mediaType, string title, Func<byte[]?> make) =>
            await Task.Run(make, cancellation) is { } content
                ? new(
                    name, FileRoles.Overview, name + extension, mediaType,
                    await files.SaveAsync(SceneFile.Area, content, cancellation)) { Title = title }
                : null;
    }

    private static JsonObject PropertiesOf(CloudAnalysis analysis, DecodedMask decoded, bool estimated)
    {
        var properties = new JsonObject(analysis.Measures.ToProperties()) { [QualityProperties.Estimated] = estimated };
        if (!estimated)
        {
            properties[QualityProperties.MaskFormat] = decoded.Format;
        }

        return properties;
    }
}
