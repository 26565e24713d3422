namespace Catalog.Domain.Providers;

/// <summary>Landsat MTL files in text, XML or JSON: Collections 1 and 2, and both layouts from before them.</summary>
internal static class LandsatMetadata
{
    private static readonly string[] Corners = ["UL", "LL", "LR", "UR"];

    public static SceneFacts? Read(MetadataNode document)
    {
        if (document.Find("LANDSAT_METADATA_FILE", "L1_METADATA_FILE") is not { } mtl)
        {
            return null;
        }

        var corners = Corners.Select(corner => (
            mtl.Number($"CORNER_{corner}_LON_PRODUCT", $"PRODUCT_{corner}_CORNER_LON"),
            mtl.Number($"CORNER_{corner}_LAT_PRODUCT", $"PRODUCT_{corner}_CORNER_LAT")));
        var landCover = mtl.Number("CLOUD_COVER_LAND");
        var level = mtl.Text("PROCESSING_LEVEL", "DATA_TYPE", "PRODUCT_TYPE")?.ToUpperInvariant();
        var hasOwnGains = level is ['L', '1', ..] && mtl.Text("SENSOR_ID")?.ToUpperInvariant() is "TM" or "ETM" or "ETM+";
        return new SceneFacts(mtl.File)
        {
            Id = mtl.Text("LANDSAT_PRODUCT_ID", "LANDSAT_SCENE_ID")?.ToUpperInvariant(),
            Time = mtl.Instant(["DATE_ACQUIRED", "ACQUISITION_DATE"], ["SCENE_CENTER_TIME", "SCENE_CENTER_SCAN_TIME"])
                ?? throw mtl.Missing("DATE_ACQUIRED"),
            Frame = Outlines.From(corners, mtl.File),
            Platform = mtl.Text("SPACECRAFT_ID") is [.., >= '1' and <= '9' and var number] ? $"landsat-{number}" : null,
            Constellation = "landsat",
            Instruments = mtl.Text("SENSOR_ID")?.Split('_').Select(InstrumentName) ?? [],
            GroundSampleDistance = mtl.Number("GRID_CELL_SIZE_REFLECTIVE", "GRID_CELL_SIZE_REF"),
            CloudCover = mtl.Number("CLOUD_COVER"),
            SunAzimuth = mtl.Number("SUN_AZIMUTH"),
            SunElevation = mtl.Number("SUN_ELEVATION"),
            OffNadir = mtl.Number("ROLL_ANGLE"),
            ["landsat:cloud_cover_land"] = landCover is >= 0 and <= 100 ? landCover : null,
            ["landsat:scene_id"] = mtl.Text("LANDSAT_SCENE_ID")?.ToUpperInvariant(),
            ["landsat:wrs_path"] = mtl.Text("WRS_PATH")?.PadLeft(3, '0'),
            ["landsat:wrs_row"] = mtl.Text("WRS_ROW", "STARTING_ROW")?.PadLeft(3, '0'),
            ["landsat:collection_number"] = mtl.Text("COLLECTION_NUMBER")?.PadLeft(2, '0'),
            ["landsat:collection_category"] = mtl.Text("COLLECTION_CATEGORY")?.ToUpperInvariant(),
            ["landsat:correction"] = level,
            [BandCalibration.Property] = hasOwnGains ? BandCalibration.OfThematicMapper(mtl) : null,
        };
    }

    private static string InstrumentName(string sensor) =>
        sensor.Equals("ETM", StringComparison.OrdinalIgnoreCase) ? "etm+" : sensor;
}
