using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>Where in a raster its mask is, and what in it marks the pixels that have no data.</summary>
/// <param name="Alpha">A band that is 0 where there is no data.</param>
internal sealed record MaskSource(MaskBands Bands, int? Alpha = null, bool HasMaskBand = false, bool IsFromStack = false)
{
    public static MaskSource FirstBand { get; } = new(new MaskBands([1], ""));

    /// <summary>A last band that was passed over, though it may have been meant as alpha.</summary>
    public int? SpareFlag { get; private init; }

    public static MaskSource In(Raster raster, MaskFile file)
    {
        var names = Enumerable.Range(1, raster.BandCount).Select(raster.NameOf).ToList();
        var format = file.StatedFormat ?? MaskFormats.Suggested(new MaskName(file.Name)).FirstOrDefault();
        int? alpha = null;
        int? spareFlag = null;
        if (raster.BandCount > 1 && file.StatedBand?.Trim() != $"{raster.BandCount}")
        {
            if (EndsWithSpareFlag(raster, format))
            {
                spareFlag = raster.BandCount;
                names.RemoveAt(names.Count - 1);
            }
            else if (EndsWithAlpha(raster))
            {
                alpha = raster.BandCount;
                names.RemoveAt(names.Count - 1);
            }
        }

        var bands = MaskBands.Choose(names, file.StatedBand, file.StatedFormat, file.Name);
        return new(bands, alpha, raster.HasMaskBand, IsFromStack: bands.Numbers.Length < names.Count) { SpareFlag = spareFlag };
    }

    /// <summary>GDAL marks the last of any four 8-bit bands of a GeoTIFF as alpha, unless it is told not to.</summary>
    private static bool MayBeMarkedByDefault(Raster raster) =>
        raster is { Driver: "GTiff", BandCount: 4, SampleType: SampleType.Byte };

    /// <summary>
    /// A last band of two values and no name may be an alpha band that lost its mark, or a flag of the sender's own. A format
    /// that has its own fill does not need it, so it is passed over rather than believed.
    /// </summary>
    private static bool EndsWithSpareFlag(Raster raster, MaskFormat? format)
    {
        var last = raster.BandCount;
        var isOneBandMore = last == 2 || (last == 4 && format?.FromColour is not null);
        var hasOwnFill = format is { BandCount: 1, ZeroMayBePadding: false, IsListedByUser: false };
        if (!isOneBandMore || !hasOwnFill || raster.NameOf(last) != "")
        {
            return false;
        }

        // A mark that GDAL may have set by itself is believed only if the band holds what alpha does.
        return raster.IsMarkedAsAlpha(last)
            ? MayBeMarkedByDefault(raster) && OnValueOf(raster, last) == 1
            : OnValueOf(raster, last) is 1 or byte.MaxValue or ushort.MaxValue;
    }

    private static bool EndsWithAlpha(Raster raster)
    {
        var last = raster.BandCount;
        if (raster.NameOf(last) is { Length: > 0 } name)
        {
            // Sentinel Hub calls it dataMask.
            return name.ToLowerInvariant() is "alpha" or "datamask";
        }

        return raster.IsMarkedAsAlpha(last) && (!MayBeMarkedByDefault(raster) || OnValueOf(raster, last) == byte.MaxValue);
    }

    /// <summary>The one value that a band holds besides 0; null if it holds more.</summary>
    private static int? OnValueOf(Raster raster, int band)
    {
        var rowsAtOnce = Math.Max(1, (1 << 20) / raster.Width);
        var buffer = new ushort[raster.Width * rowsAtOnce];
        ushort on = 0;
        for (var top = 0; top < raster.Height; top += rowsAtOnce)
        {
            var rows = Math.Min(rowsAtOnce, raster.Height - top);
            var pixels = buffer.AsSpan(0, raster.Width * rows);
            raster.Read(band, 0, top, raster.Width, rows, pixels);
            if (on == 0 && pixels.IndexOfAnyExcept((ushort)0) is >= 0 and var first)
            {
                on = pixels[first];
            }

            if (pixels.ContainsAnyExcept((ushort)0, on))
            {
                return null;
            }
        }

        return on;
    }
}
