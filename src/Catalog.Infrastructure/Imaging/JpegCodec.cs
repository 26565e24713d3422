using System.Buffers.Binary;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Rasters;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Baseline JPEG with full-resolution colour (4:4:4), which GDAL's driver cannot write. Lossless is a PNG.</summary>
internal sealed class JpegCodec : ImageEncoder
{
    private const int Block = 8;
    private const int MostBlockRows = 64;
    private const byte Marker = 0xFF, Frame = 0xC0, Scan = 0xDA, Restart = 0xD0, RestartInterval = 0xDD, End = 0xD9;

    public override Codec Codec => Codec.Jpeg;

    public override int CellSize(int width, int height) => Block;

    public override Picture RoundTrip(Picture part, int setting, int cellSize) =>
        part.Bands == 1 ? Decode<L8>(Encode(part, setting)) : Decode<Rgb24>(Encode(part, setting));

    public override (string Extension, string MediaType) FormatAt(int setting) =>
        setting == Codec.Lossless ? ("png", "image/png") : ("jpg", "image/jpeg");

    /// <summary>
    /// ImageSharp wants the whole image in memory, so strips are encoded alone and joined with restart markers. That is sound
    /// because its Huffman tables are fixed, and a restart puts a decoder in the state that a new file would.
    /// </summary>
    public override void Write(ByteImage image, RasterGrid grid, int setting, string path)
    {
        if (setting == Codec.Lossless)
        {
            WriteWithGdal(image, grid, "PNG", [], path);
            return;
        }

        var blocksAcross = (image.Width + Block - 1) / Block;
        var blockRows = Math.Min(ushort.MaxValue / blocksAcross, MostBlockRows);
        using var file = File.Create(path);
        for (var (index, top) = (0, 0); top < image.Height; index++, top += blockRows * Block)
        {
            var strip = Encode(image.Read(new(0, top, image.Width, Math.Min(blockRows * Block, image.Height - top))), setting);
            var scan = Find(strip, Scan);
            var data = scan + SegmentLength(strip, scan);
            if (index == 0)
            {
                var interval = blocksAcross * blockRows;
                BinaryPrimitives.WriteUInt16BigEndian(strip.AsSpan(Find(strip, Frame) + 5), (ushort)image.Height);
                file.Write(strip.AsSpan(..scan));
                file.Write([Marker, RestartInterval, 0, 4, (byte)(interval >> 8), (byte)interval]);
            }

            file.Write(index == 0 ? strip.AsSpan(scan..data) : [Marker, (byte)(Restart + (index - 1) % 8)]);
            file.Write(strip.AsSpan(data..^2));
        }

        file.Write([Marker, End]);
    }

    private static byte[] Encode(Picture picture, int quality)
    {
        var grey = picture.Bands == 1;
        using Image image = grey ? Pictures.ToImage<L8>(picture) : Pictures.ToImage<Rgb24>(picture);
        using var file = new MemoryStream();
        var colours = grey ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444;
        image.Save(file, new JpegEncoder { Quality = quality, ColorType = colours });
        return file.ToArray();
    }

    private static Picture Decode<TPixel>(byte[] file)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        using var image = Image.Load<TPixel>(file, new JpegDecoder());
        return Pictures.FromImage(image);
    }

    private static int Find(byte[] file, byte segment)
    {
        var at = 2;
        while (file[at + 1] != segment)
        {
            at += SegmentLength(file, at);
        }

        return at;
    }

    private static int SegmentLength(byte[] file, int at) => 2 + BinaryPrimitives.ReadUInt16BigEndian(file.AsSpan(at + 2));
}
