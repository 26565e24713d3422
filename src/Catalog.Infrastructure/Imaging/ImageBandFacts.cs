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
    public static List<BandFacts> Of(Raster raster, ImageFile file, Sensor sensor)
    {
        // Planet marks its blue band as red, so the marks count only where nothing else tells the colours.
        var spectral = SpectralIn(raster, file, sensor);
        var trustsMarks = spectral.All(band => band is null);
        List<BandFacts> bands = [];
        foreach (var number in Enumerable.Range(1, raster.BandCount))
        {
            var band = raster.Describe(number);
            var commonName = spectral.ElementAtOrDefault(number - 1)?.CommonName();
            var tags = new ImageBand(raster, number).Tags;
            bands.Add(band with
            {
                Name = band.Name ?? commonName ?? (trustsMarks ? ChannelOf(raster, number) : null),
                CommonName = commonName,
                Scale = tags?.Scale,
                Offset = tags?.Offset,
            });
        }

        return bands;
    }

    private static IReadOnlyList<SpectralBand?> SpectralIn(Raster raster, ImageFile file, Sensor sensor)
    {
        var described = BandNames.OfStack(raster.BandNames, sensor);
        if (raster.BandCount == 1 && BandNames.MayBeSpectral(file.Name))
        {
            return [BandNames.Of(Path.GetFileNameWithoutExtension(file.Name), sensor) ?? described[0]];
        }

        if (raster.BandCount <= 2 || StackOrder.IsPicture(file, raster))
        {
            return described;
        }

        // The order in which users stack bands is only a custom, and an asset has no way to say that it is a guess.
        var isUnnamed = raster.BandNames.Index().All(name => name.Item == "" || BandNames.IsPosition(name.Item, name.Index + 1));
        var delivered = sensor.IsDeliveredStacked && isUnnamed
            ? sensor.StackOf(StackOrder.CountWithoutAlpha(raster, sensor))
            : null;
        return StackOrder.Stated(file, raster, sensor) ?? delivered ?? described;
    }

    /// <summary>A channel of a picture is a name, and no claim about wavelength: false colours are marked the same way.</summary>
    private static string? ChannelOf(Raster raster, int number) => Channels.ElementAtOrDefault(
        ImagingNative.GDALGetRasterColorInterpretation(raster.Band(number)) - ImagingNative.RedBand);
}
