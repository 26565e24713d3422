namespace Catalog.Infrastructure.Scenes;

/// <summary>An asset that is no file, but is drawn from the scene's stored mask when it is asked for. Most never are.</summary>
internal sealed record DrawnAsset(string Name, string MediaType, string Title, string Role = FileRoles.Overview)
{
    public static DrawnAsset Classes { get; } = new(
        "cloud_classes", "image/tiff; application=geotiff; profile=cloud-optimized", "Cloud, shadow and snow", FileRoles.Mask);

    public static DrawnAsset Preview { get; } = new("mask_preview", "image/png", "The mask");

    public static DrawnAsset Triangulation { get; } = new("triangulation", "image/png", "Cloud concentration, by triangle");

    public static DrawnAsset Zones { get; } = new("zones", "application/geo+json", "Medium and high concentration");

    public static IReadOnlyList<DrawnAsset> All { get; } = [Classes, Preview, Triangulation, Zones];

    public static IEnumerable<DrawnAsset> Of(Findings findings) => All.Where(asset => asset.IsIn(findings));

    private bool IsIn(Findings findings)
    {
        if (this == Classes)
        {
            return findings.Assets.ContainsKey(Name);
        }

        // Results of 1.0.0 have no basis, and have their pictures as files.
        return findings.Basis is not null && (this != Zones || findings.Footprint is not null);
    }
}
