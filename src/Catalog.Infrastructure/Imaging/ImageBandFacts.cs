using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Describes the bands of an image's file from its header and its name. No pixel is read.</summary>
internal static class ImageBandFacts
{
    /// <summary>By GDAL's colour interpretation, from red on.</summary>
    private static readonly string[] Channels = ["red", "green", "blue", "alpha"];

    /// <param name="sensor">That of the whole scene, whose other files may tell it better than this one.</param>
    public static List<BandFacts> Of(Raster raster, string fileName, Sensor sensor)
    {
        var spectral = BandNames.OfStack(raster.BandNames, sensor);
        if (raster.BandCount == 1 && BandNames.MayBeSpectral(fileName))
        {
            spectral[0] = BandNames.Of(Path.GetFileNameWithoutExtension(fileName), sensor) ?? spectral[0];
        }

        List<BandFacts> bands = [];
        foreach (var number in Enumerable.Range(1, raster.BandCount))
        {
            var band = raster.Describe(number);
            var commonName = spectral[number - 1]?.CommonName();
            var tags = new ImageBand(raster, number).Tags;
            bands.Add(band with
            {
                Name = band.Name ?? commonName ?? ChannelOf(raster, number),
                CommonName = commonName,
                Scale = tags?.Scale,
                Offset = tags?.Offset,
            });
        }

        return bands;
    }

    /// <summary>A channel of a picture is a name, and no claim about wavelength: false colours are marked the same way.</summary>
    private static string? ChannelOf(Raster raster, int number) => Channels.ElementAtOrDefault(
        ImagingNative.GDALGetRasterColorInterpretation(raster.Band(number)) - ImagingNative.RedBand);
}
