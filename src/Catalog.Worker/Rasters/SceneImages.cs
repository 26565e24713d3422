using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Items;
using Catalog.Domain.Masks;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Worker.Rasters;

/// <summary>An image's files where GDAL can open them, and how to read them. Temporary copies go when this is disposed.</summary>
internal sealed class LocalImage(ImagingSettings settings) : IDisposable
{
    private readonly List<(LocalFile Copy, string Name)> _copies = [];

    public ImagingSettings Settings { get; set; } = settings;

    /// <summary>The scene's Item, whose id and metadata tell the reflectance scale. Null for files of no scene.</summary>
    public JsonObject? Item { get; set; }

    public IReadOnlyList<ImageFile> Files => _copies.ConvertAll(file => new ImageFile(file.Copy.Path, file.Name) { Item = Item });

    public static async Task<LocalImage> CopyAsync(
        FileStore store, IEnumerable<(string Key, string Name)> files, ImagingSettings settings, CancellationToken cancellation)
    {
        var image = new LocalImage(settings);
        try
        {
            foreach (var (key, name) in files)
            {
                image._copies.Add((await store.LocalCopyAsync(key, cancellation), name));
            }

            return image;
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }

    /// <summary>Adds each file's grid and bands to a step's findings.</summary>
    /// <param name="assetNames">In the order of the files.</param>
    public void Describe(IEnumerable<string> assetNames, Findings findings)
    {
        var sensor = ImageFiles.SensorOf(Files);
        foreach (var (name, file) in assetNames.Zip(Files))
        {
            try
            {
                using var raster = Raster.Open(file.Path, "image");
                findings.Assets[name] = StacProjection.Of(raster.Grid);
                findings.Bands[name] = ImageBandFacts.Of(raster, file, sensor);
            }
            catch (InputException)
            {
                // A band that no measure reads need not be readable.
            }
        }
    }

    public void Dispose() => _copies.ForEach(file => file.Copy.Dispose());
}

/// <summary>Decodes a stored scene's image with its collection's settings.</summary>
internal sealed class SceneImages(FileStore files, ImagingSettingsStore settings, SceneMasks masks)
{
    public async Task<LocalImage> CopyAsync(Scene scene, CancellationToken cancellation)
    {
        var item = scene.ReadSource();
        var image = await LocalImage.CopyAsync(
            files,
            scene.Inputs(FileRoles.Image).Select(file => (file.StorageKey, file.FileName)),
            await settings.ReadAsync(scene.CollectionId, cancellation),
            cancellation);
        image.Item = item;
        return image;
    }

    /// <summary>The image at 8 bits, with the scene's mask if the settings exclude clouds and there is one.</summary>
    public async Task<(StagedImage Image, RunMask? Clouds)> StageAsync(Scene scene, CancellationToken cancellation)
    {
        using var local = await CopyAsync(scene, cancellation);
        return await StageAsync(scene, local, cancellation);
    }

    public async Task<(StagedImage Image, RunMask? Clouds)> StageAsync(
        Scene scene, LocalImage local, CancellationToken cancellation)
    {
        var clouds = local.Settings.ExcludeClouds && scene.Mask is not null ? await masks.ReadAsync(scene, cancellation) : null;
        return (StagedImage.Open(local.Files, local.Settings, cancellation), clouds?.Mask);
    }

    /// <summary>A mask for a scene that has none.</summary>
    /// <exception cref="InputException">The image is unreadable, or has no valid pixels.</exception>
    public async Task<EstimatedMask> EstimateMaskAsync(Scene scene, CancellationToken cancellation)
    {
        using var local = await CopyAsync(scene, cancellation);
        var estimate = MaskEstimator.Estimate(local.Files, local.Settings, stop: cancellation);
        return estimate.Mask.ValidPixels > 0
            ? estimate
            : throw new InputException("image", "The image is all nodata or black, so its clouds cannot be estimated.");
    }

    /// <summary>A fingerprint of the settings that an estimated mask depends on; null while they are the defaults.</summary>
    public async Task<string?> EstimateSettingsHashAsync(string collectionId, CancellationToken cancellation) =>
        (await settings.ReadAsync(collectionId, cancellation)).ForReading().ToJson() is not "{}" and var json
            ? Hashes.Of(json)
            : null;
}
