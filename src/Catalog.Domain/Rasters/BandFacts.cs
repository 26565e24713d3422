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
}
