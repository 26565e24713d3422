using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>Where in a raster its mask is, and what in it marks the pixels that have no data.</summary>
/// <param name="Alpha">A band that is 0 where there is no data.</param>
internal sealed record MaskSource(MaskBands Bands, int? Alpha = null, bool HasMaskBand = false, bool IsFromStack = false)
{
    public static MaskSource FirstBand { get; } = new(new MaskBands([1], ""));

    public static MaskSource In(Raster raster, MaskFile file)
    {
        var names = Enumerable.Range(1, raster.BandCount).Select(raster.NameOf).ToList();
        int? alpha = EndsWithAlpha(raster, file) ? raster.BandCount : null;
        if (alpha is not null)
        {
            names.RemoveAt(names.Count - 1);
        }

        var bands = MaskBands.Choose(names, file.StatedBand, file.StatedFormat, file.Name);
        return new(bands, alpha, raster.HasMaskBand, IsFromStack: bands.Numbers.Length < names.Count);
    }

    private static bool EndsWithAlpha(Raster raster, MaskFile file)
    {
        var last = raster.BandCount;
        if (last == 1 || file.StatedBand?.Trim() == $"{last}")
        {
            return false;
        }

        if (raster.NameOf(last) is { Length: > 0 } name)
        {
            // Sentinel Hub calls it dataMask.
            return name.ToLowerInvariant() is "alpha" or "datamask";
        }

        if (raster.IsMarkedAsAlpha(last))
        {
            // GDAL marks the last of any four 8-bit bands of a GeoTIFF as alpha, unless it is told not to.
            return raster is not { Driver: "GTiff", BandCount: 4, SampleType: SampleType.Byte } || IsOnOrOff(raster, last);
        }

        // Tools that drop the mark leave a band of two values. It cannot be a class of a format that has its own fill.
        var format = file.StatedFormat ?? MaskFormats.Suggested(new MaskName(file.Name)).FirstOrDefault();
        var isOneBandMore = last == 2 || (last == 4 && format?.FromColour is not null);
        return isOneBandMore
            && format is { BandCount: 1, ZeroMayBePadding: false, IsListedByUser: false }
            && IsOnOrOff(raster, last);
    }

    /// <summary>Whether a band holds nothing but 0 and one of the values that stand for fully opaque.</summary>
    private static bool IsOnOrOff(Raster raster, int band)
    {
        var rowsAtOnce = Math.Max(1, (1 << 20) / raster.Width);
        var buffer = new ushort[raster.Width * rowsAtOnce];
        ushort opaque = 0;
        for (var top = 0; top < raster.Height; top += rowsAtOnce)
        {
            var rows = Math.Min(rowsAtOnce, raster.Height - top);
            var pixels = buffer.AsSpan(0, raster.Width * rows);
            raster.Read(band, 0, top, raster.Width, rows, pixels);
            if (opaque == 0 && pixels.IndexOfAnyExcept((ushort)0) is >= 0 and var first)
            {
                opaque = pixels[first];
            }

            if (pixels.ContainsAnyExcept((ushort)0, opaque))
            {
                return false;
            }
        }

        return opaque is 1 or byte.MaxValue or ushort.MaxValue;
    }
}
