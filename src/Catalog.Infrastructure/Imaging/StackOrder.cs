using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Tells which band is which in a file of three or more, alike for an estimate and for the file's asset.</summary>
internal static class StackOrder
{
    /// <summary>A picture's colours have been stretched, whatever its bands are called.</summary>
    public static bool IsPicture(ImageFile file, Raster raster) =>
        ProductImages.IsPicture(file.Name) && raster is { SampleType: SampleType.Byte, BandCount: <= 4 };

    /// <summary>By the bands' descriptions, or else by the file's asset in the Item. Null unless they make a picture.</summary>
    public static List<SpectralBand?>? Stated(ImageFile file, Raster raster, Sensor sensor)
    {
        var listed = ItemAsset.Find(file.Item, file.Name)?.BandNames;
        IReadOnlyList<string>[] sources = [raster.BandNames, listed?.Count == raster.BandCount ? listed : []];
        return sources.Select(labels => BandNames.OfStack(labels, sensor))
            .FirstOrDefault(bands => SpectralBands.MakePicture([.. bands.OfType<SpectralBand>()]));
    }

    /// <summary>
    /// GDAL takes the last of four 8-bit bands for alpha unless told otherwise, and SPOT's is the short-wave infrared.
    /// </summary>
    public static int CountWithoutAlpha(Raster raster, Sensor sensor)
    {
        var hasAlpha = raster.IsMarkedAsAlpha(raster.BandCount) && sensor != Sensor.Spot1To5;
        return raster.BandCount - (hasAlpha ? 1 : 0);
    }
}
