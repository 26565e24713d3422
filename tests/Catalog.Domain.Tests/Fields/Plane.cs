using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;

namespace Catalog.Domain.Tests.Fields;

/// <summary>Masks and fields on a longitude and latitude grid, given in pixel coordinates.</summary>
internal static class Plane
{
    /// <summary>A power of two, so that pixel coordinates survive the trip through degrees exactly.</summary>
    public const double Pixel = 1.0 / 1024;

    private static readonly MapProjection LonLat = new((_, _) => { }, (_, _) => { }, WorldWidth: 360);

    public static FieldShape Field(string wkt, double west = 0) => Field(new WKTReader().Read(wkt), west);

    public static FieldShape Field(Geometry pixels, double west = 0) =>
        new(Footprints.Normalize(new AffineTransformation(Pixel, 0, west, 0, -Pixel, 0).Transform(pixels)));

    /// <summary>A mask as it comes back from storage, with only the tiles under the field.</summary>
    public static SceneMask Stored(RunMask mask, FieldShape field, double west = 0)
    {
        var grid = new MaskGrid(mask.Width, mask.Height, GeoTransform.NorthUp(west, 0, Pixel), LonLat);
        var (directory, bytes) = TiledMask.Encode(mask);
        var tiles = new TiledMask(mask.Width, mask.Height, directory);
        foreach (var range in tiles.RangesUnder(field.WindowsOn(grid)))
        {
            tiles.Load(range, bytes.AsSpan(range.Offset, range.Length));
        }

        return new SceneMask(grid, tiles);
    }

    /// <summary>Patches of every class, from single pixels to whole tiles.</summary>
    public static RunMask RandomMask(Random random, int width, int height)
    {
        var (scale, phase) = (Math.Pow(300, random.NextDouble()), random.NextDouble() * 9);
        return RunMask.Create(
            width, height, (x, y) =>
                (PixelClass)(int)(2.5 + (1.2 * (Math.Sin((x + (0.3 * y)) / scale) + Math.Sin((y / scale) + phase)))));
    }
}
