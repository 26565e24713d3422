using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// An 8-bit image in memory. Each row holds its bands one after another and then its alpha, which is 0 for nodata and
/// <see cref="Opaque"/> for a valid pixel. Only overlays use the values between.
/// </summary>
public sealed class Picture : ByteImage
{
    public const byte Opaque = 255;

    private readonly byte[] _data;
    private readonly int _start;

    /// <summary>A picture in which every pixel is nodata.</summary>
    public Picture(int width, int height, int bands)
        : this(width, height, bands, new byte[checked(width * height * (bands + 1))], 0)
    {
    }

    private Picture(int width, int height, int bands, byte[] data, int start)
        : base(width, height, bands)
    {
        _data = data;
        _start = start;
    }

    /// <summary>The bands and the alpha.</summary>
    public int Planes => Bands + 1;

    /// <summary>Every row, in the order described for the class.</summary>
    public Span<byte> Bytes => _data.AsSpan(_start, Width * Height * Planes);

    /// <summary>A picture to overwrite, in the memory of a spent one if that is large enough.</summary>
    public static Picture Reusing(Picture? spent, PixelRect size, int bands) => spent?._data.Length >= size.Area * (bands + 1)
        ? new(size.Width, size.Height, bands, spent._data, 0)
        : new(size.Width, size.Height, bands);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Row(int y, int plane) => _data.AsSpan(_start + (y * Planes + plane) * Width, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Alpha(int y) => Row(y, Bands);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte At(int x, int y, int plane) => _data[_start + (y * Planes + plane) * Width + x];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsValid(int x, int y) => At(x, y, Bands) != 0;

    public bool IsValid(PixelRect area)
    {
        if (area.X < 0 || area.Y < 0 || area.Right > Width || area.Bottom > Height)
        {
            return false;
        }

        for (var y = area.Y; y < area.Bottom; y++)
        {
            if (Alpha(y).Slice(area.X, area.Width).Contains((byte)0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Paints an area of a three-band picture.</summary>
    public void Fill(PixelRect area, Colour colour)
    {
        for (var y = area.Y; y < area.Bottom; y++)
        {
            Row(y, 0).Slice(area.X, area.Width).Fill(colour.Red);
            Row(y, 1).Slice(area.X, area.Width).Fill(colour.Green);
            Row(y, 2).Slice(area.X, area.Width).Fill(colour.Blue);
            Alpha(y).Slice(area.X, area.Width).Fill(colour.Alpha);
        }
    }

    public override Picture Read(PixelRect area)
    {
        if (area.Width == Width)
        {
            return new(Width, area.Height, Bands, _data, _start + area.Y * Planes * Width);
        }

        var part = new Picture(area.Width, area.Height, Bands);
        for (var y = 0; y < area.Height; y++)
        {
            for (var plane = 0; plane < Planes; plane++)
            {
                Row(area.Y + y, plane).Slice(area.X, area.Width).CopyTo(part.Row(y, plane));
            }
        }

        return part;
    }

    /// <summary>Writes one row's luma, with <paramref name="nodata"/> where the pixel is not valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadLuma(int y, Span<double> luma, double nodata)
    {
        ReadOnlySpan<byte> red = Row(y, 0), green = Row(y, Bands / 2), blue = Row(y, Bands - 1);
        var x = 0;
        for (; x <= Width - Vector<byte>.Count; x += Vector<byte>.Count)
        {
            WriteLuma(new Vector<byte>(red[x..]), new(green[x..]), new(blue[x..]), luma[x..]);
        }

        for (; x < Width; x++)
        {
            luma[x] = Luma.Of(red[x], green[x], blue[x]);
        }

        var alpha = Alpha(y);
        for (x = alpha.IndexOf((byte)0); x >= 0 && x < Width; x++)
        {
            if (alpha[x] == 0)
            {
                luma[x] = nodata;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteLuma(Vector<byte> red, Vector<byte> green, Vector<byte> blue, Span<double> luma)
    {
        WriteLuma(Vector.WidenLower(red), Vector.WidenLower(green), Vector.WidenLower(blue), luma);
        WriteLuma(Vector.WidenUpper(red), Vector.WidenUpper(green), Vector.WidenUpper(blue), luma[Vector<ushort>.Count..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteLuma(Vector<ushort> red, Vector<ushort> green, Vector<ushort> blue, Span<double> luma)
    {
        WriteLuma(Vector.WidenLower(red), Vector.WidenLower(green), Vector.WidenLower(blue), luma);
        WriteLuma(Vector.WidenUpper(red), Vector.WidenUpper(green), Vector.WidenUpper(blue), luma[Vector<uint>.Count..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteLuma(Vector<uint> red, Vector<uint> green, Vector<uint> blue, Span<double> luma)
    {
        // The weighted sum is under 2^24, so it passes through float exactly.
        var whole = Bands == 1 ? red : red * Luma.Red + green * Luma.Green + blue * Luma.Blue;
        Vector.Widen(Vector.ConvertToSingle(Vector.AsVectorInt32(whole)), out var low, out var high);
        (Bands == 1 ? low : low / Luma.Total).CopyTo(luma);
        (Bands == 1 ? high : high / Luma.Total).CopyTo(luma[Vector<double>.Count..]);
    }
}

public readonly record struct Colour(byte Red, byte Green, byte Blue, byte Alpha = Picture.Opaque);
