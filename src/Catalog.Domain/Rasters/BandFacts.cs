namespace Catalog.Domain.Rasters;

/// <summary>What a program must know of a band to load it rightly.</summary>
/// <param name="DataType">As STAC spells it, such as <c>uint16</c>.</param>
internal sealed record BandFacts(string DataType)
{
    public double? NoData { get; init; }

    public string? Name { get; init; }

    public string? CommonName { get; init; }

    public double? Scale { get; init; }

    public double? Offset { get; init; }

    /// <summary>Whether its values mean what the legend of the scene's mask format says.</summary>
    public bool? HasLegend { get; init; }

    public static string NameOf(SampleType type) => type == SampleType.Byte ? "uint8" : type.ToString().ToLowerInvariant();

    /// <summary>Files do tag bytes with -9999 or NaN, and loaders fail on a nodata that no sample can have.</summary>
    public static bool CanHold(SampleType type, double value) => type switch
    {
        SampleType.Float16 or SampleType.Float32 or SampleType.Float64 => true,
        _ when !double.IsInteger(value) => false,
        SampleType.Byte => value is >= 0 and <= byte.MaxValue,
        SampleType.Int8 => value is >= sbyte.MinValue and <= sbyte.MaxValue,
        SampleType.UInt16 => value is >= 0 and <= ushort.MaxValue,
        SampleType.Int16 => value is >= short.MinValue and <= short.MaxValue,
        SampleType.UInt32 => value is >= 0 and <= uint.MaxValue,
        SampleType.Int32 => value is >= int.MinValue and <= int.MaxValue,
        SampleType.UInt64 => value is >= 0 and <= ulong.MaxValue,
        _ => value is >= long.MinValue and <= long.MaxValue,
    };
}
