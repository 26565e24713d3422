using System.Runtime.InteropServices;
using Catalog.Domain;

namespace Catalog.Infrastructure.Gdal;

/// <summary>A file cannot be read to its end. The message, in our own words, says where it breaks.</summary>
internal sealed class DamagedFileException(string message, Exception? cause = null) : Exception(message, cause);

/// <param name="Registration">The driver's name in the function <c>RegisterOGR…</c>.</param>
internal sealed record VectorDriver(string Name, string Registration);

/// <summary>A vector file open in OGR. It is copied to a folder in GDAL's memory, where it has no neighbours to read.</summary>
internal sealed partial class VectorDataset : IDisposable
{
    private const uint OpenVector = 0x04;

    private readonly string _folder = $"/vsimem/{Guid.NewGuid():N}";
    private readonly DatasetHandle _dataset;

    /// <param name="files">The file to open, and then its companions. The names must be our own.</param>
    public VectorDataset(VectorDriver driver, params (string Name, byte[] Content)[] files)
        : this(driver, files[0].Name, files)
    {
    }

    /// <param name="name">The file or folder to open.</param>
    public VectorDataset(VectorDriver driver, string name, IEnumerable<(string Name, byte[] Content)> files)
    {
        GdalLibrary.RegisterVectorDriver(driver.Registration);
        if (!GdalLibrary.HasDriver(driver.Name))
        {
            throw new InputException("file", $"This GDAL lacks the {driver.Name} driver. Install it, or send GeoJSON.");
        }

        // SpatiaLite would give a GeoPackage tables and functions that read other files.
        GdalNative.CPLSetConfigOption("SPATIALITE_LOAD", "NO");
        _ = VSIMkdir(_folder, 0);
        foreach (var (path, content) in files)
        {
            if (Path.GetDirectoryName(path) is { Length: > 0 } folder)
            {
                _ = VSIMkdir($"{_folder}/{folder}", 0);
            }

            var file = VSIFOpenL($"{_folder}/{path}", "wb");
            _ = VSIFWriteL(content, 1, (nuint)content.Length, file);
            _ = VSIFCloseL(file);
        }

        _dataset = GdalNative.GDALOpenEx($"{_folder}/{name}", OpenVector, [driver.Name, null], null, null);
    }

    public bool IsOpen => !_dataset.IsInvalid;

    /// <summary>None if the file is not open. They can be read until this is disposed.</summary>
    public IEnumerable<VectorLayer> Layers() => Enumerable.Range(0, IsOpen ? GDALDatasetGetLayerCount(_dataset) : 0)
        .Select(index => new VectorLayer(GDALDatasetGetLayer(_dataset, index)));

    /// <summary>The rows of a statement in the file's own SQL, with every value as text.</summary>
    public IEnumerable<string[]> Query(string sql)
    {
        var result = GDALDatasetExecuteSQL(_dataset, sql, 0, 0);
        try
        {
            foreach (var row in new VectorLayer(result).Texts())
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
    private static partial int GDALDatasetGetLayerCount(DatasetHandle dataset);
}
