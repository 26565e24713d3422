using System.Text;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Rotation;
using Catalog.Domain.Imaging.Similarity;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Storage;
using Catalog.Worker.Rasters;

namespace Catalog.Worker.ImageJobs;

/// <summary>What each kind of image job does.</summary>
internal sealed class ImageWork(ImageJobStore jobs, SceneImages images, FileStore files, Calibration calibration)
{
    public Task<ImageJobProgress> DoAsync(ImageJob job, CancellationToken stop) => ImageJobRequest.Parse(job.Request) switch
    {
        ComparisonRequest request => CompareAsync(request, job, stop),
        RotationRequest request => RotateAsync(request, job, stop),
        CompressionRequest request => CompressAsync(request, stop),
        CalibrationRequest request => calibration.ContinueAsync(request, job, stop),
        var other => throw new NotSupportedException($"No worker does a {other.GetType().Name}."),
    };

    private async Task<ImageJobProgress> CompareAsync(ComparisonRequest request, ImageJob job, CancellationToken cancellation)
    {
        using var referenceFiles = await CopyAsync(request.Reference, job, "reference", request.Nodata, cancellation);
        using var testFiles = await CopyAsync(request.Test, job, "test", request.Nodata, cancellation);
        using var reference = RasterImage.Open(referenceFiles.Files, "reference image", referenceFiles.Settings);
        using var test = RasterImage.Open(testFiles.Files, "test image", testFiles.Settings);
        return new(Comparison.Of(reference, test, request.Peak, request.Order, cancellation).ToJson());
    }

    private async Task<ImageJobProgress> RotateAsync(RotationRequest request, ImageJob job, CancellationToken cancellation)
    {
        using var originalFiles = await CopyAsync(request.Original, job, "original", request.Nodata, cancellation);
        using var rotatedFiles = await CopyAsync(request.Rotated, job, "rotated", request.Nodata, cancellation);
        if (rotatedFiles.Files.Count > 0)
        {
            using var original = RasterImage.Open(originalFiles.Files, "original image", originalFiles.Settings);
            using var rotated = RasterImage.Open(rotatedFiles.Files, "rotated image", rotatedFiles.Settings);
            return new(RotationDistance.Of(original, rotated).ToJson());
        }

        using var image = StagedImage.Open(originalFiles.Files, originalFiles.Settings, cancellation);
        var sweep = RotationSweep.Of(image, request.Angles ?? RotationSweep.DefaultAngles, cancellation);
        var plot = await files.SaveAsync(ImageJobFile.Area, Encoding.UTF8.GetBytes(sweep.Plot()), cancellation);
        return new(sweep.ToJson()) { File = new(plot.Key, "plot", "rotation.svg", "image/svg+xml", plot.Size, null) };
    }

    private async Task<ImageJobProgress> CompressAsync(CompressionRequest request, CancellationToken cancellation)
    {
        var (image, clouds) = await images.StageAsync(await jobs.SceneAsync(request.Scene, "scene", cancellation), cancellation);
        using (image)
        {
            using var scratch = new ScratchFolder();
            var path = scratch.File("advised");
            var advised = AdvisedFile.Write(image, clouds, Codec.Named(request.Codec), path, cancellation);
            await using var content = File.OpenRead(path);
            var stored = await files.SaveAsync(ImageJobFile.Area, content, long.MaxValue, "file", cancellation);
            var name = $"{request.Scene.Id}.{advised.Extension}";
            return new(advised.Summary) { File = new(stored.Key, "advised", name, advised.MediaType, stored.Size, null) };
        }
    }

    /// <summary>A stored scene's image, or else the files that were uploaded as one part of the form.</summary>
    private async Task<LocalImage> CopyAsync(
        SceneReference? scene, ImageJob job, string part, double? nodata, CancellationToken cancellation)
    {
        var uploads = job.Files.Where(file => file.Name == part)
            .OrderBy(file => file.Position)
            .Select(file => (file.StorageKey, file.FileName));
        var image = scene is null
            ? await LocalImage.CopyAsync(files, uploads, ImagingSettings.Default, cancellation)
            : await images.CopyAsync(await jobs.SceneAsync(scene, part, cancellation), cancellation);
        image.Settings = image.Settings with { Nodata = nodata ?? image.Settings.Nodata };
        return image;
    }
}
