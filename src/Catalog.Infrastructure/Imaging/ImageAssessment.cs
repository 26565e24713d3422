using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Infrastructure.Imaging;

/// <summary>
/// What workers and the command line do with a scene's image files: one file, or one for each of red, green and blue.
/// </summary>
public static class ImageAssessment
{
    /// <summary>The thumbnail and the metrics that the settings choose.</summary>
    /// <param name="clouds">The scene's mask, which is used only if the settings exclude clouds.</param>
    /// <exception cref="InputException">The files are unreadable or do not make one image.</exception>
    public static ImageReport Measure(
        IReadOnlyList<ImageFile> files, ImagingSettings settings, RunMask? clouds = null, CancellationToken stop = default)
    {
        using var image = StagedImage.Open(files, settings, stop);
        return image.Measure(clouds, stop);
    }

    /// <summary>A mask from brightness and whiteness, for a scene that has none.</summary>
    /// <exception cref="InputException">The files are unreadable or do not make one image.</exception>
    public static (RunMask Mask, RasterGrid Grid) EstimateMask(
        IReadOnlyList<ImageFile> files, ImagingSettings settings, CancellationToken stop = default)
    {
        using var image = StagedImage.Open(files, settings, stop);
        return CloudEstimate.Tuned.Of(image, image.Grid);
    }
}
