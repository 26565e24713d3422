using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Worker.Rasters;

namespace Catalog.Worker.ImageJobs;

/// <summary>
/// Fills a collection's compression table by running the full test on a sample of its scenes, one scene a round.
/// </summary>
internal sealed class Calibration(ImageJobStore jobs, SceneImages images, ImagingSettingsStore settings)
{
    public async Task<ImageJobProgress> ContinueAsync(CalibrationRequest request, ImageJob job, CancellationToken cancellation)
    {
        var tested = JsonNode.Parse(job.Result ?? "{}")!["scenes"].Deserialize<List<TestedScene>>(ImagingJson.Options) ?? [];
        tested.Add(await TestAsync(new(request.Collection, request.Sample[tested.Count]), cancellation));
        var result = new JsonObject { ["scenes"] = ImagingJson.ToNode(tested) };
        if (tested.Count < request.Sample.Count)
        {
            return new(result, SceneStatus.Pending);
        }

        var usable = tested.FindAll(scene => scene.Skipped is null);
        if (usable.Count == 0)
        {
            return new(result, SceneStatus.Failed, "No scene of the sample could be tested. The result says why for each.");
        }

        var table = Codec.All.ToDictionary(codec => codec.Name, IReadOnlyList<int?> (codec) =>
            CompressionTable.Calibrate(
                codec, usable.ConvertAll(scene => (scene.Interpixel!.Value, scene.Settings![codec.Name]))));
        result.Insert(0, "compression_table", ImagingJson.ToNode(table));
        return new(result)
        {
            SaveAlso = () => settings.UpdateAsync(request.Collection, old => old with { CompressionTable = table }, cancellation),
        };
    }

    private async Task<TestedScene> TestAsync(SceneReference reference, CancellationToken cancellation)
    {
        try
        {
            var (image, clouds) = await images.StageAsync(await jobs.SceneAsync(reference, "scene", cancellation), cancellation);
            using (image)
            {
                var scene = image.ToScene(clouds, cancellation);
                return scene.Fragments.Areas.Count == 0
                    ? new(reference.Id, Skipped: CompressionAdvice.WhyNone(image))
                    : new(
                        reference.Id, scene.Interpixel.Value,
                        Codec.All.ToDictionary(c => c.Name, c => scene.TestCompression(c)!.Setting));
            }
        }
        catch (InputException error)
        {
            return new(reference.Id, Skipped: error.Message);
        }
    }

    /// <param name="Settings">The advised setting, by codec.</param>
    private sealed record TestedScene(
        string Id, double? Interpixel = null, Dictionary<string, int>? Settings = null, string? Skipped = null);
}
