namespace Catalog.Domain.Providers;

/// <summary>The granule record (cmr.xml) of Harmonized Landsat and Sentinel-2. Its cloud figure includes shadow.</summary>
internal static class HlsMetadata
{
    public static SceneFacts? Read(MetadataNode document)
    {
        if (document.Find("Granule") is not { } granule || granule.Text("GranuleUR") is not { } id)
        {
            return null;
        }

        var platform = granule.Find("Platform");
        var boundary = granule.Find("Boundary")?.All("Point");
        return new SceneFacts(granule.File)
        {
            Id = id,
            Time = granule.Instant("BeginningDateTime", "SingleDateTime") ?? throw granule.Missing("BeginningDateTime"),
            End = granule.Instant("EndingDateTime"),
            Footprint = granule.All("Boundary").Count() == 1
                ? Outlines.From(boundary, ["PointLongitude"], ["PointLatitude"], granule.File)
                : null, // Data in several pieces is outlined from the mask.
            Platform = platform?.Text("ShortName"),
            Instruments = platform?.All("Instrument").Select(instrument => instrument.Text("ShortName")?.Split(' ')[^1]) ?? [],
            GroundSampleDistance = Attribute(granule, "SPATIAL_RESOLUTION")?.Number("Value"),
            CloudCover = Attribute(granule, "CLOUD_COVERAGE")?.Number("Value"),
            SunAzimuth = Attribute(granule, "MEAN_SUN_AZIMUTH_ANGLE")?.Number("Value"),
            SunElevation = 90 - Attribute(granule, "MEAN_SUN_ZENITH_ANGLE")?.Number("Value"),
            Incidence = Attribute(granule, "MEAN_VIEW_ZENITH_ANGLE")?.Number("Value"),
            ["grid:code"] = Attribute(granule, "MGRS_TILE_ID")?.Text("Value") is { } square ? $"MGRS-{square}" : null,
        };
    }

    private static MetadataNode? Attribute(MetadataNode granule, string name) => granule.All("AdditionalAttribute")
        .FirstOrDefault(attribute => name.Equals(attribute.Text("Name"), StringComparison.OrdinalIgnoreCase));
}
