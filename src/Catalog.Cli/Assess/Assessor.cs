using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Compare;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Masks;
using NetTopologySuite.Geometries;

namespace Catalog.Cli.Assess;

/// <summary>Measures local files with the code that workers run.</summary>
internal sealed class Assessor
{
    private readonly string? _format;
    private readonly string? _band;
    private readonly CloudSettings _settings;
    private readonly JsonObject? _item;
    private readonly Geometry? _footprint;

    /// <param name="hasImage">With an image, metadata that gives no footprint still tells the reflectance scale.</param>
    /// <exception cref="InputException">An option is wrong, which no file can mend.</exception>
    public Assessor(string? format, string? band, string[] metadataPaths, CloudSettings settings, bool hasImage)
    {
        settings.Validate();
        _format = format is null ? null : MaskFormats.Parse(format).Name;
        _band = band;
        _settings = settings;
        if (metadataPaths.Length > 0)
        {
            _item = SceneMetadata.Read(Array.ConvertAll(metadataPaths, ReadMetadata), hasMask: true);
            _footprint = hasImage && _item["geometry"] is null ? null : FootprintOf(_item);
        }
    }

    /// <summary>In the order given. The next file starts early, so that no core idles while one is triangulated.</summary>
    public IEnumerable<Assessment> Masks(string[] paths)
    {
        var next = Start(0);
        JitWarmUp.Run();
        for (var i = 1; next is { } current; i++)
        {
            next = Start(i);
            yield return current.GetAwaiter().GetResult();
        }

        Task<Assessment>? Start(int i) => i < paths.Length ? Task.Run(() => Try(paths[i], () => Mask(paths[i]))) : null;
    }

    /// <summary>A single mask belongs to the image, and they make one result. Otherwise the image's result comes last.</summary>
    public IEnumerable<Assessment> WithImage(string[] maskPaths, string[] imagePaths, ImagingSettings imaging)
    {
        var results = Masks(maskPaths).ToList();
        var own = results is [{ Clouds: not null } single] ? single : null;
        var image = Try(imagePaths[0], () => Image(imagePaths, imaging, own?.Clouds?.Mask, estimate: maskPaths.Length == 0));
        return own is not null && image.Error is null ? [own with { Image = image.Image }] : [.. results, image];
    }

    private static Assessment Try(string path, Func<Assessment> assess)
    {
        try
        {
            return Directory.Exists(path) ? new(path) { Error = "This is a folder. Name the files in it." } : assess();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return new(path) { Error = IoFaults.Explain(error) };
        }
    }

    private static Geometry FootprintOf(JsonObject item)
    {
        var geometry = item["geometry"] ?? throw new InputException(
            "metadata", "The metadata does not give the imaged area. For Sentinel-2, give the product's MTD_MSI*.xml.");
        using var json = JsonDocument.Parse(geometry.ToJsonString());
        return GeoJson.Read(json.RootElement, "metadata");
    }

    private static MetadataFile ReadMetadata(string path) =>
        new FileInfo(path) is { Exists: true, Length: <= MetadataFile.MaxBytes }
            ? new MetadataFile(Path.GetFileName(path), File.ReadAllBytes(path))
            : throw new InputException("metadata", $"{path} does not exist, or is over {MetadataFile.MaxBytes >> 20} MB.");

    private Assessment Mask(string path)
    {
        var folder = Path.GetFileName(Path.GetDirectoryName(path)); // Often the scene's id.
        var mask = MaskReader.Read(path, Path.GetFileName(path), _format, _footprint, folder, _item, _band);
        return new(path)
        {
            Format = mask.Format,
            Band = mask.Band,
            Warnings = mask.Warnings,
            Grid = mask.Grid,
            Clouds = CloudAnalysis.Of(mask.Mask, mask.Grid, _settings),
        };
    }

    private Assessment Image(string[] paths, ImagingSettings imaging, RunMask? clouds, bool estimate)
    {
        List<ImageFile> files = [.. paths.SelectMany(ImageOptions.Files).Select(file => ImageFile.OfScene(file.Path, _item))];
        using var image = StagedImage.Open(files, imaging);
        var result = new Assessment(paths[0]) { Image = image.Measure(clouds, CancellationToken.None) };
        if (!estimate || MaskEstimator.Estimate(files, imaging, image) is not { Mask.ValidPixels: > 0 } estimated)
        {
            return result;
        }

        return result with
        {
            Estimate = estimated,
            Grid = estimated.Grid,
            Clouds = CloudAnalysis.Of(estimated.Mask, estimated.Grid, _settings),
            Warnings = estimated.Warnings,
        };
    }
}
