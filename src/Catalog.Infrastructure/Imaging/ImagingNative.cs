using System.Runtime.InteropServices;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>The parts of GDAL's C API that say what a band's values mean.</summary>
internal static unsafe partial class ImagingNative
{
    public const int RedBand = 3;
    public const int MaskOfDataset = 0x02;
    public const int MaskIsAlpha = 0x04;

    [LibraryImport(GdalLibrary.Name)]
    public static partial int GDALGetRasterColorInterpretation(nint band);

    [LibraryImport(GdalLibrary.Name)]
    public static partial nint GDALGetRasterColorTable(nint band);

    [LibraryImport(GdalLibrary.Name)]
    public static partial int GDALGetColorEntryCount(nint table);

    /// <summary>Red, green, blue and alpha.</summary>
    [LibraryImport(GdalLibrary.Name)]
    public static partial short* GDALGetColorEntry(nint table, int index);

    [LibraryImport(GdalLibrary.Name)]
    public static partial int GDALGetMaskFlags(nint band);

    [LibraryImport(GdalLibrary.Name)]
    public static partial nint GDALGetMaskBand(nint band);

    [LibraryImport(GdalLibrary.Name)]
    public static partial double GDALGetRasterScale(nint band, out int isSet);

    [LibraryImport(GdalLibrary.Name)]
    public static partial double GDALGetRasterOffset(nint band, out int isSet);

    [LibraryImport(GdalLibrary.Name, EntryPoint = "GDALGetMetadataItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GetBandMetadataItem(nint band, string name, string domain);
}
