using Catalog.Domain.Items;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Upkeep;

/// <summary>
/// Composes the Items of an earlier release anew, in batches, while the service runs. It measures nothing, and writes only the
/// scenes that come out differently. One worker does it, and another takes over from the last batch.
/// </summary>
internal sealed partial class ItemUpgrader(
    CatalogDb db, SceneStore scenes, ResultCompleter completer, NetworkTasks tasks, ILogger<ItemUpgrader> log)
{
    private const int BatchSize = 100;

    private DbSet<ItemUpgrade> Due => db.Set<ItemUpgrade>();

    public async Task StartDueAsync(CancellationToken cancellation)
    {
        if (await Due.AnyAsync(cancellation))
        {
            await tasks.TryStartAsync<ItemUpgrader>("upgrade/", ["items"], (upgrader, _, stop) => upgrader.RunAsync(stop));
        }
    }

    /// <param name="completed">Fuller results, by the stored ones that they replace. One that has changed since stands.</param>
    /// <returns>Whether fields from before STAC 1.0 were renamed, so that the scene may match other searches.</returns>
    private static bool Mend(Scene scene, Dictionary<(long, string?), string> completed)
    {
        foreach (var measurement in scene.Measurements)
        {
            if (completed.TryGetValue((scene.Key, measurement.Result), out var result))
            {
                measurement.Amend(result);
            }
        }

        var source = scene.ReadSource();
        var isRepaired = StacUpgrade.Repair(source);
        scene.SetSource(StacItem.Read(source, scene.CollectionId, ItemOrigin.Service));
        return isRepaired;
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        while (await Due.AsNoTracking().OrderBy(row => row.Version).FirstOrDefaultAsync(cancellation) is { } upgrade)
        {
            LogStarted(upgrade.Version);
            var row = Due.Where(row => row.Version == upgrade.Version);
            var doneFrom = upgrade.DoneFromKey;
            while (await scenes.FindBelowAsync(doneFrom, BatchSize, cancellation) is [.., var last] batch)
            {
                foreach (var collection in batch.GroupBy(scene => scene.CollectionId))
                {
                    await UpgradeAsync(collection.Key, collection, cancellation);
                }

                doneFrom = last.Key;
                await row.ExecuteUpdateAsync(update => update.SetProperty(row => row.DoneFromKey, last.Key), cancellation);
            }

            await row.ExecuteDeleteAsync(cancellation);
            LogFinished(upgrade.Version);
        }
    }

    /// <param name="copies">Read with no lock, so that none is held while files are opened.</param>
    private async Task UpgradeAsync(string collectionId, IEnumerable<Scene> copies, CancellationToken cancellation)
    {
        Dictionary<(long, string?), string> completed = [];
        List<string> ids = [];
        foreach (var scene in copies)
        {
            foreach (var measurement in scene.Measurements)
            {
                if (await completer.CompleteAsync(scene, measurement, cancellation) is { } findings)
                {
                    completed[(scene.Key, measurement.Result)] = findings.ToJson();
                }
            }

            if (WouldChange(scene, completed))
            {
                ids.Add(scene.Id);
            }
        }

        if (ids.Count > 0)
        {
            await scenes.WriteAsync(async () =>
            {
                var locked = (await scenes.LockAsync(collectionId, [.. ids.Order(StringComparer.Ordinal)], cancellation)).Values;
                List<Scene> repaired = [];
                foreach (var scene in locked)
                {
                    if (Mend(scene, completed))
                    {
                        repaired.Add(scene);
                    }
                }

                await scenes.MarkChangedAsync(repaired, cancellation);
                await scenes.RestateAsync([.. locked], cancellation);
                return locked.Count;
            });
        }
    }

    private bool WouldChange(Scene copy, Dictionary<(long, string?), string> completed)
    {
        try
        {
            var document = copy.Document;
            Mend(copy, completed);
            copy.Publish();
            return copy.Document != document;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Only the Item is read here, so the fault would come back on every try, and hold up all the older scenes.
            LogLeft(copy.CollectionId, copy.Id, error.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Information, "Bringing the stored Items up to release {Version}")]
    private partial void LogStarted(string version);

    [LoggerMessage(LogLevel.Information, "The stored Items are up to release {Version}")]
    private partial void LogFinished(string version);

    [LoggerMessage(LogLevel.Warning, "The Item {Collection}/{Scene} stays as it was stored: {Cause}")]
    private partial void LogLeft(string collection, string scene, string cause);
}
