using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain.Imaging.Pixels;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Between pictures and ImageSharp, which only ever sees pixels and files that we made.</summary>
internal static class Pictures
{
    private static readonly PngEncoder Png = new()
    {
        ColorType = PngColorType.RgbWithAlpha,
        BitDepth = PngBitDepth.Bit8,
        FilterMethod = PngFilterMethod.Up,
        CompressionLevel = PngCompressionLevel.Level3,
    };

    public static byte[] ToPng(Picture picture)
    {
        using var image = ToImage<Rgba32>(picture);
        using var file = new MemoryStream();
        image.Save(file, Png);
        return file.ToArray();
    }

    /// <summary>A pixel type of one, three or four bytes. A single band fills all three colours.</summary>
    public static Image<TPixel> ToImage<TPixel>(Picture picture)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        var image = new Image<TPixel>(picture.Width, picture.Height);
        ForEachRow(image, (y, channel, bytes, step) =>
            Copy(channel == 3 ? picture.Alpha(y) : picture.Row(y, Math.Min(channel, picture.Bands - 1)), 1, bytes, step));
        return image;
    }

    public static Picture FromImage<TPixel>(Image<TPixel> image)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        var picture = new Picture(image.Width, image.Height, Unsafe.SizeOf<TPixel>());
        picture.Bytes.Fill(Picture.Opaque);
        ForEachRow(image, (y, channel, bytes, step) => Copy(bytes, step, picture.Row(y, channel), 1));
        return picture;
    }

    private static void ForEachRow<TPixel>(Image<TPixel> image, Action<int, int, Span<byte>, int> visit)
        where TPixel : unmanaged, IPixel<TPixel> => image.ProcessPixelRows(rows =>
        {
            var channels = Unsafe.SizeOf<TPixel>();
            for (var i = 0; i < rows.Height * channels; i++)
            {
                var (y, channel) = Math.DivRem(i, channels);
                visit(y, channel, MemoryMarshal.AsBytes(rows.GetRowSpan(y))[channel..], channels);
            }
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(ReadOnlySpan<byte> from, int fromStep, Span<byte> to, int toStep)
    {
        for (int i = 0, j = 0; i < from.Length; i += fromStep, j += toStep)
        {
            to[j] = from[i];
        }
    }
}
