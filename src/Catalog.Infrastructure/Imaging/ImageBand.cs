using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using static Catalog.Infrastructure.Imaging.ImagingNative;

namespace Catalog.Infrastructure.Imaging;

/// <summary>One colour of an image: a band of a file, looked up in its palette if it has one.</summary>
internal sealed unsafe record ImageBand(Raster Raster, int Number, float[]? Palette = null)
{
    public double? Nodata { get; init; } = Raster.NoData(Number);

    /// <summary>Set where the band that the file marks as alpha is known to be part of the image.</summary>
    public bool IgnoresAlpha { get; init; }

    /// <summary>Whether the file marks missing pixels with an alpha band or a mask.</summary>
    public bool HasMask => MaskBands().Count > 0;

    /// <summary>The band's scale and offset tags, whatever they give; null if it has none.</summary>
    public ReflectanceScale? Tags
    {
        get
        {
            var scale = GDALGetRasterScale(Raster.Band(Number), out _);
            var offset = GDALGetRasterOffset(Raster.Band(Number), out _);
            return scale > 0 && double.IsFinite(scale + offset) && (scale, offset) != (1, 0) ? new(scale, offset) : null;
        }
    }

    /// <summary>The tags, if they look like those of reflectance.</summary>
    public ReflectanceScale? TaggedScale =>
        Tags is { } tags ? ReflectanceScale.Stated(tags.Scale, tags.Offset, isByte: Raster.SampleType == SampleType.Byte) : null;

    public bool IsReal => Raster.SampleType is SampleType.Float32 or SampleType.Float64;

    /// <summary>The depth that the file declares, if it is less than its sample type's.</summary>
    public int? Bits => Raster.SampleType is SampleType.Byte or SampleType.UInt16 or SampleType.UInt32
        && Marshal.PtrToStringUTF8(GetBandMetadataItem(Raster.Band(Number), "NBITS", "IMAGE_STRUCTURE")) is { } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : null;

    public double? Peak => (Bits, Raster.SampleType) switch
    {
        _ when Palette is not null => byte.MaxValue,
        ({ } bits, _) => Math.Pow(2, bits) - 1,
        (_, SampleType.Byte) => byte.MaxValue,
        (_, SampleType.UInt16) => ushort.MaxValue,
        (_, SampleType.Int16) => short.MaxValue,
        _ => null,
    };

    /// <summary>The chosen bands; or those marked red, green and blue; or the first three; or the only one.</summary>
    public static ImageBand[] Of(Raster raster, IReadOnlyList<int>? chosen, string field)
    {
        if (GDALGetRasterColorTable(raster.Band(1)) is var table and not 0)
        {
            return [.. Enumerable.Range(0, 3).Select(colour => new ImageBand(raster, 1, ReadPalette(table, colour)))];
        }

        if (chosen?.Max() > raster.BandCount)
        {
            throw new InputException("bands", $"Band {chosen.Max()} was asked for, but the {field} has only {raster.BandCount}.");
        }

        var meanings = Enumerable.Range(1, raster.BandCount)
            .Select(band => GDALGetRasterColorInterpretation(raster.Band(band)))
            .ToList();
        var marked = Enumerable.Range(RedBand, 3).Select(colour => meanings.IndexOf(colour) + 1).ToList();
        var numbers = chosen ?? (!marked.Contains(0) ? marked : raster.BandCount >= 3 ? [1, 2, 3] : [1]);
        return [.. numbers.Select(number => new ImageBand(raster, number))];
    }

    /// <summary>
    /// Landsat Level-1 and Sentinel-2 files fill their collar with zeros and do not say so, and clips lose their tags.
    /// A corner gives it away.
    /// </summary>
    /// <param name="isReflectance">Then the greatest 16-bit value is padding too, and not saturation.</param>
    public float? PaddingInCorner(bool isReflectance)
    {
        if (Nodata is not null || HasMask)
        {
            return null;
        }

        Span<float> sample = [0];
        var (right, bottom) = (Raster.Width - 1, Raster.Height - 1);
        foreach (var (x, y) in new[] { (0, 0), (right, 0), (0, bottom), (right, bottom) })
        {
            Raster.Read(Number, x, y, 1, 1, sample);
            var corner = sample[0];
            if (corner is 0 or -999 or -9999 or -10000 or short.MinValue or float.MinValue
                || (corner == ushort.MaxValue && isReflectance))
            {
                return corner;
            }
        }

        return null;
    }

    /// <summary>Reads a window, with NaN for nodata.</summary>
    public void Read(PixelRect window, Span<float> samples)
    {
        Raster.Read(Number, window.X, window.Y, window.Width, window.Height, samples);
        MarkNodata(samples, (float)Math.Clamp(Nodata ?? double.NaN, float.MinValue, float.MaxValue));
        for (var i = 0; Palette is not null && i < samples.Length; i++)
        {
            samples[i] = samples[i] >= 0 && samples[i] < Palette.Length ? Palette[(int)samples[i]] : float.NaN;
        }
    }

    /// <summary>Makes NaN of the samples that the file's alpha band or mask hides.</summary>
    public void ApplyMask(PixelRect window, Span<float> samples, string field)
    {
        var (width, rows) = (window.Width, window.Height);
        var mask = new byte[samples.Length];
        foreach (var band in MaskBands())
        {
            fixed (byte* buffer = mask)
            {
                var status = GdalNative.GDALRasterIO(
                    band, GdalNative.Read, window.X, window.Y, width, rows, buffer, width, rows, SampleType.Byte, 0, 0);
                if (status != 0)
                {
                    throw new InputException(field, $"The {field} is truncated or damaged: its transparency cannot be read.");
                }
            }

            for (var i = mask.AsSpan().IndexOf((byte)0); i >= 0 && i < mask.Length; i++)
            {
                samples[i] = mask[i] == 0 ? float.NaN : samples[i];
            }
        }
    }

    /// <summary>The bands that are 0 where there is no data.</summary>
    private List<nint> MaskBands()
    {
        var flags = GDALGetMaskFlags(Raster.Band(Number));
        if (IgnoresAlpha && Raster.IsMarkedAsAlpha(Raster.BandCount))
        {
            return [];
        }

        List<nint> bands = (flags & MaskOfDataset) != 0 ? [GDALGetMaskBand(Raster.Band(Number))] : [];

        // GDAL heeds an alpha band only among two or four bands of unsigned integers with no nodata tag.
        var last = Raster.BandCount;
        var isAlpha = Raster.IsMarkedAsAlpha(last) || Raster.NameOf(last).ToLowerInvariant() is "alpha" or "datamask";
        if (isAlpha && last != Number && (flags & MaskIsAlpha) == 0)
        {
            bands.Add(Raster.Band(last));
        }

        return bands;
    }

    private static float[] ReadPalette(nint table, int colour) =>
    [
        .. Enumerable.Range(0, GDALGetColorEntryCount(table))
            .Select(index => GDALGetColorEntry(table, index)[3] == 0 ? float.NaN : GDALGetColorEntry(table, index)[colour]),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkNodata(Span<float> samples, float nodata)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        foreach (ref var vector in vectors)
        {
            var missing = Vector.Equals(vector, new Vector<float>(nodata)) | Vector.AsVectorInt32(Vector.IsInfinity(vector));
            vector = Vector.ConditionalSelect(missing, new Vector<float>(float.NaN), vector);
        }

        foreach (ref var sample in samples[(vectors.Length * Vector<float>.Count)..])
        {
            sample = sample == nodata || float.IsInfinity(sample) ? float.NaN : sample;
        }
    }
}
