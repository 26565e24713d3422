using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>Describes the bands of a mask's file from its header. No pixel is read.</summary>
internal static class MaskBandFacts
{
    /// <param name="maskBands">Those that the format applies to. None for a mask drawn in colours.</param>
    public static List<BandFacts> Of(Raster raster, MaskFormat format, IReadOnlyList<int> maskBands)
    {
        // A PNG's palette may have been read by its colours, and then its numbers are not the format's.
        var hasRawValues = raster.Driver != "PNG" || raster.Palette().Count == 0;
        var legend = maskBands.Count == 1 && hasRawValues ? format.Legend : null;
        List<BandFacts> bands = [];
        foreach (var number in Enumerable.Range(1, raster.BandCount))
        {
            var band = raster.Describe(number);
            if (maskBands.Contains(number))
            {
                band = band with
                {
                    NoData = IsFill(band.NoData, format) ? band.NoData : legend?.Fill,
                    HasLegend = legend is null ? null : true,
                };
            }

            bands.Add(band);
        }

        return bands;
    }

    /// <summary>Masks often have no nodata tag, or tag clear sky, so it is passed on only where we read it as fill.</summary>
    private static bool IsFill(double? tag, MaskFormat format)
    {
        if (PixelCodes.CodeOf(tag) is not { } code)
        {
            return tag is not null;
        }

        // In a format with a band for each class, one band's value is not a class.
        return format.BandTests.Count == 0 && new ClassTable(format, code)[code] == PixelClass.Fill;
    }
}
