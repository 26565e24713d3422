using System.Runtime.InteropServices;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using static Catalog.Infrastructure.NetCdf.NetCdfNative;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>One array of a NetCDF file, with its attributes.</summary>
internal sealed unsafe class NetCdfVariable : IDisposable
{
    /// <summary>Twice a Sentinel-2 tile at 10 m. A time step is converted in memory.</summary>
    private const int MaxValues = 250_000_000;

    private readonly nint _array;
    private readonly nint _type;

    public NetCdfVariable(nint array, string name)
    {
        _array = array;
        _type = GDALMDArrayGetDataType(array);
        Name = name;
        var dimensions = GDALMDArrayGetDimensions(array, out var count);
        for (nuint index = 0; index < count; index++)
        {
            Dimensions.Add(Marshal.PtrToStringUTF8(GDALDimensionGetName(dimensions[index]))!);
            Sizes.Add((int)Math.Min(GDALDimensionGetSize(dimensions[index]), int.MaxValue));
        }

        GDALReleaseDimensions(dimensions, count);
    }

    public string Name { get; }

    public List<string> Dimensions { get; } = [];

    public List<int> Sizes { get; } = [];

    public SampleType SampleType => GDALExtendedDataTypeGetNumericDataType(_type);

    public bool IsNumeric => Enum.IsDefined(SampleType);

    public int SizeOf(string dimension) => Sizes[Dimensions.IndexOf(dimension)];

    public string? Text(string attribute) => Texts(attribute).FirstOrDefault();

    public List<string> Texts(string attribute) =>
        Attribute(attribute, found => TakeStrings(GDALAttributeReadAsStringArray(found))) ?? [];

    public double? Number(string attribute) => Attribute<double?>(attribute, found => GDALAttributeReadAsDouble(found));

    /// <summary>The CRS that GDAL makes of the variable's grid_mapping.</summary>
    public string? Wkt()
    {
        var crs = GDALMDArrayGetSpatialRef(_array);
        if (crs == 0)
        {
            return null;
        }

        var wkt = Crs.ToWkt(crs);
        GdalNative.OSRRelease(crs);
        return wkt;
    }

    /// <summary>The values of a list of texts; none for any other variable.</summary>
    public List<string> ReadLabels()
    {
        if (GDALExtendedDataTypeGetClass(_type) != StringClass || Sizes is not [<= Raster.MaxBands and var count])
        {
            return [];
        }

        var texts = new nint[count];
        fixed (nint* buffer = texts)
        {
            Check(GDALMDArrayRead(_array, [0], [(nuint)count], 0, 0, _type, buffer, 0, 0));
        }

        List<string> labels = [.. texts.Select(text => Marshal.PtrToStringUTF8(text)?.Trim() ?? "")];
        Array.ForEach(texts, GdalNative.VSIFree);
        return labels;
    }

    /// <summary>The stored numbers in the file's order: all of them, or those at one index of some dimensions.</summary>
    public T[] Read<T>(IReadOnlyDictionary<string, int>? at = null)
        where T : unmanaged
    {
        long[] start = [.. Dimensions.Select(name => (long)(at?.GetValueOrDefault(name) ?? 0))];
        nuint[] counts = [.. Dimensions.Select((name, index) => at?.ContainsKey(name) == true ? 1 : (nuint)Sizes[index])];
        var total = counts.Aggregate(1.0, (product, count) => product * count);
        if (total > MaxValues)
        {
            throw new InputException(
                "mask", $"{Quoting.Quote(Name)} has over {MaxValues:N0} values a time step, the limit. Save it as GeoTIFF.");
        }

        if (total == 0)
        {
            return [];
        }

        // GDAL reads value by value when it has to narrow them, so they are read as they are and converted afterwards.
        var size = GdalNative.GDALGetDataTypeSizeBytes(SampleType);
        var stored = new byte[(long)total * size];
        var values = new T[(int)total];
        fixed (byte* source = stored)
        fixed (T* target = values)
        {
            Check(GDALMDArrayRead(_array, start, counts, 0, 0, _type, source, 0, 0));
            GDALCopyWords(source, SampleType, size, target, GdalNative.SampleTypeOf<T>(), sizeof(T), values.Length);
        }

        return values;
    }

    public void Dispose()
    {
        GDALExtendedDataTypeRelease(_type);
        GDALMDArrayRelease(_array);
    }

    private T? Attribute<T>(string name, Func<nint, T> read)
    {
        var attribute = GDALMDArrayGetAttribute(_array, name);
        if (attribute == 0)
        {
            return default;
        }

        var value = read(attribute);
        GDALAttributeRelease(attribute);
        return value;
    }

    private void Check(int succeeded)
    {
        if (succeeded == 0)
        {
            throw new InputException(
                "mask", $"{Quoting.Quote(Name)} cannot be read: the file is damaged, or compressed in a way that GDAL lacks.");
        }
    }
}
