namespace Catalog.Domain.Clouds;

/// <summary>The values of the setting <c>concentration_ratio</c>: which way up a triangle's concentration is taken.</summary>
public static class ConcentrationRatio
{
    /// <summary>The area of its clouds over its own, as the paper's text describes it.</summary>
    public const string Inverse = "inverse";

    /// <summary>Its own area over that of its clouds, as the paper's formula prints it.</summary>
    public const string Printed = "printed";
}
