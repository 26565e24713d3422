using Catalog.Domain.Providers;

namespace Catalog.Cli.Import.Folders;

/// <param name="Assets">Set when the file is a STAC Item.</param>
internal sealed record FoundFile(string Path, FileKind Kind, LocalAssets? Assets = null)
{
    public string Name => System.IO.Path.GetFileName(Path);

    public ProductName? Product { get; } = ProductName.Parse(Path) ?? DatedName.Product(System.IO.Path.GetFileName(Path));

    /// <summary>The names of the bands of a mask, where its format has them, or of an image whose bands they tell.</summary>
    public List<string> Bands { get; init; } = [];

    /// <summary>Lower is better.</summary>
    public int? MaskRank => ProductMasks.Rank(Name) ?? RasterBands.MaskRank(Bands);

    /// <summary>The start of the name, which the files of one scene share.</summary>
    public string Stem => FileKinds.Stem(Name);

    /// <summary>Whether the name says only what the file is, as SCL.tif does, and not of which scene.</summary>
    public bool IsGeneric => Product is null && Stem.Length == 0;
}
