using System.Text.RegularExpressions;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Masks;

/// <summary>Where a Sentinel-2 tile lies, worked out from its id, such as T32TNM. A GML mask does not say.</summary>
public sealed partial record Sentinel2Tile(int Epsg, double Left, double Top)
{
    /// <summary>The cloud polygons follow the edges of this many 60 m pixels a side.</summary>
    public const int Side = 1830;

    private const int PixelMetres = 60;
    private const int SquareMetres = 100_000;
    private const string Letters = "ABCDEFGHJKLMNPQRSTUVWXYZ";

    public GeoTransform Transform => GeoTransform.NorthUp(Left, Top, PixelMetres);

    /// <summary>The tile named anywhere in a text, or null.</summary>
    public static Sentinel2Tile? Find(string? text)
    {
        var match = TileId().Match(text ?? "");
        if (!match.Success)
        {
            return null;
        }

        var id = match.Groups[1].Value.ToUpperInvariant();
        var zone = int.Parse(id[..2], provider: null);
        var (band, column, row) = (Letters.IndexOf(id[2]), Letters.IndexOf(id[3]), Letters.IndexOf(id[4]));

        // The id is a 100 km square of the military grid, whose row letters repeat every 20 squares: the latitude band
        // (8 degrees tall, from C at 80 S) tells which repeat is meant. Squares count from the equator.
        var bandMiddle = (((band - 2) * 8) - 76) * 1.11;
        var rowInCycle = row - (zone % 2 == 0 ? 5 : 0);
        var bottom = rowInCycle + (20 * Math.Round((bandMiddle - rowInCycle) / 20));

        // The tile is that square, with its top left corner moved outwards onto the 60 m grid.
        var left = Math.Floor(((column % 8) + 1.0) * SquareMetres / PixelMetres) * PixelMetres;
        var top = Math.Ceiling((bottom + 1) * SquareMetres / PixelMetres) * PixelMetres;
        return bandMiddle < 0 ? new(32700 + zone, left, top + 10_000_000) : new(32600 + zone, left, top);
    }

    [GeneratedRegex(
        "(?<![A-Z0-9])T?((?:0[1-9]|[1-5][0-9]|60)[C-HJ-NP-X][A-HJ-NP-Z][A-HJ-NP-V])(?![A-Z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex TileId();
}
