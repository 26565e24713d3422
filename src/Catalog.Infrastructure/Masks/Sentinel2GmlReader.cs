using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>Draws the polygons of a Sentinel-2 MSK_CLOUDS file on its tile's 60 m grid.</summary>
internal sealed class Sentinel2GmlReader : IMaskFileReader
{
    private const int Side = Sentinel2Tile.Side;

    public string? MediaTypeOf(ReadOnlySpan<byte> head) => FileSignature.IsGml(head) ? "application/gml+xml" : null;

    public DecodedMask Read(MaskFile file)
    {
        if (file.StatedFormat is { } stated && stated != MaskFormats.Gml)
        {
            throw new InputException("mask_format", $"The mask was sent as {stated}, but it is XML. Leave mask_format out.");
        }

        var document = GmlDocument.Read(file.Path);
        var tile = TileOf(document, file);
        var canvas = new PolygonCanvas(Side, Side, PixelClass.Clear, point => ToPixel(point, tile, document));
        canvas.Draw(document, PixelClass.Clear, PixelClass.Cloud);
        var grid = Crs.Grid(tile.Epsg, Side, Side, tile.Transform);
        return new DecodedMask(canvas.ToRuns(), grid, MaskFormats.Gml.Name, MarksFill: false) { Doubt = FillDoubt.Swath };
    }

    private static Sentinel2Tile TileOf(GmlDocument document, MaskFile file)
    {
        if (document.Id.Contains("_MSK_") && !document.Id.Contains("_MSK_CLOUDS"))
        {
            throw document.Invalid("is not a Sentinel-2 cloud mask; send the MSK_CLOUDS file");
        }

        if (document.MaskTypes.Any(type => type is not ("OPAQUE" or "CIRRUS")))
        {
            throw document.Invalid("has a maskType other than OPAQUE and CIRRUS; send the MSK_CLOUDS file");
        }

        var tile = Sentinel2Tile.Find(document.Id) ?? Sentinel2Tile.Find($"{file.Name} {file.SceneId}") ?? throw document.Invalid(
            "does not name its tile; put the tile's id, such as T32TNM, in the file name or the scene's id");
        if (document.CrsNames.Any(name => !name.EndsWith($"{tile.Epsg}", StringComparison.Ordinal)))
        {
            throw document.Invalid($"is not in EPSG:{tile.Epsg}, the UTM zone of its tile");
        }

        return tile;
    }

    private static Coordinate ToPixel(Coordinate point, Sentinel2Tile tile, GmlDocument document)
    {
        var (column, row) = tile.Transform.ToPixel(point.X, point.Y);
        if (Math.Max(Math.Abs(column - (Side / 2)), Math.Abs(row - (Side / 2))) >= Side)
        {
            throw document.Invalid("has polygons far outside its tile");
        }

        return new Coordinate(column, row);
    }
}
