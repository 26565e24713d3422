using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Rasters;

/// <summary>
/// Where a raster lies, as told by something other than the raster: some files carry no georeferencing of their own.
/// </summary>
/// <param name="Wkt">The CRS, when it has no <paramref name="Epsg"/> code.</param>
public sealed record Georeference(GeoTransform Transform, int? Epsg, string? Wkt)
{
    /// <summary>Reads the <c>.aux.xml</c> that GDAL leaves beside a file. Null when it does not place the raster.</summary>
    public static Georeference? FromAuxXml(TextReader content) =>
        SideFiles.ReadAux(content) is ({ } transform, { } wkt) ? new(transform, null, wkt) : null;

    /// <summary>
    /// Reads the STAC projection fields of the Item's asset with the given file name. The raster must have that asset's shape,
    /// or be a copy reduced by a whole factor.
    /// </summary>
    public static Georeference? FromItem(JsonNode item, string fileName, int width, int height)
    {
        var asset = (item.Member("assets") as JsonObject)?.Select(member => member.Value).FirstOrDefault(asset =>
            $"/{asset.StringAt("href")}".EndsWith($"/{fileName}", StringComparison.OrdinalIgnoreCase));
        if (asset is null
            || Numbers("proj:shape") is not [var rows, var columns]
            || Numbers("proj:transform") is not [var xx, var xy, var x, var yx, var yy, var y, ..])
        {
            return null;
        }

        var factor = columns / width;
        var code = Field("proj:code").AsString()?.Replace("EPSG:", "") ?? Field("proj:epsg")?.ToJsonString();
        var epsg = int.TryParse(code, out var number) ? number : (int?)null;
        return double.IsInteger(factor) && rows == factor * height
            ? new(new(x, xx * factor, xy * factor, y, yx * factor, yy * factor), epsg, Field("proj:wkt2").AsString())
            : null;

        JsonNode? Field(string name) => asset.Member(name) ?? item.Member("properties").Member(name);
        double[] Numbers(string name) => [.. (Field(name) as JsonArray ?? []).Select(node => Number(node?.ToJsonString()))];
    }

    private static double Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}
