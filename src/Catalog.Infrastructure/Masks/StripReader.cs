using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>Feeds a raster's rows to a <see cref="RunScanner"/> as the 8- or 16-bit values that it takes.</summary>
internal sealed class StripReader : IDisposable
{
    private const int ConvertedPixels = 3 << 20;

    private readonly Raster _raster;
    private readonly MaskFormat _format;
    private readonly byte[] _buffer;

    public StripReader(Raster raster, MaskFormat format, int maxRows)
    {
        (_raster, _format) = (raster, format);
        if (StripBytes(raster) > Raster.MaxBlockBytes)
        {
            throw new InputException(
                "mask", $"A row of the mask's tiles passes the limit of {Raster.MaxBlockBytes >> 20} MB. Use smaller tiles.");
        }

        var bytes = format.BandTests.Count > 0 ? 2L * raster.Width * maxRows
            : IsNative(raster) ? StripBytes(raster)
            : raster.Width * ConvertedRows(raster) * (sizeof(double) + sizeof(ushort));
        _buffer = ArrayPool<byte>.Shared.Rent((int)Math.Min(bytes, Array.MaxLength));
    }

    /// <summary>The size of one row of blocks, decoded.</summary>
    public static long StripBytes(Raster raster) =>
        (long)BlocksAcross(raster) * raster.BlockWidth * raster.BlockHeight * raster.BytesPerSample;

    /// <summary>How many different values the scanner can be given.</summary>
    public static int ValueCount(Raster raster, MaskFormat format) =>
        format.BandTests.Count > 0 || raster.SampleType == SampleType.Byte ? 1 << 8 : 1 << 16;

    /// <summary>The nodata tag as the scanner would see it.</summary>
    public static int? NoDataCode(Raster raster) => raster.NoData() is { } value && IsCode(value) ? (ushort)(int)value : null;

    /// <summary>Reads rows that start at the top of a block.</summary>
    public RunMask Read(int top, int rows, RunScanner scanner)
    {
        var builder = new RunMaskBuilder(_raster.Width);
        if (_format.BandTests.Count > 0)
        {
            ReadBands(top, rows, scanner, builder);
        }
        else if (IsNative(_raster))
        {
            ReadBlocks(top, rows, scanner, builder);
        }
        else
        {
            ReadConverted(top, rows, scanner, builder);
        }

        _raster.DropCache();
        return builder.Build();
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    private static bool IsNative(Raster raster) => raster.SampleType is SampleType.Byte or SampleType.UInt16;

    private static int BlocksAcross(Raster raster) => (int)(((long)raster.Width + raster.BlockWidth - 1) / raster.BlockWidth);

    /// <summary>A whole row of blocks if that is of modest size, so that no block is decoded twice.</summary>
    private static int ConvertedRows(Raster raster) => Math.Min(raster.BlockHeight, ConvertedPixels / raster.Width);

    private static bool IsCode(double value) => value is >= short.MinValue and <= ushort.MaxValue && double.IsInteger(value);

    /// <summary>Sets one bit in each flag whose pixel has any of the given bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SetFlags(ReadOnlySpan<byte> pixels, byte bits, byte flag, Span<byte> flags)
    {
        var i = 0;
        for (; i <= pixels.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            var misses = Vector.Equals(new Vector<byte>(pixels[i..]) & new Vector<byte>(bits), Vector<byte>.Zero);
            (new Vector<byte>(flags[i..]) | Vector.AndNot(new Vector<byte>(flag), misses)).CopyTo(flags[i..]);
        }

        for (; i < pixels.Length; i++)
        {
            flags[i] |= (pixels[i] & bits) == 0 ? (byte)0 : flag;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToCodes(ReadOnlySpan<double> values, double noData, Span<ushort> codes)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            codes[i] = i > 0 && value == values[i - 1] ? codes[i - 1]
                : IsCode(value) ? (ushort)(int)value
                : double.IsNaN(value) || value == noData || (float)value == (float)noData ? ClassTable.Missing
                : throw NotAClass(value);
        }
    }

    private static InputException NotAClass(double value) => new(
        "mask",
        $"The mask holds the value {value:G7}, but classes are whole numbers from {short.MinValue} to {ushort.MaxValue}. "
        + "Scale probabilities to whole percents, and resample masks by nearest neighbour only.");

    /// <summary>The usual case, and the fast one: tiles are scanned where the decoder left them.</summary>
    private void ReadBlocks(int top, int rows, RunScanner scanner, RunMaskBuilder builder)
    {
        var (width, height, across) = (_raster.BlockWidth, _raster.BlockHeight, BlocksAcross(_raster));
        var blockBytes = width * height * _raster.BytesPerSample;
        for (var y = top; y < top + rows; y += height)
        {
            for (var column = 0; column < across; column++)
            {
                _raster.ReadBlock(column, y / height, _buffer.AsSpan(column * blockBytes, blockBytes));
            }

            var onRaster = Math.Min(height, top + rows - y);
            if (_raster.SampleType == SampleType.Byte)
            {
                scanner.Scan<byte>(_buffer, width, height, onRaster, builder);
            }
            else
            {
                scanner.Scan<ushort>(MemoryMarshal.Cast<byte, ushort>(_buffer.AsSpan()), width, height, onRaster, builder);
            }
        }
    }

    private void ReadBands(int top, int rows, RunScanner scanner, RunMaskBuilder builder)
    {
        var count = _raster.Width * rows;
        Span<byte> flags = _buffer.AsSpan(0, count), pixels = _buffer.AsSpan(count, count);
        flags.Clear();
        for (var i = 0; i < _format.BandTests.Count; i++)
        {
            _raster.Read(_format.BandTests[i].Band, 0, top, _raster.Width, rows, pixels);
            SetFlags(pixels, _format.BandTests[i].Bits, (byte)(1 << i), flags);
        }

        scanner.Scan<byte>(flags, _raster.Width, rows, rows, builder);
    }

    /// <summary>For masks saved as signed, wide or floating-point numbers, as NumPy and Earth Engine tend to.</summary>
    private void ReadConverted(int top, int rows, RunScanner scanner, RunMaskBuilder builder)
    {
        var (width, most) = (_raster.Width, ConvertedRows(_raster));
        var values = MemoryMarshal.Cast<byte, double>(_buffer.AsSpan(0, width * most * sizeof(double)));
        var codes = MemoryMarshal.Cast<byte, ushort>(_buffer.AsSpan(width * most * sizeof(double)));
        for (var y = top; y < top + rows; y += most)
        {
            var height = Math.Min(most, top + rows - y);
            _raster.Read(1, 0, y, width, height, values);
            ToCodes(values[..(width * height)], _raster.NoData() ?? double.NaN, codes);
            scanner.Scan<ushort>(codes, width, height, height, builder);
        }
    }
}
