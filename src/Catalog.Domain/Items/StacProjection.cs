using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Items;

internal static class StacProjection
{
    /// <summary>The <c>proj:</c> fields of a raster, with which GDAL's STACIT driver places it without opening it.</summary>
    public static JsonObject Of(RasterGrid grid)
    {
        if (grid is not { IsGeoreferenced: true, Transform: { } transform })
        {
            return [];
        }

        var fields = new JsonObject
        {
            ["proj:epsg"] = grid.Epsg,
            ["proj:shape"] = new JsonArray(grid.Height, grid.Width),
            ["proj:transform"] = new JsonArray(
                transform.XPerColumn, transform.XPerRow, transform.OriginX, transform.YPerColumn, transform.YPerRow,
                transform.OriginY),
        };
        if (grid.Epsg is null)
        {
            fields["proj:wkt2"] = grid.Wkt;
        }

        return fields;
    }
}
