using System.Globalization;

namespace Catalog.Domain.Rasters;

/// <summary>
/// The box that a raster covers, in its own coordinates. It tells the clips of one acquisition apart, so it needs no CRS.
/// </summary>
internal sealed record RasterExtent(double Left, double Bottom, double Right, double Top, double PixelSize)
{
    /// <summary>The same text for the same box, whatever the size of its pixels.</summary>
    public string Edges() => string.Create(CultureInfo.InvariantCulture, $"{Left:G9} {Bottom:G9} {Right:G9} {Top:G9}");

    public double Area() => (Right - Left) * (Top - Bottom);

    /// <summary>Null when neither the raster's header nor its side files place it.</summary>
    public static RasterExtent? Of(Stream raster, IEnumerable<(SideFileKind Kind, string Text)> sideFiles)
    {
        if (RasterHeader.Read(raster) is not { } grid)
        {
            return null;
        }

        var placed = sideFiles.OrderBy(file => file.Kind)
            .Select(file => SideFiles.Read(file.Kind, file.Text).Transform)
            .Prepend(grid.Transform)
            .FirstOrDefault(found => found is { IsInvertible: true });
        return placed is { } transform ? Of(grid.Width, grid.Height, transform) : null;
    }

    public static RasterExtent? Of(int width, int height, GeoTransform transform)
    {
        (double X, double Y)[] corners =
        [
            transform.ToWorld(0, 0), transform.ToWorld(width, 0), transform.ToWorld(0, height), transform.ToWorld(width, height),
        ];
        var extent = new RasterExtent(
            corners.Min(corner => corner.X), corners.Min(corner => corner.Y),
            corners.Max(corner => corner.X), corners.Max(corner => corner.Y), transform.PixelWidth);
        return double.IsNormal(extent.Area()) ? extent : null;
    }

    /// <summary>Whether both are known, and are not the same ground.</summary>
    public static bool Differ(RasterExtent? first, RasterExtent? second) =>
        first is not null && second is not null && !(first.Covers(second) && second.Covers(first));

    /// <summary>One clip at two resolutions snaps to different pixels, so the other may stand out by about one.</summary>
    public bool Covers(RasterExtent other)
    {
        var shortSide = Math.Min(other.Right - other.Left, other.Top - other.Bottom);
        var slack = Math.Min(1.5 * Math.Max(PixelSize, other.PixelSize), shortSide / 4);
        return other.Left >= Left - slack && other.Right <= Right + slack
            && other.Bottom >= Bottom - slack && other.Top <= Top + slack;
    }
}
