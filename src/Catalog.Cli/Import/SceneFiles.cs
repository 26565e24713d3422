using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>The local files of one scene, chosen but not yet read.</summary>
/// <param name="Source">The file, folder or row that stands for the scene in the report.</param>
internal sealed record SceneFiles(string Source)
{
    /// <summary>What names tell, for when no metadata does.</summary>
    public ProductName? Name { get; init; }

    /// <summary>Ends the id of a mask that only its path tells from another of the same product and ground.</summary>
    public string? IdSuffix { get; init; }

    public LocalMask? Mask { get; init; }

    public IReadOnlyList<string> Images { get; init; } = [];

    /// <summary>The world files and the like of images that have no mask to place their scene.</summary>
    public IReadOnlyList<string> ImageSideFiles { get; init; } = [];

    public IReadOnlyList<string> Metadata { get; init; } = [];

    /// <summary>Members of the Item that a manifest states. They win over metadata and names.</summary>
    public JsonObject? Stated { get; init; }

    public IEnumerable<string> Paths => Metadata.Concat(Images).Concat(ImageSideFiles).Concat(Mask?.Paths ?? []);

    public SceneFiles WithCompanions(CompanionFinder finder) => Mask is null
        ? this with { ImageSideFiles = [.. Images.SelectMany(finder.SideFilesOf)] }
        : this with { Mask = finder.Complete(Mask) };
}

/// <param name="Name">The name it is sent under, from which the service tells its format.</param>
internal sealed record LocalMask(string Path, string Name, string? Format = null)
{
    public string? Band { get; init; }

    /// <summary>Set when the mask has been taken out of its stack, so that --mask-band no longer applies.</summary>
    public bool IsMaskAlone { get; init; }

    /// <summary>Null until they have been looked for.</summary>
    public IReadOnlyList<string>? Companions { get; init; }

    /// <summary>The red, green and blue bands of a stack that is its scene's image too.</summary>
    public int[]? ColourBands { get; init; }

    public IEnumerable<string> Paths => [Path, .. Companions ?? []];

    public static LocalMask At(string path) => new(path, System.IO.Path.GetFileName(path));

    /// <summary>Reads it as the service does, so that both agree on which masks cover the same ground.</summary>
    public RasterExtent? ReadExtent()
    {
        try
        {
            if (LocalPaths.LengthOf(Path) == 0)
            {
                return null;
            }

            using var file = File.OpenRead(Path);
            var sideFiles =
                from path in Companions ?? []
                let kind = SideFiles.KindOf(path)
                where kind is not null
                select (kind.Value, File.ReadAllText(path));
            return RasterExtent.Of(file, sideFiles);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Sending it meets the same fault, and reports it against this scene alone.
            return null;
        }
    }
}
