using Catalog.Domain.Providers;

namespace Catalog.Cli.Import.Folders;

/// <summary>
/// Sorts files into products: by their folder when it holds just one, else by the provider's name or the start of the name that
/// they share. Products of one name are one scene wherever their files lie, so masks and imagery may be in separate trees.
/// </summary>
internal sealed class ProductGrouper
{
    private readonly Dictionary<string, ProductGroup> _groups = [];

    /// <param name="files">The folder's own files, and those of subfolders that are only parts of a product.</param>
    public void Add(string folder, IReadOnlyList<FoundFile> files)
    {
        var folderName = ProductName.Parse(Path.GetFileName(folder));
        var hasOwnMetadata = files.Any(file => file is { Kind: FileKind.Metadata, Stem: "" });
        if ((folderName is not null || hasOwnMetadata) && files.Count > 0 && AreOneProduct(files, folderName))
        {
            var name = folderName ?? files.Select(file => file.Product).FirstOrDefault(name => name is not null);
            GroupFor(folderName?.Id ?? folder, name).Files.AddRange(files);
            return;
        }

        var here = new HashSet<ProductGroup>();
        foreach (var file in files.Where(file => !file.IsGeneric))
        {
            var group = file.Product is { } product
                ? GroupFor(product.Id, product)
                : GroupFor(Path.Combine(folder, file.Stem), Unnamed(file.Name[..file.Stem.Length]));
            group.Files.Add(file);
            here.Add(group);
        }

        // Names such as SCL.tif tell no scene, so they go with the folder's only one.
        if (files.Where(file => file.IsGeneric).ToList() is { Count: > 0 } rest)
        {
            var only = here.Count == 1 ? here.First() : GroupFor(folder, folderName ?? Unnamed(Path.GetFileName(folder)));
            only.Files.AddRange(rest);
        }
    }

    /// <summary>All products. One whose files an Item lists as its assets has joined that Item.</summary>
    public IEnumerable<ProductGroup> Finish()
    {
        var owners = _groups.Values.Where(group => !group.HasItem)
            .SelectMany(group => group.Files.Select(file => (file.Path, Group: group)))
            .DistinctBy(file => file.Path)
            .ToDictionary(file => file.Path, file => file.Group);
        foreach (var group in _groups.Values.Where(group => group.HasItem).ToList())
        {
            var assets = group.Files.Select(file => file.Assets).First(assets => assets is not null)!;
            foreach (var claimed in assets.All.Select(owners.GetValueOrDefault).OfType<ProductGroup>())
            {
                group.Files.AddRange(claimed.Files);
                claimed.Files.Clear();
            }
        }

        return _groups.Values.Where(group => group.Files.Count > 0);
    }

    private static ProductName Unnamed(string id) => new(id, null, null);

    /// <summary>A product has one Item, one mask of each kind, and one day.</summary>
    private static bool AreOneProduct(IReadOnlyList<FoundFile> files, ProductName? folderName)
    {
        var masks = files.Where(file => file.Kind == FileKind.Mask)
            .DistinctBy(file => Path.GetFileNameWithoutExtension(file.Name));
        var items = files.Where(file => file.Assets is not null).DistinctBy(file => file.Product?.Id ?? file.Name);
        var times = files.Select(file => file.Product).Append(folderName).Select(name => name?.Time).ToList();
        return masks.CountBy(file => file.MaskRank ?? -1).All(rank => rank.Value == 1)
            && items.Count() <= 1
            && !(times.Max() - times.Min() >= TimeSpan.FromDays(1));
    }

    private ProductGroup GroupFor(string key, ProductName? name)
    {
        if (!_groups.TryGetValue(key, out var group))
        {
            _groups[key] = group = new ProductGroup(name);
        }

        return group;
    }
}
