using Catalog.Domain.Quality;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Scenes;
using Catalog.Worker.Measuring.Steps;
using Catalog.Worker.Rasters;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.Reprocessing;

/// <summary>
/// Brings cloud results up to date, many at a time, where only the limits of P and K have changed. It reads no mask, and writes
/// only the scenes that change class.
/// </summary>
internal sealed class SuitabilityRefresher(
    CatalogDb db, CloudStep method, SceneImages images, CollectionStore collections, SceneStore scenes, TimeProvider time)
{
    /// <returns>The scenes that are now up to date. The others need their step.</returns>
    public async Task<HashSet<long>> RefreshAsync(long[] sceneKeys, CancellationToken cancellation)
    {
        var results =
            from measurement in db.Measurements.AsNoTracking()
            join scene in db.Scenes on measurement.SceneKey equals scene.Key
            where sceneKeys.Contains(measurement.SceneKey) && sceneKeys.Contains(scene.Key)
            where measurement.Step == method.Step.Name && measurement.State == SceneStatus.Done
            where measurement.MethodVersion == method.Version
            select new StoredResult(scene.CollectionId, scene.Id, measurement);
        HashSet<long> done = [];
        foreach (var collection in (await results.ToListAsync(cancellation)).GroupBy(result => result.CollectionId))
        {
            done.UnionWith(await RefreshAsync(collection.Key, collection, cancellation));
        }

        return done;
    }

    private async Task<List<long>> RefreshAsync(
        string collectionId, IEnumerable<StoredResult> results, CancellationToken cancellation)
    {
        // Settings are fingerprinted before they are read, so a change in between leaves the results marked stale.
        var settingsHash = await method.SettingsHashAsync(collectionId, cancellation);
        var estimateSettings = await images.EstimateSettingsHashAsync(collectionId, cancellation);
        var settings = await collections.CloudSettingsAsync(collectionId, cancellation);
        List<Measurement> same = [];
        SortedDictionary<string, (Measurement Read, Findings Findings)> changed = new(StringComparer.Ordinal);
        foreach (var (_, id, measurement) in results)
        {
            var findings = Findings.Parse(measurement.Result!);
            var properties = findings.Properties;
            var isEstimated = (bool?)properties[QualityProperties.Estimated] == true;
            var runs = method.RunsHash(measurement, isEstimated ? estimateSettings : null);
            if (findings.Basis != CloudBasis.Of(runs, settings, findings.Basis?.PixelMetres))
            {
                continue;
            }

            var suitability = settings.SuitabilityOf(
                (double)properties[QualityProperties.CloudPercent]!, (double)properties[QualityProperties.CloudConcentration]!);
            if (suitability == (string?)properties[QualityProperties.Suitability])
            {
                same.Add(measurement);
            }
            else
            {
                properties[QualityProperties.Suitability] = suitability;
                changed[id] = (measurement, findings);
            }
        }

        var stamped = await StampAsync(same, settingsHash, cancellation);
        return changed.Count == 0 ? stamped : [.. stamped, .. await scenes.WriteAsync(PublishAsync)];

        async Task<List<long>> PublishAsync()
        {
            List<Scene> current = [];
            foreach (var scene in (await scenes.LockAsync(collectionId, [.. changed.Keys], cancellation)).Values)
            {
                var (read, findings) = changed[scene.Id];
                if (method.Step.MeasurementOf(scene) is { } measurement && measurement.UpdatedAt == read.UpdatedAt)
                {
                    measurement.Succeed(findings, time.GetUtcNow().UtcDateTime);
                    measurement.SettingsHash = settingsHash;
                    current.Add(scene);
                }
            }

            await scenes.SaveAllAsync(current, cancellation);
            return current.ConvertAll(scene => scene.Key);
        }
    }

    private Task<List<long>> StampAsync(List<Measurement> results, string settingsHash, CancellationToken cancellation)
    {
        var keys = results.ConvertAll(result => result.SceneKey);
        return db.Database.SqlQuery<long>(
            $"""
            UPDATE measurements m SET settings_hash = {settingsHash}
            FROM unnest({keys}, {results.ConvertAll(result => result.UpdatedAt)}) AS read (key, updated_at)
            WHERE m.scene_key = ANY({keys}) AND m.scene_key = read.key AND step = {method.Step.Name}
                AND m.updated_at = read.updated_at
            RETURNING m.scene_key AS "Value"
            """).ToListAsync(cancellation);
    }

    private sealed record StoredResult(string CollectionId, string Id, Measurement Measurement);
}
