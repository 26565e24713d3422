using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Providers;

/// <summary>
/// Sentinel-2 Level-1C and Level-2A: the product document, the tile document, and the tileInfo.json of the cloud copies.
/// </summary>
internal static class Sentinel2Metadata
{
    /// <summary>The product names the scene and outlines its data. Before December 2016 one product held many tiles.</summary>
    public static SceneFacts? ReadProduct(MetadataNode document)
    {
        if (document.Find("Level-1C_User_Product", "Level-2A_User_Product") is not { } product)
        {
            return null;
        }

        var granules = product.All("@granuleIdentifier").Select(id => id.Value).Distinct().ToList();
        var named = ProductName.Parse(product.Text("PRODUCT_URI_2A", "PRODUCT_URI") ?? "");
        var spansTiles = granules.Count > 1;
        return new SceneFacts(product.File)
        {
            Id = spansTiles ? null : named?.Id ?? granules.FirstOrDefault(),
            Time = product.Instant("PRODUCT_START_TIME") ?? throw product.Missing("PRODUCT_START_TIME"),
            Footprint = Outlines.From(product.Find("Global_Footprint")?.Find("EXT_POS_LIST"), latitudeFirst: true),
            SpansTiles = spansTiles,
            Platform = product.Text("SPACECRAFT_NAME"),
            Constellation = "sentinel-2",
            Instruments = ["msi"],
            CloudCover = spansTiles ? null : product.Number("Cloud_Coverage_Assessment"),
            ["s2:product_type"] = product.Text("PRODUCT_TYPE"),
            ["s2:processing_baseline"] = product.Text("PROCESSING_BASELINE"),
            ["sat:relative_orbit"] = product.Number("SENSING_ORBIT_NUMBER") is >= 1 and <= 143 and var orbit ? (int)orbit : null,
            ["sat:orbit_state"] = product.Text("SENSING_ORBIT_DIRECTION")?.ToLowerInvariant(),
        };
    }

    /// <summary>The tile has the true sensing time, the sun and the grid.</summary>
    public static SceneFacts? ReadTile(MetadataNode document)
    {
        if (document.Find("Level-1C_Tile_ID", "Level-2A_Tile_ID") is not { } tile)
        {
            return null;
        }

        var id = tile.Text("TILE_ID_2A", "TILE_ID") ?? throw tile.Missing("TILE_ID");
        var epsg = Utm.CodeIn(tile.Text("HORIZONTAL_CS_CODE"));
        var extent = ExtentOf(tile);
        var sun = tile.Find("Mean_Sun_Angle");
        return new SceneFacts(tile.File)
        {
            Rank = 2,
            Id = id,
            Time = tile.Instant("SENSING_TIME") ?? throw tile.Missing("SENSING_TIME"),
            Frame = epsg is null || extent is null ? null : Utm.Outline(CornersOf(extent), epsg.Value, tile.File),
            MasksLackFill = tile.Is("Level-1C_Tile_ID"),
            Platform = ProductName.Parse(id)?.Platform,
            Constellation = "sentinel-2",
            Instruments = ["msi"],
            GroundSampleDistance = 10,
            CloudCover = tile.Number("CLOUDY_PIXEL_PERCENTAGE"),
            SnowCover = tile.Number("SNOW_ICE_PERCENTAGE", "SNOW_PIXEL_PERCENTAGE"),
            SunAzimuth = sun?.Number("AZIMUTH_ANGLE"),
            SunElevation = 90 - sun?.Number("ZENITH_ANGLE"),
            ["grid:code"] = id.Split('_').LastOrDefault(part => part is ['T', _, _, _, _, _]) is { } square
                ? $"MGRS-{square[1..]}"
                : null,
            ["s2:tile_id"] = id,
            ["proj:epsg"] = epsg,
            ["proj:bbox"] = extent is null ? null : new JsonArray(extent.MinX, extent.MinY, extent.MaxX, extent.MaxY),
        };
    }

    public static SceneFacts? ReadTileInfo(MetadataNode document)
    {
        if (document.Find("utmZone") is null || document.Find("gridSquare") is null)
        {
            return null;
        }

        var product = ProductName.Parse(document.Text("productName") ?? "");
        var cover = document.Number("cloudyPixelPercentage");
        var isLevel2 = product?.Id.Contains("MSIL2A", StringComparison.Ordinal) == true;
        return new SceneFacts(document.File)
        {
            Rank = 1,
            Id = product?.Id,
            Time = document.Instant("timestamp") ?? throw document.Missing("timestamp"),
            Footprint = OutlineOf(document.Find("tileDataGeometry")),
            Frame = OutlineOf(document.Find("tileGeometry")),
            MasksLackFill = !isLevel2,
            Platform = product?.Platform,
            Constellation = "sentinel-2",
            Instruments = ["msi"],
            CloudCover = isLevel2 && cover == 0 ? null : cover, // Level-2A copies say 0 for cloudy tiles too.
            ["grid:code"] =
                $"MGRS-{document.Text("utmZone")?.PadLeft(2, '0')}{document.Text("latitudeBand")}{document.Text("gridSquare")}",
        };
    }

    private static Envelope? ExtentOf(MetadataNode tile)
    {
        var (size, position) = (tile.Find("Size"), tile.Find("Geoposition"));
        var (left, top) = (position?.Number("ULX"), position?.Number("ULY"));
        var right = left + (position?.Number("XDIM") * size?.Number("NCOLS"));
        var bottom = top + (position?.Number("YDIM") * size?.Number("NROWS"));
        return right is { } x && bottom is { } y && double.IsFinite(x + y) ? new Envelope(left!.Value, x, y, top!.Value) : null;
    }

    private static Coordinate[] CornersOf(Envelope box) =>
        [new(box.MinX, box.MaxY), new(box.MinX, box.MinY), new(box.MaxX, box.MinY), new(box.MaxX, box.MaxY)];

    /// <summary>A GeoJSON polygon in the UTM zone that its crs member names.</summary>
    private static Geometry? OutlineOf(MetadataNode? polygon)
    {
        if (Utm.CodeIn(polygon?.Text("name")) is not { } epsg || polygon?.Text("type") is "MultiPolygon"
            || polygon?.Find("coordinates")?.Children is not [var ring, ..])
        {
            return null;
        }

        var points = ring.Children.Select(point => point.Children is [var x, var y, ..]
            ? new Coordinate(Numbers.Parse(x.Value, polygon.Place), Numbers.Parse(y.Value, polygon.Place))
            : throw polygon.Missing($"valid {polygon.Name}"));
        return Utm.Outline([.. points], epsg, polygon.File);
    }
}
