using System.Runtime.InteropServices;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>The parts of GDAL's C API for arrays of many dimensions. String lists end with a null.</summary>
internal static unsafe partial class NetCdfNative
{
    public const uint OpenMultidimensional = 0x10;
    public const int StringClass = 1;

    private const string Library = GdalLibrary.Name;

    /// <summary>Copies a list of strings that GDAL has made, and frees it.</summary>
    public static List<string> TakeStrings(nint* list)
    {
        List<string> texts = [];
        for (var index = 0; list is not null && list[index] != 0; index++)
        {
            texts.Add(Marshal.PtrToStringUTF8(list[index])!);
        }

        CSLDestroy(list);
        return texts;
    }

    [LibraryImport(Library)]
    public static partial void CSLDestroy(nint* list);

    [LibraryImport(Library)]
    public static partial nint GDALDatasetGetRootGroup(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial void GDALGroupRelease(nint group);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint* GDALGroupGetMDArrayNames(nint group, string?[] options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGroupOpenMDArray(nint group, string name, nint options);

    [LibraryImport(Library)]
    public static partial void GDALMDArrayRelease(nint array);

    [LibraryImport(Library)]
    public static partial nint* GDALMDArrayGetDimensions(nint array, out nuint count);

    [LibraryImport(Library)]
    public static partial void GDALReleaseDimensions(nint* dimensions, nuint count);

    [LibraryImport(Library)]
    public static partial nint GDALDimensionGetName(nint dimension);

    [LibraryImport(Library)]
    public static partial long GDALDimensionGetSize(nint dimension);

    [LibraryImport(Library)]
    public static partial nint GDALMDArrayGetDataType(nint array);

    [LibraryImport(Library)]
    public static partial int GDALExtendedDataTypeGetClass(nint type);

    [LibraryImport(Library)]
    public static partial SampleType GDALExtendedDataTypeGetNumericDataType(nint type);

    [LibraryImport(Library)]
    public static partial void GDALExtendedDataTypeRelease(nint type);

    [LibraryImport(Library)]
    public static partial int GDALMDArrayRead(
        nint array, long[] start, nuint[] count, nint step, nint stride, nint type, void* buffer, nint bufferStart, nuint size);

    [LibraryImport(Library)]
    public static partial void GDALCopyWords(
        void* source, SampleType sourceType, int sourceStride, void* target, SampleType targetType, int targetStride, int count);

    [LibraryImport(Library)]
    public static partial nint GDALMDArrayGetSpatialRef(nint array);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALMDArrayGetAttribute(nint array, string name);

    [LibraryImport(Library)]
    public static partial nint* GDALAttributeReadAsStringArray(nint attribute);

    [LibraryImport(Library)]
    public static partial double GDALAttributeReadAsDouble(nint attribute);

    [LibraryImport(Library)]
    public static partial void GDALAttributeRelease(nint attribute);
}
