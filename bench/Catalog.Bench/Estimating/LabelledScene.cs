using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Masks;

namespace Catalog.Bench.Estimating;

/// <summary>A scene's reflectance as the product reads it, and its reference mask on the same grid.</summary>
/// <param name="IsChip">False for a product, whose mask an algorithm made: it is judged, but not learned from.</param>
internal sealed record LabelledScene(string Name, Reflectance Image, PixelClass[] Labels, bool IsChip)
{
    /// <summary>Some references mark no shadow under their clouds, and so say nothing of it.</summary>
    public bool TellsShadow { get; } = Labels.Contains(PixelClass.Shadow) || !Labels.Contains(PixelClass.Cloud);

    public static LabelledScene OfChip(string labelPath)
    {
        var path = labelPath.Replace("_label.tif", ".tif", StringComparison.Ordinal);
        var reference = MaskReader.Read(labelPath, "label.tif", "cloud=1-2,shadow=3,fill=255").Mask;
        return Of(Path.GetFileNameWithoutExtension(path), [ImageFile.At(path)], reference, isChip: true);
    }

    public static LabelledScene OfProduct(string folder)
    {
        var paths = Directory.GetFiles(folder).Order(StringComparer.Ordinal).ToList();
        var metadata = paths.Where(path => !ProductImages.IsRaster(path));
        var item = SceneMetadata.Read([.. metadata.Select(path => new MetadataFile(path, File.ReadAllBytes(path)))]);
        var id = item.StringAt("id")!;
        var mask = paths.Single(path => ProductMasks.Rank(Path.GetFileName(path)) is not null);
        List<ImageFile> files = [.. ProductImages.WithBandsToEstimate(paths, id).Select(path => ImageFile.OfScene(path, item))];
        return Of(id, files, MaskReader.Read(mask, Path.GetFileName(mask), hint: id).Mask, isChip: false);
    }

    public bool Has(IEnumerable<SpectralBand> bands) => bands.All(Image.Bands.Contains);

    private static LabelledScene Of(string name, List<ImageFile> files, RunMask reference, bool isChip)
    {
        using var bands = SceneBands.Open(files, ImagingSettings.Default);
        var (image, _, doubts) = MaskEstimator.Read(bands, bands.Found, ImagingSettings.Default, CancellationToken.None);
        doubts.ForEach(doubt => Console.Error.WriteLine($"{name}: {doubt}"));
        var labels = new PixelClass[image.Pixels];
        for (var i = 0; i < labels.Length; i++)
        {
            var x = ((i % image.Width) + 0.5) * reference.Width / image.Width;
            var y = ((i / image.Width) + 0.5) * reference.Height / image.Height;
            labels[i] = image.Bands.Any(band => float.IsNaN(image[band][i])) ? PixelClass.Fill : reference[(int)x, (int)y];
        }

        return new(name, image, labels, isChip);
    }
}
