using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Providers;

namespace Catalog.Infrastructure.Imaging;

/// <summary>An image file on this machine.</summary>
/// <param name="Name">What its owner called it, which often tells the product and the band.</param>
internal sealed record ImageFile(string Path, string Name)
{
    /// <summary>A band of a SAFE product lies five folders down.</summary>
    private const int FoldersThatMayTell = 5;

    /// <summary>What names and metadata say of its samples.</summary>
    public ReflectanceScale? Scale { get; init; } = ReflectanceScale.Of(Name, products: []);

    public static ImageFile At(string path) => OfScene(path, item: null);

    /// <summary>A user's own file, whose folders often name the product.</summary>
    /// <param name="item">The scene's metadata.</param>
    public static ImageFile OfScene(string path, JsonNode? item)
    {
        var name = System.IO.Path.GetFileName(path);
        var folders = System.IO.Path.GetFullPath(path).Split(System.IO.Path.DirectorySeparatorChar)[..^1];
        return new(path, name) { Scale = ReflectanceScale.Of(name, Enumerable.Reverse(folders).Take(FoldersThatMayTell), item) };
    }
}

/// <summary>What the names of an image's files say about it.</summary>
internal static class ImageFiles
{
    /// <summary>One file, or red, green and blue: by their names where those tell, and otherwise in the order given.</summary>
    public static IReadOnlyList<ImageFile> InBandOrder(IReadOnlyList<ImageFile> files, string field)
    {
        var named = files.ToLookup(file => BandNames.ColourOf(file.Name));
        var colours = Enum.GetValues<BandColour>();
        if (colours.All(colour => named[colour].Count() == 1))
        {
            return [.. colours.SelectMany(colour => named[colour])];
        }

        if (files.Count is not (1 or 3))
        {
            throw new InputException(
                field,
                $"An image is one file, or three band files in the order red, green, blue; there are {files.Count}, "
                + "and their names do not say which are red, green and blue.");
        }

        return files;
    }
}
