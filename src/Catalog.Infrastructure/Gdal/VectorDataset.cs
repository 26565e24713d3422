using System.Runtime.InteropServices;
using Catalog.Domain;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Gdal;

/// <summary>A file cannot be read to its end. The message, in our own words, says where it breaks.</summary>
internal sealed class DamagedFileException(string message, Exception? cause = null) : Exception(message, cause);

/// <param name="Registration">The driver's name in the function <c>RegisterOGR…</c>.</param>
internal sealed record VectorDriver(string Name, string Registration);

/// <summary>A vector file open in OGR. It is copied to a folder in GDAL's memory, where it has no neighbours to read.</summary>
internal sealed partial class VectorDataset : IDisposable
{
    private const uint OpenVector = 0x04;
    private const int Failure = 3;

    private readonly string _folder = $"/vsimem/{Guid.NewGuid():N}";
    private readonly DatasetHandle _dataset;

    /// <param name="files">The file to open, and then its companions. The names must be our own.</param>
    public VectorDataset(VectorDriver driver, params (string Name, byte[] Content)[] files)
    {
        GdalLibrary.RegisterVectorDriver(driver.Registration);
        if (!GdalLibrary.HasDriver(driver.Name))
        {
            throw new InputException("file", $"This GDAL lacks the {driver.Name} driver. Install it, or send GeoJSON.");
        }

        // SpatiaLite would give a GeoPackage tables and functions that read other files.
        GdalNative.CPLSetConfigOption("SPATIALITE_LOAD", "NO");
        _ = VSIMkdir(_folder, 0);
        foreach (var (name, content) in files)
        {
            var file = VSIFOpenL($"{_folder}/{name}", "wb");
            _ = VSIFWriteL(content, 1, (nuint)content.Length, file);
            _ = VSIFCloseL(file);
        }

        _dataset = GdalNative.GDALOpenEx($"{_folder}/{files[0].Name}", OpenVector, [driver.Name, null], null, null);
    }

    public bool IsOpen => !_dataset.IsInvalid;

    /// <summary>The geometry of each feature of the first layer.</summary>
    public IEnumerable<Geometry?> Geometries() => Read(
        GDALDatasetGetLayer(_dataset, 0),
        feature => OGR_F_StealGeometry(feature) is var geometry and not 0 ? OgrGeometry.Take(geometry) : null);

    /// <summary>The rows of a statement in the file's own SQL, with every value as text.</summary>
    public IEnumerable<string[]> Query(string sql)
    {
        var result = GDALDatasetExecuteSQL(_dataset, sql, 0, 0);
        try
        {
            foreach (var row in Read(result, TextsOf))
            {
                yield return row;
            }
        }
        finally
        {
            GDALDatasetReleaseResultSet(_dataset, result);
        }
    }

    public void Dispose()
    {
        _dataset.Dispose();
        _ = VSIRmdirRecursive(_folder);
    }

    private static string[] TextsOf(nint feature) =>
    [
        .. Enumerable.Range(0, OGR_F_GetFieldCount(feature))
            .Select(field => Marshal.PtrToStringUTF8(OGR_F_GetFieldAsString(feature, field)) ?? ""),
    ];

    /// <summary>OGR answers damage with an empty feature or an early end, so only its error state tells.</summary>
    private static IEnumerable<T> Read<T>(nint layer, Func<nint, T> convert)
    {
        for (var number = 1; ; number++)
        {
            GdalNative.CPLErrorReset();
            var feature = layer == 0 ? 0 : OGR_L_GetNextFeature(layer);
            try
            {
                if (layer == 0 || CPLGetLastErrorType() >= Failure)
                {
                    throw new DamagedFileException($"Record {number} of a table in it cannot be read.");
                }

                if (feature == 0)
                {
                    yield break;
                }

                yield return convert(feature);
            }
            finally
            {
                OGR_F_Destroy(feature);
            }
        }
    }

    [LibraryImport(GdalLibrary.Name)]
    private static partial int CPLGetLastErrorType();

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int VSIMkdir(string path, nint mode);

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int VSIRmdirRecursive(string path);

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint VSIFOpenL(string path, string access);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nuint VSIFWriteL(ReadOnlySpan<byte> bytes, nuint size, nuint count, nint file);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int VSIFCloseL(nint file);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint GDALDatasetGetLayer(DatasetHandle dataset, int index);

    [LibraryImport(GdalLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GDALDatasetExecuteSQL(DatasetHandle dataset, string sql, nint area, nint dialect);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void GDALDatasetReleaseResultSet(DatasetHandle dataset, nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_L_GetNextFeature(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_F_GetFieldCount(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_F_GetFieldAsString(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_F_StealGeometry(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_F_Destroy(nint feature);
}
