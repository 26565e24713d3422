namespace Catalog.Domain.Rasters;

/// <summary>How a band stores its values. The numbers are GDAL's.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are the names of the types.")]
public enum SampleType
{
    Byte = 1,
    UInt16 = 2,
    Int16 = 3,
    UInt32 = 4,
    Int32 = 5,
    Float32 = 6,
    Float64 = 7,
    UInt64 = 12,
    Int64 = 13,
    Int8 = 14,
    Float16 = 15,
}
