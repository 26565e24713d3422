using System.Runtime.CompilerServices;
using Catalog.Domain.Fields;

namespace Catalog.Domain.Tiles;

/// <summary>
/// Finds the mask pixel under the centre of each pixel of a map tile. Projecting them all would take most of a tile's time, so
/// they are estimated, and only those are projected whose estimate is too near the edge of a mask pixel to tell the side.
/// </summary>
internal sealed class TileOnGrid
{
    private const int Side = MapTile.Side;

    /// <summary>Field searches share a projection, and wait while it works on a batch.</summary>
    private const int Batch = 1024;

    private readonly MaskGrid _grid;
    private readonly MapTile _tile;
    private readonly double[] _longitudes;
    private readonly double[] _latitudes;
    private readonly bool[] _columnsInBounds;
    private readonly bool[] _rowsInBounds;

    public TileOnGrid(MaskGrid grid, MapTile tile)
    {
        var bounds = GridBounds.Of(grid);
        _grid = grid;
        _tile = tile;
        _longitudes = [.. Enumerable.Range(0, Side).Select(column => tile.LongitudeAt(column))];
        _latitudes = [.. Enumerable.Range(0, Side).Select(row => tile.LatitudeAt(row))];
        _columnsInBounds = Array.ConvertAll(_longitudes, bounds.HoldsLongitude);
        _rowsInBounds = Array.ConvertAll(_latitudes, bounds.HoldsLatitude);
    }

    /// <summary>Whether the tile is so far from the mask that there is nothing to find.</summary>
    public bool IsFarOff => !_columnsInBounds.Contains(true) || !_rowsInBounds.Contains(true);

    /// <summary>Writes a mask pixel, or <see cref="MaskPixel.None"/>, for each of the tile's pixels in reading order.</summary>
    public void FindPixels(Span<MaskPixel> pixels)
    {
        pixels.Fill(MaskPixel.None);
        var doubtful = new List<int>();
        for (var top = 0; top < Side; top += TilePatch.Side)
        {
            for (var left = 0; left < Side; left += TilePatch.Side)
            {
                if (_columnsInBounds.AsSpan(left, TilePatch.Side).Contains(true)
                    && _rowsInBounds.AsSpan(top, TilePatch.Side).Contains(true))
                {
                    Estimate(left, top, pixels, doubtful);
                }
            }
        }

        foreach (var places in doubtful.Chunk(Batch))
        {
            Project(places, pixels);
        }
    }

    private static bool IsClearOfEdges(double coordinate, double doubt) => Math.Abs(coordinate - Math.Round(coordinate)) > doubt;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Estimate(int left, int top, Span<MaskPixel> pixels, List<int> doubtful)
    {
        var patch = new TilePatch(_grid, _tile, left, top);
        Span<double> x = stackalloc double[TilePatch.Side];
        Span<double> y = stackalloc double[TilePatch.Side];
        for (var row = top; row < top + TilePatch.Side; row++)
        {
            patch.Estimate(row - top, x, y);
            for (var i = 0; i < TilePatch.Side; i++)
            {
                var place = (row * Side) + left + i;
                if (IsClearOfEdges(x[i], patch.Doubt) && IsClearOfEdges(y[i], patch.Doubt))
                {
                    pixels[place] = PixelAt(x[i], y[i]);
                }
                else if (_rowsInBounds[row] && _columnsInBounds[left + i])
                {
                    doubtful.Add(place);
                }
            }
        }
    }

    private void Project(int[] places, Span<MaskPixel> pixels)
    {
        var x = Array.ConvertAll(places, place => _longitudes[place % Side]);
        var y = Array.ConvertAll(places, place => _latitudes[place / Side]);
        _grid.ToPixels(x, y);
        for (var i = 0; i < places.Length; i++)
        {
            pixels[places[i]] = PixelAt(x[i], y[i]);
        }
    }

    private MaskPixel PixelAt(double x, double y) => _grid.Holds(x, y) ? new MaskPixel((int)x, (int)y) : MaskPixel.None;
}
