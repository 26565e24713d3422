using Catalog.Domain.Imaging;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Rasters;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Measuring.Steps;

/// <summary>Makes a scene's thumbnail and runs the image metrics that its collection chose.</summary>
internal sealed partial class ImageStep(
    SceneImages images, ImagingSettingsStore settings, FileStore files, ILogger<ImageStep> log)
    : IStepMethod
{
    public Step Step => Step.Image;

    public string Version => ImageMetrics.MethodVersion;

    public async Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation)
    {
        // Release 1.0.0 kept these metrics when the mask that they depend on was replaced. The suffix makes them stale.
        var chosen = await settings.ReadAsync(collectionId, cancellation);
        return Hashes.Of(chosen.ToJson() + (chosen.ExcludeClouds ? " and the current mask" : ""));
    }

    public async Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation)
    {
        using var local = await images.CopyAsync(scene, cancellation);
        var (image, clouds) = await images.StageAsync(scene, local, cancellation);
        using (image)
        {
            var report = image.Measure(clouds, cancellation);
            report.Failures.ForEach(failure => LogFailure(failure.Error, failure.Metric, scene.CollectionId, scene.Id));
            var findings = new Findings { Properties = report.ToProperties() };
            local.Describe(scene.Inputs(FileRoles.Image).Select(file => file.Name), findings);
            return new(findings, await Task.WhenAll(report.Assets.Select(asset => SaveAsync(asset, cancellation))));
        }
    }

    private async Task<SceneFile> SaveAsync(ImageAsset asset, CancellationToken cancellation)
    {
        var stored = await files.SaveAsync(SceneFile.Area, asset.Content, cancellation);
        return new(asset.Key, asset.Role, asset.FileName, asset.MediaType, stored) { Title = asset.Title };
    }

    [LoggerMessage(LogLevel.Error, "The metric {Metric} of {Collection}/{Scene} failed; the others were kept")]
    private partial void LogFailure(Exception error, string metric, string collection, string scene);
}
