using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using static Catalog.Infrastructure.Imaging.ImagingNative;

namespace Catalog.Infrastructure.Imaging;

/// <summary>One colour of an image: a band of a file, looked up in its palette if it has one.</summary>
internal sealed unsafe record ImageBand(Raster Raster, int Number, float[]? Palette = null)
{
    public double? Nodata { get; init; } = Raster.NoData(Number);

    /// <summary>Whether the file marks missing pixels with an alpha band or a mask.</summary>
    public bool HasMask => MaskBands().Count > 0;

    /// <summary>What the band's scale and offset tags say.</summary>
    public ReflectanceScale? TaggedScale =>
        ReflectanceScale.Stated(GDALGetRasterScale(Raster.Band(Number), out _), GDALGetRasterOffset(Raster.Band(Number), out _));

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

    /// <summary>Reads whole rows, with NaN for nodata.</summary>
    public void Read(int top, int rows, Span<float> samples)
    {
        Raster.Read(Number, 0, top, Raster.Width, rows, samples);
        MarkNodata(samples, (float)Math.Clamp(Nodata ?? double.NaN, float.MinValue, float.MaxValue));
        for (var i = 0; Palette is not null && i < samples.Length; i++)
        {
            samples[i] = samples[i] >= 0 && samples[i] < Palette.Length ? Palette[(int)samples[i]] : float.NaN;
        }
    }

    /// <summary>Makes NaN of the samples that the file's alpha band or mask hides.</summary>
    public void ApplyMask(int top, int rows, Span<float> samples, string field)
    {
        var width = Raster.Width;
        var mask = new byte[samples.Length];
        foreach (var band in MaskBands())
        {
            fixed (byte* buffer = mask)
            {
                var status = GdalNative.GDALRasterIO(
                    band, GdalNative.Read, 0, top, width, rows, buffer, width, rows, SampleType.Byte, 0, 0);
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
