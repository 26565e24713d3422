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
    private readonly Raster _raster;
    private readonly MaskFormat _format;
    private readonly MaskSource _source;
    private readonly byte[] _buffer = [];
    private readonly PixelCodes? _converted;
    private readonly bool _isPlain;

    public StripReader(Raster raster, MaskFormat format, MaskSource source, int maxRows)
    {
        _raster = raster;
        _format = format;
        _source = source;
        if (StripBytes(raster) > Raster.MaxBlockBytes)
        {
            throw new InputException(
                "mask", $"A row of the mask's tiles passes the limit of {Raster.MaxBlockBytes >> 20} MB. Use smaller tiles.");
        }

        _isPlain = IsPlain(raster, format, source);
        if (_isPlain)
        {
            var bytes = format.BandTests.Count > 0 ? 2L * raster.Width * maxRows : StripBytes(raster);
            _buffer = ArrayPool<byte>.Shared.Rent((int)Math.Min(bytes, Array.MaxLength));
        }

        _converted = _isPlain && !source.HasMaskBand ? null : new(raster, format, source, maxRows);
    }

    private int[] Bands => _source.Bands.Numbers;

    /// <summary>The size of one row of blocks, decoded.</summary>
    public static long StripBytes(Raster raster) =>
        (long)BlocksAcross(raster) * raster.BlockWidth * raster.BlockHeight * raster.BytesPerSample;

    /// <summary>How many different values the scanner can be given.</summary>
    public static int ValueCount(Raster raster, MaskFormat format, MaskSource source) =>
        raster.SampleType == SampleType.Byte && IsPlain(raster, format, source) && !source.HasMaskBand ? 1 << 8 : 1 << 16;

    /// <summary>Reads rows that start at the top of a block.</summary>
    public RunMask Read(int top, int rows, RunScanner scanner)
    {
        var builder = new RunMaskBuilder(_raster.Width);
        if (_converted is not null && (!_isPlain || _raster.MaskBandHidesAny(top, rows)))
        {
            for (var y = top; y < top + rows; y += _converted.MostRows)
            {
                var height = Math.Min(_converted.MostRows, top + rows - y);
                scanner.Scan(_converted.Read(y, height), _raster.Width, height, height, builder);
            }
        }
        else if (_format.BandTests.Count > 0)
        {
            ReadBands(top, rows, scanner, builder);
        }
        else
        {
            ReadBlocks(top, rows, scanner, builder);
        }

        _raster.DropCache();
        return builder.Build();
    }

    public void Dispose()
    {
        _converted?.Dispose();
        ArrayPool<byte>.Shared.Return(_buffer);
    }

    /// <summary>
    /// Providers' own files are scanned as they are, where no mask band hides them. Those from other tools take a further pass.
    /// </summary>
    private static bool IsPlain(Raster raster, MaskFormat format, MaskSource source)
    {
        if (source.Alpha is not null || source.Bands.IsColour)
        {
            return false;
        }

        return format.BandTests.Count > 0
            ? raster.SampleType == SampleType.Byte && raster.NoData(source.Bands.Numbers[0]) is not > 1
            : raster.SampleType is SampleType.Byte or SampleType.UInt16;
    }

    private static int BlocksAcross(Raster raster) => (int)(((long)raster.Width + raster.BlockWidth - 1) / raster.BlockWidth);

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

    /// <summary>The usual case, and the fast one: tiles are scanned where the decoder left them.</summary>
    private void ReadBlocks(int top, int rows, RunScanner scanner, RunMaskBuilder builder)
    {
        var (width, height, across) = (_raster.BlockWidth, _raster.BlockHeight, BlocksAcross(_raster));
        var blockBytes = width * height * _raster.BytesPerSample;
        for (var y = top; y < top + rows; y += height)
        {
            for (var column = 0; column < across; column++)
            {
                _raster.ReadBlock(Bands[0], column, y / height, _buffer.AsSpan(column * blockBytes, blockBytes));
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
            _raster.Read(Bands[_format.BandTests[i].Band - 1], 0, top, _raster.Width, rows, pixels);
            SetFlags(pixels, _format.BandTests[i].Bits, (byte)(1 << i), flags);
        }

        scanner.Scan<byte>(flags, _raster.Width, rows, rows, builder);
    }
}
