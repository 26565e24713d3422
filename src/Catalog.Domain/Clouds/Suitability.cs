namespace Catalog.Domain.Clouds;

/// <summary>The values of <c>quality:suitability</c>.</summary>
public static class Suitability
{
    /// <summary>Little cloud, and not strewn about.</summary>
    public const string Preferred = "preferred";

    /// <summary>More cloud, but gathered, so that most of the scene is usable.</summary>
    public const string Partial = "partial";

    /// <summary>Not much cloud, but over everything.</summary>
    public const string Scattered = "scattered";

    public const string Cloudy = "cloudy";

    public static IReadOnlyList<string> All { get; } = [Preferred, Partial, Scattered, Cloudy];
}
