namespace Catalog.Domain.Tiles;

/// <summary>A square of the Web Mercator map, numbered from the north-west as XYZ clients do.</summary>
internal readonly record struct MapTile
{
    public const int Side = 256;
    public const int MaxZoom = 30;

    public MapTile(int zoom, int x, int y)
    {
        if (zoom is < 0 or > MaxZoom)
        {
            throw new InputException("z", $"z is a zoom level from 0 to {MaxZoom}, not {zoom}.");
        }

        Zoom = zoom;
        X = Checked(x, "x", zoom);
        Y = Checked(y, "y", zoom);
    }

    public int Zoom { get; }

    public int X { get; }

    public int Y { get; }

    /// <param name="column">In the tile's pixels. A whole number is a pixel's centre.</param>
    public double LongitudeAt(double column) => (360 * ShareOfWorld(X, column)) - 180;

    /// <param name="row">In the tile's pixels. A whole number is a pixel's centre.</param>
    public double LatitudeAt(double row) =>
        double.RadiansToDegrees(Math.Atan(Math.Sinh(Math.PI * (1 - (2 * ShareOfWorld(Y, row))))));

    private static int Checked(int number, string name, int zoom) => number >= 0 && number < 1 << zoom
        ? number
        : throw new InputException(name, $"At zoom {zoom}, {name} runs from 0 to {(1 << zoom) - 1}, so it cannot be {number}.");

    private double ShareOfWorld(int tile, double pixel) => (tile + ((pixel + 0.5) / Side)) / (1 << Zoom);
}
