using System.Buffers;
using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>
/// Turns the pixels of a mask that is signed, wide, real or coloured, or that has a mask or alpha band, into 16-bit codes.
/// Every pixel that the file marks as having no data becomes <see cref="ClassTable.Missing"/>.
/// </summary>
internal sealed class PixelCodes : IDisposable
{
    private const int MostPixels = 3 << 20;

    /// <summary>For a probability that is out of range. No format expects it.</summary>
    private const ushort OutOfRange = 30_000;

    private readonly Raster _raster;
    private readonly MaskFormat _format;
    private readonly MaskSource _source;
    private readonly double _noData;
    private readonly ushort[] _codes;

    public PixelCodes(Raster raster, MaskFormat format, MaskSource source, int maxRows)
    {
        _raster = raster;
        _format = format;
        _source = source;
        _noData = raster.NoData(Bands[0]) ?? double.NaN;

        // Whole rows of blocks if those are of modest size, so that no block is decoded twice.
        MostRows = Math.Min(maxRows, MostPixels / raster.Width / (source.Bands.IsColour ? 3 : 1));
        _codes = ArrayPool<ushort>.Shared.Rent(raster.Width * MostRows);
    }

    public int MostRows { get; }

    private int[] Bands => _source.Bands.Numbers;

    /// <summary>Null for a number that has no code.</summary>
    public static int? CodeOf(double? number) =>
        number is >= short.MinValue and <= ushort.MaxValue && double.IsInteger(number.Value) ? (ushort)(int)number.Value : null;

    /// <summary>The codes of some whole rows, valid until the next are read.</summary>
    public ReadOnlySpan<ushort> Read(int top, int rows)
    {
        var codes = _codes.AsSpan(0, _raster.Width * rows);
        if (_source.Bands.IsColour)
        {
            ReadColours(top, rows, codes);
        }
        else if (_format.BandTests.Count > 0)
        {
            ReadFlags(top, rows, codes);
        }
        else if (_raster.SampleType is SampleType.Byte or SampleType.UInt16)
        {
            _raster.Read(Bands[0], 0, top, _raster.Width, rows, codes);
        }
        else
        {
            using var values = ReadBand<double>(Bands[0], top, rows);
            Convert(values.Memory.Span, codes);
        }

        if (_source.HasMaskBand)
        {
            using var valid = MemoryPool<byte>.Shared.Rent(codes.Length);
            _raster.ReadMaskBand(top, rows, valid.Memory.Span);
            Blank(codes, valid.Memory.Span);
        }

        if (_source.Alpha is { } alpha)
        {
            using var opacity = ReadBand<byte>(alpha, top, rows);
            Blank(codes, opacity.Memory.Span);
        }

        return codes;
    }

    public void Dispose() => ArrayPool<ushort>.Shared.Return(_codes);

    private static void Blank(Span<ushort> codes, ReadOnlySpan<byte> valid)
    {
        valid = valid[..codes.Length];
        while (valid.IndexOf((byte)0) is >= 0 and var start)
        {
            var end = valid[start..].IndexOfAnyExcept((byte)0) is >= 0 and var length ? start + length : valid.Length;
            codes[start..end].Fill(ClassTable.Missing);
            codes = codes[end..];
            valid = valid[end..];
        }
    }

    private static InputException NotAClass(double value) => new(
        "mask",
        $"The mask holds the value {value:G7}, but classes are whole numbers from {short.MinValue} to {ushort.MaxValue}. "
        + "Resample masks by nearest neighbour only. If these are probabilities of cloud, set mask_format to probability.");

    private IMemoryOwner<T> ReadBand<T>(int band, int top, int rows)
        where T : unmanaged
    {
        var pixels = MemoryPool<T>.Shared.Rent(_raster.Width * rows);
        _raster.Read(band, 0, top, _raster.Width, rows, pixels.Memory.Span);
        return pixels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert(ReadOnlySpan<double> values, Span<ushort> codes)
    {
        for (var i = 0; i < codes.Length; i++)
        {
            codes[i] = i > 0 && values[i] == values[i - 1] ? codes[i - 1] : Convert(values[i]);
        }
    }

    private ushort Convert(double value)
    {
        if (_format.StepsPerUnit == 0)
        {
            return (ushort)(CodeOf(value) ?? (IsNoData(value) ? ClassTable.Missing : throw NotAClass(value)));
        }

        // Interpolation leaves probabilities a little below 0.
        if (value is > -0.5 and <= 100)
        {
            return (ushort)(Math.Max(0, value) * _format.StepsPerUnit);
        }

        if (IsNoData(value))
        {
            return ClassTable.Missing;
        }

        return CodeOf(value) is { } code && ClassTable.IsCustomaryNoData(code) ? ushort.MaxValue : OutOfRange;
    }

    /// <summary>The tag, NaN, an infinity, or the end of a 32-bit range, which is what tools write whose tag was lost.</summary>
    private bool IsNoData(double value) =>
        (float)value == (float)_noData || !double.IsFinite(value) || Math.Abs(value) >= int.MaxValue;

    private void ReadFlags(int top, int rows, Span<ushort> codes)
    {
        codes.Clear();
        for (var test = 0; test < _format.BandTests.Count; test++)
        {
            var (band, bits) = _format.BandTests[test];
            using var read = ReadBand<double>(Bands[band - 1], top, rows);
            var values = read.Memory.Span;
            for (var i = 0; i < codes.Length; i++)
            {
                // A tag of 0 or 1 names a class, and is not believed.
                if (codes[i] == ClassTable.Missing || values[i] < 0 || (values[i] is not (0 or 1) && IsNoData(values[i])))
                {
                    codes[i] = ClassTable.Missing;
                }
                else if ((Math.Min(CodeOf(values[i]) ?? throw NotAClass(values[i]), byte.MaxValue) & bits) != 0)
                {
                    codes[i] |= (ushort)(1 << test);
                }
            }
        }
    }

    private void ReadColours(int top, int rows, Span<ushort> codes)
    {
        using var reds = ReadBand<double>(Bands[0], top, rows);
        using var greens = ReadBand<double>(Bands[1], top, rows);
        using var blues = ReadBand<double>(Bands[2], top, rows);
        Span<double> red = reds.Memory.Span, green = greens.Memory.Span, blue = blues.Memory.Span;
        for (var i = 0; i < codes.Length; i++)
        {
            var isAsBefore = i > 0 && red[i] == red[i - 1] && green[i] == green[i - 1] && blue[i] == blue[i - 1];
            codes[i] = isAsBefore ? codes[i - 1] : Convert(red[i], green[i], blue[i]);
        }
    }

    /// <summary>Three bands are one mask only if each pixel has one of the format's colours, or they repeat one value.</summary>
    private ushort Convert(double red, double green, double blue)
    {
        if (double.IsFinite(red) && _format.FromColour?.Invoke(ToColour(red, green, blue)) is { } value)
        {
            return (ushort)value;
        }

        var isGrey = red.Equals(green) && red.Equals(blue);
        var isLossyGrey = _raster.Driver == "JPEG" && Math.Abs(red - green) <= 16 && Math.Abs(red - blue) <= 16;
        if (_format.FromColour is null ? isGrey || isLossyGrey : isGrey && (red < 0 || IsNoData(red)))
        {
            return Convert(red);
        }

        throw new InputException(
            "mask_band",
            _format.FromColour is null
                ? "The file has 3 bands that differ. If one of them is the mask, set mask_band (--mask-band) to its number."
                : $"The file has 3 bands, and ({red:G6}, {green:G6}, {blue:G6}) is no standard colour of {_format}. If it is a "
                    + "picture, export the raw classes instead. If one band is the mask, set mask_band (--mask-band) to it.");
    }

    /// <summary>Colours come as 8-bit levels, as 16-bit levels, or as real numbers from 0 to 1.</summary>
    private Colour ToColour(double red, double green, double blue)
    {
        var brightest = Math.Max(red, Math.Max(green, blue));
        var scale = 1.0;
        if (brightest > byte.MaxValue)
        {
            scale = 1.0 / 257;
        }
        else if (brightest <= 1 && _raster.SampleType is SampleType.Float32 or SampleType.Float64)
        {
            scale = byte.MaxValue;
        }

        return new((int)Math.Round(red * scale), (int)Math.Round(green * scale), (int)Math.Round(blue * scale));
    }
}
