using System.Runtime.InteropServices;
using Catalog.Domain.Rasters;

namespace Catalog.Infrastructure.Gdal;

/// <summary>The parts of GDAL's C API that rasters and projections need. String lists end with a null.</summary>
internal static unsafe partial class GdalNative
{
    public const uint OpenRaster = 0x02;
    public const uint OpenVerbose = 0x40;
    public const int Read = 0;
    public const int Write = 1;
    public const int LongitudeFirst = 0;
    public const int MaskPerDataset = 2;
    public const int AlphaBand = 6;

    private const string Library = GdalLibrary.Name;

    public static SampleType SampleTypeOf<T>() => Type.GetTypeCode(typeof(T)) switch
    {
        TypeCode.Byte => SampleType.Byte,
        TypeCode.UInt16 => SampleType.UInt16,
        TypeCode.Int16 => SampleType.Int16,
        TypeCode.UInt32 => SampleType.UInt32,
        TypeCode.Int32 => SampleType.Int32,
        TypeCode.Single => SampleType.Float32,
        TypeCode.Double => SampleType.Float64,
        _ => throw new NotSupportedException($"GDAL has no sample type for {typeof(T).Name}."),
    };

    [LibraryImport(Library)]
    public static partial void CPLErrorReset();

    [LibraryImport(Library)]
    public static partial nint CPLGetLastErrorMsg();

    [LibraryImport(Library)]
    public static partial nint CPLSetErrorHandler(nint handler);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void CPLSetConfigOption(string key, string? value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALRegisterPlugin(string name);

    [LibraryImport(Library)]
    public static partial void VSIFree(nint memory);

    [LibraryImport(Library)]
    public static partial void GDALSetCacheMax64(long bytes);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALOpenEx(
        string path, uint flags, string?[]? drivers, string?[]? options, string?[]? siblings);

    [LibraryImport(Library)]
    public static partial void GDALClose(nint dataset);

    [LibraryImport(Library)]
    public static partial int GDALFlushRasterCache(nint band);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetDriverByName(string name);

    [LibraryImport(Library)]
    public static partial nint GDALGetDatasetDriver(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial nint GDALGetDriverShortName(nint driver);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALCreate(
        nint driver, string path, int width, int height, int bands, SampleType type, string?[]? options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALCreateCopy(
        nint driver, string path, DatasetHandle source, int strict, string?[]? options, nint progress, nint progressData);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterXSize(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterYSize(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterCount(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetGeoTransform(DatasetHandle dataset, GeoTransform* transform);

    [LibraryImport(Library)]
    public static partial int GDALSetGeoTransform(DatasetHandle dataset, GeoTransform* transform);

    [LibraryImport(Library)]
    public static partial nint GDALGetSpatialRef(DatasetHandle dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetProjection(DatasetHandle dataset, string wkt);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetMetadataItem(DatasetHandle dataset, string name, string? domain);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterBand(DatasetHandle dataset, int band);

    [LibraryImport(Library)]
    public static partial SampleType GDALGetRasterDataType(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetDataTypeSizeBytes(SampleType type);

    [LibraryImport(Library)]
    public static partial void GDALGetBlockSize(nint band, out int width, out int height);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterNoDataValue(nint band, out int isSet);

    [LibraryImport(Library)]
    public static partial nint GDALGetDescription(nint band);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void GDALSetDescription(nint band, string description);

    [LibraryImport(Library)]
    public static partial int GDALGetMaskFlags(nint band);

    [LibraryImport(Library)]
    public static partial nint GDALGetMaskBand(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterColorInterpretation(nint band);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterColorTable(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetColorEntryCount(nint table);

    [LibraryImport(Library)]
    public static partial short* GDALGetColorEntry(nint table, int index);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterNoDataValue(nint band, double value);

    [LibraryImport(Library)]
    public static partial int GDALReadBlock(nint band, int blockColumn, int blockRow, void* buffer);

    [LibraryImport(Library)]
    public static partial int GDALRasterIO(
        nint band, int direction, int x, int y, int width, int height, void* buffer, int bufferWidth, int bufferHeight,
        SampleType type, int pixelSpacing, int lineSpacing);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint OSRNewSpatialReference(string? wkt);

    [LibraryImport(Library)]
    public static partial void OSRRelease(nint crs);

    [LibraryImport(Library)]
    public static partial int OSRImportFromEPSG(nint crs, int code);

    [LibraryImport(Library)]
    public static partial void OSRSetAxisMappingStrategy(nint crs, int strategy);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int OSRExportToWktEx(nint crs, out nint wkt, string?[]? options);

    [LibraryImport(Library)]
    public static partial int OSRIsProjected(nint crs);

    [LibraryImport(Library)]
    public static partial int OSRIsGeographic(nint crs);

    [LibraryImport(Library)]
    public static partial int OSREPSGTreatsAsLatLong(nint crs);

    [LibraryImport(Library)]
    public static partial int OSREPSGTreatsAsNorthingEasting(nint crs);

    [LibraryImport(Library)]
    public static partial double OSRGetLinearUnits(nint crs, nint name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint OSRGetAuthorityName(nint crs, string? node);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint OSRGetAuthorityCode(nint crs, string? node);

    [LibraryImport(Library)]
    public static partial TransformationHandle OCTNewCoordinateTransformation(nint source, nint target);

    [LibraryImport(Library)]
    public static partial void OCTDestroyCoordinateTransformation(nint transformation);

    [LibraryImport(Library)]
    public static partial int OCTTransformEx(
        TransformationHandle transformation, int count, double* x, double* y, double* z, int* succeeded);
}
