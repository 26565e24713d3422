using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.Measuring;

/// <summary>A step's method, with the scene and its measurement as they stood when the step was found due.</summary>
/// <param name="IsOnlyStale">Whether nobody has asked for it to be done from the start.</param>
internal sealed record DueStep(IStepMethod Method, Scene Scene, Measurement Measurement, string SettingsHash, bool IsOnlyStale);

/// <summary>Measures a due step, and publishes the outcome unless the scene has moved on.</summary>
internal sealed class StepWork(
    DueStep due, CatalogDb db, SceneStore scenes, FileStore files, ImagingSettingsStore imaging, TimeProvider time)
    : IGuardedWork<StepResult>
{
    public string Id =>
        $"{due.Measurement.Step} step of {due.Scene.CollectionId}/{due.Scene.Id} as of {due.Measurement.UpdatedAt:O}";

    public string Noun => "scene";

    public string MissingFileAdvice => "Upload it again.";

    public bool Decodes => !due.Method.Step.IsDownload;

    public int Attempts => due.Measurement.Attempts;

    private IQueryable<Measurement> Unchanged => db.Measurements.Where(
        row => row.SceneKey == due.Scene.Key && row.Step == due.Measurement.Step && row.UpdatedAt == due.Measurement.UpdatedAt);

    public Task<int> ReadAttemptsAsync(CancellationToken cancellation) =>
        Unchanged.Select(row => row.Attempts).SingleOrDefaultAsync(cancellation);

    public async Task<bool> AddAttemptsAsync(int change, CancellationToken cancellation) => await Unchanged.ExecuteUpdateAsync(
        update => update.SetProperty(row => row.Attempts, row => Math.Max(0, row.Attempts + change)), cancellation) > 0;

    public Task<StepResult> DoAsync(CancellationToken cancellation) =>
        due.IsOnlyStale ? due.Method.RefreshAsync(due.Scene, cancellation) : due.Method.MeasureAsync(due.Scene, cancellation);

    public async Task<bool> SaveAsync(StepResult result, CancellationToken cancellation)
    {
        var isSaved = await scenes.WriteAsync(async () =>
        {
            if (await LockUnchangedAsync(cancellation) is not var (scene, measurement))
            {
                return false;
            }

            measurement.Succeed(result.Findings, time.GetUtcNow().UtcDateTime);
            scene.ReplaceFilesOf(due.Method.Step, result.Files);

            if (due.Method.Step.IsDownload && await FailedMaskReadersAsync(scene, cancellation) is [_, ..] failed)
            {
                // They may have failed for want of this very file.
                failed.ForEach(step => step.IsRetryAsked = true);
            }
            else if (result.DiscardsMask && !scene.HasUploadedMask && !scene.Inputs(FileRoles.Image).Any())
            {
                // A scene with an image keeps its mask, which the image metrics may be reading at this moment.
                scene.Mask?.IsDiscarded = true;
            }

            if (result.SaveAlso is { } saveAlso)
            {
                await saveAlso(cancellation);
            }

            await PublishAsync(scene, measurement, cancellation);
            return true;
        });

        if (!isSaved)
        {
            await files.DiscardAsync(result.Files.Select(file => file.StorageKey));
        }

        return isSaved;
    }

    public Task<bool> FailAsync(string error, CancellationToken cancellation) => scenes.WriteAsync(async () =>
    {
        if (await LockUnchangedAsync(cancellation) is not var (scene, measurement) || HasLostAFileTo(scene))
        {
            return false;
        }

        measurement.Fail(error, time.GetUtcNow().UtcDateTime);

        // A mask that was fetched again meanwhile may have come by a link that works, where this attempt's did not.
        var isOvertaken = scene.Mask?.StorageKey != due.Scene.Mask?.StorageKey
            && (await FailedMaskReadersAsync(scene, cancellation)).Contains(measurement);
        measurement.IsRetryAsked = isOvertaken;
        await PublishAsync(scene, measurement, cancellation);
        return !isOvertaken;
    });

    private async Task<List<Measurement>> FailedMaskReadersAsync(Scene scene, CancellationToken cancellation)
    {
        var failed = scene.Measurements.FindAll(step => step.State == SceneStatus.Failed);
        var isImageOneOfThem = failed.Exists(step => step.Step == Step.Image.Name)
            && (await imaging.ReadAsync(scene.CollectionId, cancellation)).ExcludeClouds;
        return failed.FindAll(step => step.Step == Step.Cloud.Name || (step.Step == Step.Image.Name && isImageOneOfThem));
    }

    /// <summary>Null when the step has new inputs, or another attempt has finished it, since it was found due.</summary>
    private async Task<(Scene, Measurement)?> LockUnchangedAsync(CancellationToken cancellation)
    {
        var scene = await scenes.LockAsync(due.Scene.Key, cancellation);
        if (scene is null || due.Method.Step.MeasurementOf(scene) is not { } measurement)
        {
            return null;
        }

        return measurement.UpdatedAt == due.Measurement.UpdatedAt ? (scene, measurement) : null;
    }

    private async Task PublishAsync(Scene scene, Measurement measurement, CancellationToken cancellation)
    {
        measurement.MethodVersion = due.Method.Version;
        measurement.SettingsHash = due.SettingsHash;
        await scenes.SaveAsync(scene, cancellation);
    }

    /// <summary>
    /// Uploading the same file again leaves a finished step as it is, but deletes the copy that this attempt was reading.
    /// </summary>
    private bool HasLostAFileTo(Scene current) => due.Measurement.State == SceneStatus.Done
        && due.Scene.Files.Exists(file => file.Step is null && !current.Files.Exists(kept => kept.StorageKey == file.StorageKey));
}
