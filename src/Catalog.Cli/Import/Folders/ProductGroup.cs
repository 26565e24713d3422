using Catalog.Domain.Providers;

namespace Catalog.Cli.Import.Folders;

/// <summary>The files that belong to one scene, before the best of them are chosen.</summary>
internal sealed class ProductGroup(ProductName? name)
{
    public List<FoundFile> Files { get; } = [];

    public bool HasItem => Files.Exists(file => file.Assets is not null);

    /// <summary>Picks the Item, the mask and the images, and reports the rest. Null when the files make no scene.</summary>
    public SceneFiles? Choose(ImportOptions options, ImportReport report)
    {
        var item = Files.Find(file => file.Assets is not null);
        var best = Of(FileKind.Mask).OrderBy(path => ProductMasks.Rank(Path.GetFileName(path)) ?? int.MaxValue).FirstOrDefault();
        var mask = item?.Assets?.Mask ?? (best is null ? null : LocalMask.At(best));
        List<string> metadata = [.. item is null ? [] : new[] { item.Path }, .. Of(FileKind.Metadata)];
        var isScene = mask is not null || metadata.Count > 0 || name?.Time is not null;
        var images = options.SkipImages || !isScene ? []
            : item?.Assets?.Images is { Count: > 0 } listed ? listed
            : ProductImages.Pick(Of(FileKind.Image));

        var scene = new SceneFiles(mask?.Path ?? metadata.Concat(images).FirstOrDefault() ?? Files[0].Path)
        {
            Name = name,
            Mask = mask,
            Images = images,
            Metadata = metadata,
        };
        foreach (var unused in Files.ExceptBy(scene.Paths, file => file.Path))
        {
            report.Skip(unused.Path, unused.Kind switch
            {
                FileKind.Mask => SkipReasons.LesserMask,
                FileKind.Json => SkipReasons.SecondItem,
                _ when options.SkipImages => SkipReasons.NoImages,
                _ => isScene ? SkipReasons.OtherLayer : SkipReasons.LooseImage,
            });
        }

        return scene.Paths.Any() ? scene : null;
    }

    private IEnumerable<string> Of(FileKind kind) => Files.Where(file => file.Kind == kind).Select(file => file.Path).Distinct();
}
