using System.Buffers;
using System.Runtime.CompilerServices;
using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing.Processors.Quantization;

namespace Catalog.Infrastructure.Masks;

/// <summary>
/// PNG pictures of a mask. Both kinds have one size and cover exactly the raster's extent, with fill transparent, so the
/// triangulation stacks on the preview.
/// </summary>
internal sealed class MaskPictures
{
    private const int SmallestSide = 256;
    private const int LargestSide = 1024;

    /// <summary>Shorter edges, in the picture's pixels, would hide the shading.</summary>
    private const int ShortestDrawnEdge = 9;

    // By PixelClass, of which the first is fill.
    internal static readonly Rgba32[] ClassColours =
        [default, .. MaskColours.All.Skip(1).Select(each => new Rgba32((byte)each.Red, (byte)each.Green, (byte)each.Blue))];

    // By Concentration: low, medium, high.
    private static readonly Rgba32[] ShadeColours =
        [new(0x00, 0x72, 0xB2, 0x30), new(0xF0, 0xE4, 0x42, 0x98), new(0xD5, 0x5E, 0x00, 0xB8)];
    private static readonly Rgba32 EdgeColour = new(0x10, 0x14, 0x20, 0xA0);

    // Flat colours compress well without filters, which take longer than everything else here.
    internal static readonly PngEncoder Encoder = new()
    {
        ColorType = PngColorType.RgbWithAlpha,
        BitDepth = PngBitDepth.Bit8,
        FilterMethod = PngFilterMethod.None,
        CompressionLevel = PngCompressionLevel.Level2,
    };

    // Half a byte a pixel leaves an eighth as much to deflate, which is where a small scene's time goes.
    private static readonly PngEncoder PaletteEncoder = new()
    {
        ColorType = PngColorType.Palette,
        BitDepth = PngBitDepth.Bit4,
        FilterMethod = PngFilterMethod.None,
        CompressionLevel = PngCompressionLevel.Level2,
        Quantizer = new PaletteQuantizer(
            ClassColours.Concat(ShadeColours).Append(EdgeColour).Select(colour => new Color(colour)).ToArray(),
            new() { Dither = null }),
    };

    private readonly RunMask _mask;
    private readonly int _width;
    private readonly int _height;
    private readonly Rgba32[] _pixels;

    private MaskPictures(RunMask mask)
    {
        var side = Math.Max(mask.Width, mask.Height);
        var scale = (double)Math.Clamp(side, SmallestSide, LargestSide) / side;
        _mask = mask;
        (_width, _height) = (Math.Max(1, (int)Math.Round(mask.Width * scale)), Math.Max(1, (int)Math.Round(mask.Height * scale)));
        _pixels = ArrayPool<Rgba32>.Shared.Rent(_width * _height);
        Array.Clear(_pixels, 0, _width * _height);
    }

    /// <summary>Clear is green, cloud white, shadow near black and snow light blue.</summary>
    public static byte[] Preview(RunMask mask)
    {
        var picture = new MaskPictures(mask);
        picture.PaintRuns(onlyFill: false);
        return picture.ToPng();
    }

    /// <summary>Translucent triangles: low concentration is faint blue, medium yellow and high vermilion.</summary>
    public static byte[] Triangulation(CloudAnalysis analysis)
    {
        var picture = new MaskPictures(analysis.Mask);
        picture.PaintTriangles(analysis.Triangulation);
        picture.PaintRuns(onlyFill: true);
        return picture.ToPng();
    }

    /// <summary>Classes in reading order, a pixel each, in the preview's colours.</summary>
    public static byte[] Square(ReadOnlySpan<PixelClass> classes, int side)
    {
        var pixels = ArrayPool<Rgba32>.Shared.Rent(classes.Length);
        for (var i = 0; i < classes.Length; i++)
        {
            pixels[i] = ClassColours[(int)classes[i]];
        }

        return EncodeAndReturn(pixels, side, side);
    }

    /// <param name="pixels">Rented from the shared pool.</param>
    private static byte[] EncodeAndReturn(Rgba32[] pixels, int width, int height)
    {
        using var image = Image.WrapMemory<Rgba32>(pixels.AsMemory(0, width * height), width, height);
        using var png = new MemoryStream();
        image.Save(png, PaletteEncoder);
        ArrayPool<Rgba32>.Shared.Return(pixels);
        return png.ToArray();
    }

    /// <summary>The first pixel of the picture whose centre is at or past a coordinate.</summary>
    private static int FirstFrom(double coordinate) => (int)Math.Ceiling(coordinate - 0.5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintRuns(bool onlyFill)
    {
        var scale = (double)_width / _mask.Width;
        for (var y = 0; y < _height; y++)
        {
            var line = _pixels.AsSpan(y * _width, _width);
            foreach (var run in _mask.Row((int)((y + 0.5) * _mask.Height / _height)))
            {
                if (!onlyFill || run.Class == PixelClass.Fill)
                {
                    line[FirstFrom(run.Start * scale)..FirstFrom(run.End * scale)].Fill(ClassColours[(int)run.Class]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintTriangles(Triangulation mesh)
    {
        for (var triangle = 0; triangle < mesh.Count; triangle++)
        {
            var side = 3 * triangle;
            Shade(Place(mesh, side), Place(mesh, side + 1), Place(mesh, side + 2), ShadeColours[(int)mesh.ClassOf(triangle)]);
        }

        for (var side = 0; side < 3 * mesh.Count; side++)
        {
            if (mesh.Twin(side) < side)
            {
                DrawEdge(Place(mesh, side), Place(mesh, Domain.Clouds.Triangulation.Next(side)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Spot Place(Triangulation mesh, int side)
    {
        var (x, y) = mesh.Start(side);
        return new Spot(x * _width / _mask.Width, y * _height / _mask.Height);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shade(Spot top, Spot middle, Spot bottom, Rgba32 colour)
    {
        (top, middle) = top.Y <= middle.Y ? (top, middle) : (middle, top);
        (middle, bottom) = middle.Y <= bottom.Y ? (middle, bottom) : (bottom, middle);
        (top, middle) = top.Y <= middle.Y ? (top, middle) : (middle, top);
        for (var y = FirstFrom(top.Y); y < FirstFrom(bottom.Y); y++)
        {
            var centre = y + 0.5;
            var one = top.XTowards(bottom, centre);
            var other = centre < middle.Y ? top.XTowards(middle, centre) : middle.XTowards(bottom, centre);
            _pixels.AsSpan(y * _width, _width)[FirstFrom(Math.Min(one, other))..FirstFrom(Math.Max(one, other))].Fill(colour);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawEdge(Spot from, Spot to)
    {
        var (dx, dy) = (to.X - from.X, to.Y - from.Y);
        var steps = (int)Math.Ceiling(Math.Max(Math.Abs(dx), Math.Abs(dy)));
        for (var step = 0; steps >= ShortestDrawnEdge && step <= steps; step++)
        {
            _pixels[((int)(from.Y + (dy * step / steps)) * _width) + (int)(from.X + (dx * step / steps))] = EdgeColour;
        }
    }

    private byte[] ToPng() => EncodeAndReturn(_pixels, _width, _height);

    private readonly record struct Spot(double X, double Y)
    {
        public double XTowards(Spot other, double y) => X + ((other.X - X) * (y - Y) / (other.Y - Y));
    }
}
