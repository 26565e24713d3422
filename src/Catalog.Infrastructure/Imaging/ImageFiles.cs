using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Estimating;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>An image file on this machine.</summary>
/// <param name="Name">What its owner called it, which often tells the product and the band.</param>
internal sealed record ImageFile(string Path, string Name)
{
    /// <summary>A band of a SAFE product lies five folders down.</summary>
    private const int FoldersThatMayTell = 5;

    /// <summary>The scene's metadata.</summary>
    public JsonNode? Item { get; init; }

    /// <summary>What names and metadata say of its first band's samples.</summary>
    public ReflectanceScale? Scale => ScaleOf(band: 1);

    public Sensor Sensor => Sensor.Of([Name, Item.Member("properties").StringAt("platform"), Item.StringAt("id"), .. Folders]);

    /// <summary>By its name, and by its scene's id or else its folders' names.</summary>
    public bool IsSurfaceReflectance =>
        ClearAir.IsRemovedFrom(Name) || (Item.StringAt("id") is { } id ? [id] : Folders).Any(ClearAir.IsRemovedFrom);

    /// <summary>The names of the folders that it lies in, the nearest first.</summary>
    private IReadOnlyList<string> Folders { get; init; } = [];

    public static ImageFile At(string path) => OfScene(path, item: null);

    /// <summary>A user's own file, whose folders often name the product.</summary>
    public static ImageFile OfScene(string path, JsonNode? item)
    {
        var folders = System.IO.Path.GetFullPath(path).Split(System.IO.Path.DirectorySeparatorChar)[..^1];
        return new(path, System.IO.Path.GetFileName(path))
        {
            Item = item,
            Folders = [.. Enumerable.Reverse(folders).Take(FoldersThatMayTell)],
        };
    }

    public ReflectanceScale? ScaleOf(int band) => ReflectanceScale.Of(Name, Folders, Item, band);
}

/// <summary>What the names and descriptions of an image's files say about it.</summary>
internal static class ImageFiles
{
    /// <summary>
    /// The files of the picture: the only one; a true-colour one; red, green and blue, or else near infrared, red and green,
    /// where those are told; or three in the order given.
    /// </summary>
    public static IReadOnlyList<ImageFile> InBandOrder(IReadOnlyList<ImageFile> files, string field)
    {
        if (files.Count == 1)
        {
            return files;
        }

        if (files.Where(file => ProductImages.IsTrueColour(file.Name)).ToList() is [var picture])
        {
            return [picture];
        }

        var named = files.Zip(BandsOf(files, field)).ToLookup(pair => pair.Second, pair => pair.First);
        if (SpectralBands.Colours.All(colour => named[colour].Count() == 1))
        {
            return [.. SpectralBands.Colours.SelectMany(colour => named[colour])];
        }

        if (files.Count == 3)
        {
            return files;
        }

        if (SpectralBands.FalseColours.All(colour => named[colour].Count() == 1))
        {
            return [.. SpectralBands.FalseColours.SelectMany(colour => named[colour])];
        }

        throw new InputException(
            field,
            $"An image is one file, or three band files in the order red, green, blue; there are {files.Count}, "
            + "and their names do not say which are red, green and blue.");
    }

    /// <summary>The sensor of any file that tells it, or else the one that has bands of such names.</summary>
    public static Sensor SensorOf(IReadOnlyList<ImageFile> files) =>
        files.Select(file => file.Sensor).FirstOrDefault(sensor => sensor != Sensor.Unknown)
        ?? Sensor.WithBands([.. files.Select(file => file.Name)]);

    /// <summary>The band that each file holds: by its name, by its asset in the Item, or by its description.</summary>
    public static List<SpectralBand?> BandsOf(IReadOnlyList<ImageFile> files, string field)
    {
        var sensor = SensorOf(files);
        if (sensor == Sensor.Unknown && files.Count > 3)
        {
            sensor = Sensor.WithBands([.. files.SelectMany(file => LabelsOf(file, field))]);
        }

        return [.. files.Select(file => LabelsOf(file, field).Select(BandOf).FirstOrDefault(band => band is not null))];

        SpectralBand? BandOf(string label) => BandNames.Of(label, sensor);
    }

    private static IEnumerable<string> LabelsOf(ImageFile file, string field)
    {
        yield return Path.GetFileNameWithoutExtension(file.Name);
        var asset = ItemAsset.Find(file.Item, file.Name);
        yield return asset?.BandNames is [var listed] ? listed : asset?.Key ?? "";

        // A band of no use here, such as B01, need not even be readable.
        if (!ProductImages.IsOtherLayer(file.Name) || BandNames.MayBeSpectral(file.Name))
        {
            using var raster = Raster.Open(file.Path, field);
            yield return raster.BandCount <= 2 && !BandNames.IsPosition(raster.NameOf(1), 1) ? raster.NameOf(1) : "";
        }
    }
}
