using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>Describes the bands of a mask's file from its header, and its values if those are known. No pixel is read.</summary>
internal static class MaskBandFacts
{
    /// <param name="maskBands">Those that the format applies to. None for a mask drawn in colours.</param>
    /// <param name="values">Null when the mask has not been decoded.</param>
    public static List<BandFacts> Of(Raster raster, MaskFormat format, IReadOnlyList<int> maskBands, ValueCounts? values)
    {
        // A PNG's palette may have been read by its colours, and then its numbers are not the format's.
        var hasRawValues = raster.Driver != "PNG" || raster.Palette().Count == 0;
        var legend = maskBands.Count == 1 && hasRawValues ? format.Legend : null;
        var found = maskBands.Count == 1 && values is not null ? CommonestFill(values, format, raster.SampleType) : null;
        var usual = legend?.Fill is { } fill && BandFacts.CanHold(raster.SampleType, fill) ? legend.Fill : null;
        List<BandFacts> bands = [];
        foreach (var number in Enumerable.Range(1, raster.BandCount))
        {
            var band = raster.Describe(number);
            if (maskBands.Contains(number))
            {
                band = band with
                {
                    NoData = IsFill(band.NoData, format) ? band.NoData : found ?? usual,
                    HasLegend = legend is null ? null : true,
                };
            }

            bands.Add(band);
        }

        return bands;
    }

    /// <summary>A clip is often padded with another value than its provider's, and has no tag to say so.</summary>
    private static int? CommonestFill(ValueCounts values, MaskFormat format, SampleType type)
    {
        // Real probabilities are counted in steps, which are not the file's values.
        if (format.StepsPerUnit > 0)
        {
            return null;
        }

        var table = new ClassTable(format, NoData: null);
        var fills = values.Present.FindAll(code => table[code] == PixelClass.Fill);
        return fills.Count == 0 ? null : ValueOf(fills.MaxBy(code => values[code]), type);
    }

    /// <summary>A negative value is counted under its 16 bits. Null where the type could hold either reading of those.</summary>
    private static int? ValueOf(int code, SampleType type)
    {
        var signed = unchecked((short)code);
        if (signed >= 0 || !BandFacts.CanHold(type, signed))
        {
            return code;
        }

        return signed is -9999 or -999 || !BandFacts.CanHold(type, code) ? signed : null;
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
