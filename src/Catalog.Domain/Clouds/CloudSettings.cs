using System.Text.Json.Serialization;

namespace Catalog.Domain.Clouds;

/// <summary>
/// What a collection may change about the cloud measures. The default limits are the paper's, and are inclusive.
/// </summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record CloudSettings
{
    public static CloudSettings Default { get; } = new();

    /// <summary>Smaller clouds are left out of the triangulation and the object count. They still count in P.</summary>
    [JsonPropertyName("min_object_pixels")]
    public int MinObjectPixels { get; init; } = 1;

    /// <summary>The highest P of a preferred scene.</summary>
    [JsonPropertyName("preferred_p_max")]
    public double PreferredPMax { get; init; } = 15;

    /// <summary>The highest P of a scene that is not cloudy.</summary>
    [JsonPropertyName("partial_p_max")]
    public double PartialPMax { get; init; } = 25;

    /// <summary>The highest K of a scene that is not scattered.</summary>
    [JsonPropertyName("k_max")]
    public double KMax { get; init; } = 45;

    /// <summary>The <see cref="Clouds.ConcentrationRatio"/> behind K, its zones and suitability.</summary>
    [JsonPropertyName("concentration_ratio")]
    public string ConcentrationRatio { get; init; } = Clouds.ConcentrationRatio.Inverse;

    /// <summary>The side of the squares that clear plots are counted in.</summary>
    [JsonPropertyName("plot_metres")]
    public double PlotMetres { get; init; } = 500;

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Validate()
    {
        Require(MinObjectPixels >= 1, "min_object_pixels", "1 or more");
        Require(PreferredPMax is >= 0 and <= 100, "preferred_p_max", "from 0 to 100");
        Require(PartialPMax >= PreferredPMax && PartialPMax <= 100, "partial_p_max", $"from {PreferredPMax} to 100");
        Require(KMax is >= 0 and <= 100, "k_max", "from 0 to 100");
        Require(
            ConcentrationRatio is Clouds.ConcentrationRatio.Inverse or Clouds.ConcentrationRatio.Printed,
            "concentration_ratio",
            "inverse or printed");
        Require(PlotMetres is >= 10 and <= 100_000, "plot_metres", "from 10 to 100,000 metres");
    }

    /// <summary>The <see cref="Suitability"/> of a scene with the given P and K.</summary>
    public string SuitabilityOf(double cloudPercent, double concentration) =>
        cloudPercent > PartialPMax ? Suitability.Cloudy
        : concentration > KMax ? Suitability.Scattered
        : cloudPercent > PreferredPMax ? Suitability.Partial
        : Suitability.Preferred;

    private static void Require(bool holds, string name, string range)
    {
        if (!holds)
        {
            throw new InputException(name, $"{name} must be {range}.");
        }
    }
}
