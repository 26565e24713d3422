using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>Finds the files that must travel with a raster, in any letter case. Each folder is listed once.</summary>
internal sealed class CompanionFinder
{
    private readonly Dictionary<string, ILookup<string, string>> _folders = [];

    /// <summary>The mask with its companions, unless they are known already.</summary>
    public LocalMask Complete(LocalMask mask) =>
        mask with { Companions = mask.Companions ?? Find(mask.Path, MaskCompanions.NamesFor(Path.GetFileName(mask.Path))) };

    /// <summary>The files that may place an image.</summary>
    public List<string> SideFilesOf(string image) => Find(image, SideFiles.NamesFor(Path.GetFileName(image)));

    private static bool IsUsable(string path) =>
        SideFiles.KindOf(path) is null || LocalPaths.LengthOf(path) is > 0 and <= SideFiles.MaxBytes;

    private List<string> Find(string raster, IEnumerable<string> names)
    {
        var folder = Path.GetDirectoryName(raster)!;
        if (!_folders.TryGetValue(folder, out var files))
        {
            files = (Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
                .Where(path => MaskCompanions.IsCompanion(Path.GetFileName(path)))
                .ToLookup(path => Path.GetFileName(path), StringComparer.OrdinalIgnoreCase);
            _folders[folder] = files;
        }

        // Where two names differ only in case, the one that is spelt like the raster's is its own.
        var found = names.Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(name => files[name].MinBy(path => Path.GetFileName(path) != name));
        return [.. found.OfType<string>().Where(IsUsable)];
    }
}
