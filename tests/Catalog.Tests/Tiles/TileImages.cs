using System.Globalization;
using Catalog.Domain.Tiles;
using Catalog.Infrastructure.Masks;
using Catalog.Tests.Support;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Catalog.Tests.Tiles;

/// <summary>Tiles as classes in reading order, from the service and from gdalwarp.</summary>
internal static class TileImages
{
    private const double HalfWorld = Math.PI * 6378137;

    public static MapTile At(double lon, double lat, int zoom)
    {
        var x = (lon + 180) / 360;
        var y = 0.5 - (Math.Asinh(Math.Tan(double.DegreesToRadians(lat))) / Math.Tau);
        int Number(double share) => (int)Math.Clamp(share * (1 << zoom), 0, (1 << zoom) - 1);
        return new MapTile(zoom, Number(x - Math.Floor(x)), Number(y));
    }

    public static string Under(this MapTile tile, string item) => $"{item}/tiles/{tile.Zoom}/{tile.X}/{tile.Y}.png";

    public static async Task<byte[]> ClassesAsync(this HttpClient client, string item, MapTile tile)
    {
        using var image = Image.Load<Rgba32>(await client.GetByteArrayAsync(tile.Under(item)));
        var pixels = new Rgba32[image.Width * image.Height];
        image.CopyPixelDataTo(pixels);
        return Array.ConvertAll(pixels, pixel => (byte)Array.IndexOf(MaskPictures.ClassColours, pixel));
    }

    /// <summary>
    /// By default gdalwarp is up to an eighth of a pixel off, and guesses which part of the mask it needs. Here it does neither.
    /// </summary>
    public static async Task<byte[]> WarpAsync(string mask, MapTile tile)
    {
        var size = 2 * HalfWorld / (1 << tile.Zoom);
        var (left, top) = ((tile.X * size) - HalfWorld, HalfWorld - (tile.Y * size));
        double[] extent = [left, top - size, left + size, top];
        var output = $"{mask}.{tile.Zoom}-{tile.X}-{tile.Y}.raw";
        await Programs.OutputAsync(
            "gdalwarp",
            [
                .. "-q -overwrite -of ENVI -r near -et 0 -wo SAMPLE_GRID=YES -wo SOURCE_EXTRA=10000 -ts 256 256".Split(' '),
                "-t_srs", "EPSG:3857", "-te", .. extent.Select(edge => edge.ToString(CultureInfo.InvariantCulture)), mask, output,
            ]);
        return await File.ReadAllBytesAsync(output);
    }
}
