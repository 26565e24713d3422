namespace Catalog.Infrastructure.Scenes;

/// <summary>An asset that is no file, but is drawn from the scene's stored mask when it is asked for. Most never are.</summary>
internal sealed record DrawnAsset(string Name, string MediaType, string Title)
{
    public static DrawnAsset Preview { get; } = new("mask_preview", "image/png", "The mask");

    public static DrawnAsset Triangulation { get; } = new("triangulation", "image/png", "Cloud concentration, by triangle");

    public static DrawnAsset Zones { get; } = new("zones", "application/geo+json", "Medium and high concentration");

    public static IReadOnlyList<DrawnAsset> All { get; } = [Preview, Triangulation, Zones];

    /// <summary>Results of 1.0.0 have no basis, and have their pictures as files.</summary>
    public static IEnumerable<DrawnAsset> Of(Findings findings) =>
        findings.Basis is null ? [] : All.Where(asset => asset != Zones || findings.Footprint is not null);
}
