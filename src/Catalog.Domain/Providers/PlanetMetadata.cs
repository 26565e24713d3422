using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>Planet's product XML, and the JSON record that comes with an order.</summary>
internal static class PlanetMetadata
{
    /// <summary>Some files put a fraction where the percentage belongs, so a cloud figure up to 1 is taken as unknown.</summary>
    public static SceneFacts? ReadXml(MetadataNode document)
    {
        if (document.Find("EarthObservation") is not { } product || product.Text("identifier") is not { } id)
        {
            return null;
        }

        var platform = product.Find("platform");
        return new SceneFacts(product.File)
        {
            Id = ProductName.Parse(id)?.Id ?? id,
            Time = product.Instant("acquisitionDateTime", "beginPosition") ?? throw product.Missing("acquisitionDateTime"),
            Footprint = product.Find("multiExtentOf") is var extent && extent?.Find("coordinates") is { } coordinates
                ? Outlines.From(coordinates, latitudeFirst: false)
                : Outlines.From(extent?.Find("posList"), latitudeFirst: true),
            Platform = platform?.Text("serialIdentifier"),
            Constellation = platform?.Text("shortName"),
            Instruments = [product.Find("instrument")?.Text("shortName")],
            GroundSampleDistance = product.Number("resolution"),
            CloudCover = product.Number("cloudCoverPercentage") is var cover && cover is > 0 and <= 1 ? null : cover,
            SunAzimuth = product.Number("illuminationAzimuthAngle"),
            SunElevation = product.Number("illuminationElevationAngle"),
            OffNadir = product.Number("spaceCraftViewAngle"),
            Incidence = product.Number("incidenceAngle"),
            [BandCalibration.Property] = BandCalibration.OfPlanet(product),
        };
    }

    /// <summary>Here cloud_cover is a fraction, and cloud_percent a percentage.</summary>
    public static SceneFacts? ReadJson(MetadataNode document)
    {
        if (document.Children.FirstOrDefault(child => child.Is("properties")) is not { } properties
            || properties.Instant("acquired") is not { } acquired)
        {
            return null;
        }

        var ring = document.Find("geometry") is { } geometry && geometry.Text("type") == "Polygon"
            && geometry.Find("coordinates")?.Children is [var outer, ..] ? outer.Children : [];
        return new SceneFacts(document.File)
        {
            Rank = 1,
            Id = document.Text("id"),
            Time = acquired,
            Footprint = Outlines.From(ring.Select(point => (Axis(point, 0), Axis(point, 1))), document.File),
            Platform = properties.Text("satellite_id"),
            Constellation = properties.Text("provider"),
            Instruments = [properties.Text("instrument")],
            GroundSampleDistance = properties.Number("gsd"),
            CloudCover = properties.Number("cloud_percent") ?? (100 * properties.Number("cloud_cover")),
            SnowCover = properties.Number("snow_ice_percent"),
            SunAzimuth = properties.Number("sun_azimuth"),
            SunElevation = properties.Number("sun_elevation"),
            OffNadir = properties.Number("view_angle"),
        };
    }

    private static double? Axis(MetadataNode point, int index) =>
        index < point.Children.Count ? Numbers.Parse(point.Children[index].Value, $"{point.File}, geometry") : null;
}
