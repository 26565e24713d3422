using System.IO.Compression;
using System.Text.Json;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>Two synthetic fields, West and East, on either side of a point. A scene of the farm is about 2 km across.</summary>
internal sealed record MockFarm(double Lon, double Lat)
{
    /// <summary>The fields as GeoJSON features.</summary>
    public object[] Features => [Field("West", Lon - 0.005), Field("East", Lon + 0.002)];

    public string GeoJson => JsonSerializer.Serialize(new { type = "FeatureCollection", features = Features });

    /// <summary>Writes the boundary file, and returns its path.</summary>
    public string WriteZip(string path)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        using var entry = new StreamWriter(zip.CreateEntry("fields.geojson").Open());
        entry.Write(GeoJson);
        return path;
    }

    private object Field(string name, double west)
    {
        var (east, south, north) = (west + 0.003, Lat - 0.001, Lat + 0.001);
        double[][][] coordinates = [[[west, south], [east, south], [east, north], [west, north], [west, south]]];
        return new { type = "Feature", properties = new { name }, geometry = new { type = "Polygon", coordinates } };
    }
}
