namespace Catalog.Domain.Providers;

/// <summary>
/// DIMAP 1 (METADATA.DIM of SPOT 1 to 5, with no cloud figure) and DIMAP 2 (DIM_*.XML of SPOT 6, 7 and Pléiades).
/// </summary>
internal static class DimapMetadata
{
    public static SceneFacts? Read(MetadataNode document)
    {
        // Volume, lineage and sensor-model files are DIMAP documents too, but describe no image.
        if (document.Find("Dimap_Document") is not { } dimap || dimap.Find("Scene_Source", "Strip_Source") is not { } source
            || dimap.Find("Dataset_Frame", "Dataset_Extent") is not { } frame)
        {
            return null;
        }

        var mission = source.Text("MISSION") is { } name && name.Equals("PHR", StringComparison.OrdinalIgnoreCase)
            ? "pleiades"
            : source.Text("MISSION");
        var angles = dimap.All("Located_Geometric_Values").FirstOrDefault(IsCentre) ?? dimap;
        var platform = source.Text("MISSION_INDEX") is { } index && mission is not null ? $"{mission}-{index}" : mission;
        return new SceneFacts(dimap.File)
        {
            Id = source.Is("Scene_Source") ? dimap.Text("SOURCE_ID", "DATASET_NAME") : ProductId(dimap),
            Time = source.Instant(["IMAGING_DATE"], ["IMAGING_TIME"]) ?? throw dimap.Missing("IMAGING_DATE"),
            Footprint = Outlines.From(frame.All("Vertex"), ["FRAME_LON", "LON"], ["FRAME_LAT", "LAT"], dimap.File),
            Platform = platform,
            Constellation = mission,
            Instruments = [source.Text("INSTRUMENT")],
            CloudCover = dimap.Number("CLOUD_COVERAGE"),
            SnowCover = dimap.Number("SNOW_COVERAGE"),
            SunAzimuth = angles.Number("SUN_AZIMUTH"),
            SunElevation = angles.Number("SUN_ELEVATION"),
            OffNadir = angles.Number("VIEWING_ANGLE"),
            Incidence = angles.Number("INCIDENCE_ANGLE"),
            [BandCalibration.Property] = BandCalibration.OfDimap(dimap, Sensor.Of(platform), angles.Number("SUN_ELEVATION")),
        };
    }

    /// <summary>Products cut from one strip may share a dataset name, but not the name of this file.</summary>
    private static string? ProductId(MetadataNode dimap) =>
        Path.GetFileNameWithoutExtension(dimap.File).ToUpperInvariant() is ['D', 'I', 'M', '_', _, ..] and var name
            ? name[4..]
            : dimap.Text("DATASET_NAME", "SOURCE_ID");

    private static bool IsCentre(MetadataNode values) =>
        "Center".Equals(values.Text("LOCATION_TYPE"), StringComparison.OrdinalIgnoreCase);
}
