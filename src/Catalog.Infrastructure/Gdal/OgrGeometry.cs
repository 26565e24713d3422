using System.Runtime.InteropServices;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Catalog.Infrastructure.Gdal;

/// <summary>
/// GDAL's parsers for single geometries, which know the arcs and surface patches that cadastres use. They read only the bytes
/// they are given.
/// </summary>
internal static partial class OgrGeometry
{
    private const int LittleEndian = 1;

    /// <summary>Each arc becomes up to 90 edges, so a curved geometry must be small to begin with.</summary>
    private const int MaxCurvedBytes = 1 << 19;

    public static Geometry FromWkb(ReadOnlySpan<byte> wkb)
    {
        GdalLibrary.EnsureLoaded();
        return Take(OGR_G_CreateFromWkb(wkb, 0, out var geometry, wkb.Length) == 0 ? geometry : 0);
    }

    /// <summary>Null unless the whole text is one geometry.</summary>
    public static Geometry? FromWkt(string wkt)
    {
        GdalLibrary.EnsureLoaded();
        var text = Marshal.StringToCoTaskMemUTF8(wkt);
        var rest = text;
        var isWhole = OGR_G_CreateFromWkt(ref rest, 0, out var geometry) == 0 && Marshal.ReadByte(rest) == 0;
        Marshal.FreeCoTaskMem(text);
        if (!isWhole)
        {
            OGR_G_DestroyGeometry(geometry);
            return null;
        }

        return Take(geometry);
    }

    public static Geometry FromGml(string gml, bool northingFirst)
    {
        GdalLibrary.EnsureLoaded();
        return Take(OGR_G_CreateFromGML(gml), northingFirst);
    }

    /// <summary>Copies a geometry of GDAL's as flat, straight-edged shapes, and frees it.</summary>
    internal static Geometry Take(nint parsed, bool swapAxes = false)
    {
        var isUsable = parsed != 0 && (OGR_G_HasCurveGeometry(parsed, 1) == 0 || OGR_G_WkbSize(parsed) <= MaxCurvedBytes);
        var linear = !isUsable ? 0 : OGR_G_GetLinearGeometry(parsed, 0, 0);
        OGR_G_DestroyGeometry(parsed);
        if (linear == 0)
        {
            throw new DamagedFileException("A geometry in it cannot be read, or has too many arcs.");
        }

        OGR_G_FlattenTo2D(linear);
        OGR_G_CloseRings(linear);
        if (swapAxes)
        {
            OGR_G_SwapXY(linear);
        }

        var wkb = new byte[OGR_G_WkbSize(linear)];
        _ = OGR_G_ExportToWkb(linear, LittleEndian, wkb);
        OGR_G_DestroyGeometry(linear);
        try
        {
            return new WKBReader { IsStrict = false }.Read(wkb);
        }
        catch (Exception error) when (error is ParseException or ArgumentException)
        {
            throw new DamagedFileException("A geometry in it is not a flat shape.", error);
        }
    }

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_G_CreateFromWkb(ReadOnlySpan<byte> wkb, nint crs, out nint geometry, int length);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_G_CreateFromWkt(ref nint text, nint crs, out nint geometry);

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OGR_G_CreateFromGML(string gml);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_G_GetLinearGeometry(nint geometry, double maxAngleStep, nint options);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_G_HasCurveGeometry(nint geometry, int lookForRealArcs);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_G_FlattenTo2D(nint geometry);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_G_CloseRings(nint geometry);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_G_SwapXY(nint geometry);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_G_WkbSize(nint geometry);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_G_ExportToWkb(nint geometry, int byteOrder, Span<byte> wkb);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_G_DestroyGeometry(nint geometry);
}
