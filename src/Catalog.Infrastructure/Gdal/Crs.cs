using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using static Catalog.Infrastructure.Gdal.GdalNative;

namespace Catalog.Infrastructure.Gdal;

/// <summary>Turns GDAL's coordinate reference systems into plain values.</summary>
internal static partial class Crs
{
    /// <summary>A grid in the CRS with the given EPSG code.</summary>
    public static RasterGrid Grid(int epsg, int width, int height, GeoTransform transform)
    {
        GdalLibrary.EnsureLoaded();
        var crs = OSRNewSpatialReference(null);
        try
        {
            return OSRImportFromEPSG(crs, epsg) == 0
                ? Describe(crs, width, height, transform)
                : throw new InputException("crs", $"EPSG:{epsg} is not a known coordinate reference system.");
        }
        finally
        {
            OSRRelease(crs);
        }
    }

    public static string WktOf(int epsg) =>
        Grid(epsg, 1, 1, default).Wkt ?? throw new InputException("crs", $"EPSG:{epsg} is neither projected nor geographic.");

    /// <summary>
    /// Null when the object is no CRS. GDAL would take other text for a file's name or a URL, but not an object's.
    /// </summary>
    public static string? WktOfProjJson(JsonObject projJson)
    {
        GdalLibrary.EnsureLoaded();
        var crs = OSRNewSpatialReference(null);
        var wkt = OSRSetFromUserInput(crs, projJson.ToJsonString()) == 0 ? ToWkt(crs) : null;
        OSRRelease(crs);
        return wkt;
    }

    public static bool IsGeographic(string wkt) => Ask(wkt, crs => OSRIsGeographic(crs) != 0);

    /// <summary>Whether EPSG puts this system's latitude or northing first, as GML then does.</summary>
    public static bool IsNorthingFirst(int epsg) =>
        Ask(WktOf(epsg), crs => OSREPSGTreatsAsLatLong(crs) != 0 || OSREPSGTreatsAsNorthingEasting(crs) != 0);

    /// <summary>The grid that a georeference gives, or null when it has no usable transform and CRS.</summary>
    internal static RasterGrid? Grid(Georeference? place, int width, int height)
    {
        if (place is not { Transform.IsInvertible: true })
        {
            return null;
        }

        var crs = OSRNewSpatialReference(place.Epsg is null ? place.Wkt : null);
        if (crs == 0)
        {
            return null;
        }

        var isKnown = place.Epsg is not { } epsg || OSRImportFromEPSG(crs, epsg) == 0;
        var grid = isKnown ? Describe(crs, width, height, place.Transform) : null;
        OSRRelease(crs);
        return grid is { IsGeoreferenced: true } ? grid : null;
    }

    /// <summary>A local or engineering CRS has no place on Earth, and counts as none.</summary>
    internal static RasterGrid Describe(nint crs, int width, int height, GeoTransform transform)
    {
        var isProjected = crs != 0 && OSRIsProjected(crs) != 0;
        if (!isProjected && (crs == 0 || OSRIsGeographic(crs) == 0))
        {
            return new RasterGrid(width, height, transform);
        }

        var metres = isProjected ? transform.PixelWidth * OSRGetLinearUnits(crs, 0) : (double?)null;
        return new RasterGrid(width, height, transform, ToWkt(crs), EpsgOf(crs), metres);
    }

    internal static string? ToWkt(nint crs)
    {
        var status = OSRExportToWktEx(crs, out var text, ["FORMAT=WKT2_2018", "MULTILINE=NO", null]);
        var wkt = Marshal.PtrToStringUTF8(text);
        VSIFree(text);
        return status == 0 ? wkt : null;
    }

    private static bool Ask(string wkt, Func<nint, bool> question)
    {
        var crs = OSRNewSpatialReference(wkt);
        var answer = question(crs);
        OSRRelease(crs);
        return answer;
    }

    private static int? EpsgOf(nint crs) =>
        Marshal.PtrToStringUTF8(OSRGetAuthorityName(crs, null)) == "EPSG"
        && int.TryParse(Marshal.PtrToStringUTF8(OSRGetAuthorityCode(crs, null)), out var code) ? code : null;

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OSRSetFromUserInput(nint crs, string definition);
}
