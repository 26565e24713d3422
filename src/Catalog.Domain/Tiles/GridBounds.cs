using Catalog.Domain.Fields;

namespace Catalog.Domain.Tiles;

/// <summary>
/// Longitudes and latitudes that hold a whole grid, with some to spare. They save projecting the rest of the world, which is
/// slow where a projection was never meant to reach.
/// </summary>
/// <param name="Width">In degrees eastward from <paramref name="West"/>, across 180° if need be.</param>
internal sealed record GridBounds(double West, double Width, double South, double North)
{
    private const int StepsPerSide = 16;

    private static readonly GridBounds World = new(-180, 360, -90, 90);

    public static GridBounds Of(MaskGrid grid)
    {
        var (lon, lat) = Rim(grid);
        grid.Projection.ToLonLat(lon, lat);

        // The corners of a full disc or a world map lie off the Earth, and then the rim says nothing about what it holds.
        if (Array.Exists(lon, double.IsNaN))
        {
            return World;
        }

        // Between two of its points, the rim strays less than they are apart.
        var (lonStep, latStep) = (0.0, 0.0);
        for (var i = 1; i < lon.Length; i++)
        {
            lon[i] = lon[i - 1] + Math.IEEERemainder(lon[i] - lon[i - 1], 360);
            lonStep = Math.Max(lonStep, Math.Abs(lon[i] - lon[i - 1]));
            latStep = Math.Max(latStep, Math.Abs(lat[i] - lat[i - 1]));
        }

        var (hasSouthPole, hasNorthPole) = (HoldsPole(grid, -90), HoldsPole(grid, 90));
        return new GridBounds(
            lon.Min() - lonStep,
            hasSouthPole || hasNorthPole ? 360 : lon.Max() - lon.Min() + (2 * lonStep),
            hasSouthPole ? -90 : lat.Min() - latStep,
            hasNorthPole ? 90 : lat.Max() + latStep);
    }

    public bool HoldsLongitude(double longitude) => longitude - West - (360 * Math.Floor((longitude - West) / 360)) <= Width;

    public bool HoldsLatitude(double latitude) => latitude >= South && latitude <= North;

    /// <summary>Points round the edge of a grid, in its CRS. The last is the first again.</summary>
    private static (double[] X, double[] Y) Rim(MaskGrid grid)
    {
        var (x, y) = (new double[(4 * StepsPerSide) + 1], new double[(4 * StepsPerSide) + 1]);
        for (var i = 0; i < x.Length; i++)
        {
            var sides = (double)i / StepsPerSide;
            var across = Math.Clamp(Math.Min(sides, 3 - sides), 0, 1);
            var down = Math.Clamp(Math.Min(sides - 1, 4 - sides), 0, 1);
            (x[i], y[i]) = grid.Transform.ToWorld(across * grid.Width, down * grid.Height);
        }

        return (x, y);
    }

    private static bool HoldsPole(MaskGrid grid, double latitude)
    {
        Span<double> x = [0];
        Span<double> y = [latitude];
        grid.ToPixels(x, y);
        return grid.Holds(x[0], y[0]);
    }
}
