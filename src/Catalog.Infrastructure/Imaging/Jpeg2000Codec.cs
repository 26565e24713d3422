using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Rasters;

namespace Catalog.Infrastructure.Imaging;

/// <summary>JPEG 2000 by OpenJPEG, with the 9/7 wavelet, or the reversible 5/3 when lossless.</summary>
internal sealed class Jpeg2000Codec : ImageEncoder
{
    private const int LargestSingleTile = 2048;
    private const int Tile = 512;

    public override Codec Codec => Codec.Jpeg2000;

    /// <summary>Each tile is held to the ratio on its own, so a large image can be tested on a few of them.</summary>
    public override int CellSize(int width, int height) =>
        Math.Max(width, height) <= LargestSingleTile ? LargestSingleTile : Tile;

    public override Picture RoundTrip(Picture part, int setting, int cellSize)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.File("part.jp2");
        WriteWithGdal(part, new(part.Width, part.Height), "JP2OpenJPEG", Options(setting, cellSize), path);
        using var decoded = RasterImage.Open([ImageFile.At(path)], "image", ImagingSettings.Default);
        var picture = new Picture(part.Width, part.Height, part.Bands);
        ValueRange.Bytes.Map(decoded, 0, picture);
        return picture;
    }

    public override (string Extension, string MediaType) FormatAt(int setting) => ("jp2", "image/jp2");

    public override void Write(ByteImage image, RasterGrid grid, int setting, string path) =>
        WriteWithGdal(image, grid, "JP2OpenJPEG", Options(setting, CellSize(image.Width, image.Height)), path);

    private string[] Options(int ratio, int tile) =>
    [
        "CODEC=JP2", "RESOLUTIONS=6", $"BLOCKXSIZE={tile}", $"BLOCKYSIZE={tile}",
        FormattableString.Invariant($"QUALITY={100.0 / ratio}"),
        ratio == Codec.Lossless ? "REVERSIBLE=YES" : "REVERSIBLE=NO",
    ];
}
