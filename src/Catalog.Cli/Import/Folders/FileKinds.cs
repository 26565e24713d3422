using System.Text;
using System.Text.RegularExpressions;
using Catalog.Cli.StacParquet;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;

namespace Catalog.Cli.Import.Folders;

internal enum FileKind
{
    Other,
    Mask,
    Image,

    /// <summary>An infrared band, which only a scene with no mask needs.</summary>
    Band,
    OtherLayer,
    UnknownRaster,
    Metadata,

    /// <summary>Places the raster beside it, or tells its fill.</summary>
    Companion,

    /// <summary>NetCDF.</summary>
    Cube,

    /// <summary>Text or XML under a name of the user's own, which may be metadata.</summary>
    Text,

    /// <summary>Only its content tells an Item from a list of them, a catalog or a provider's record.</summary>
    Json,
    Ndjson,
    Parquet,
    Archive,
    Table,

    /// <summary>The root of a static STAC catalog.</summary>
    Catalog,
}

/// <summary>What a file is, as far as its name tells.</summary>
internal static partial class FileKinds
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public static FileKind Of(string name) => name switch
    {
        _ when name.StartsWith('.') => FileKind.Other,
        _ when ItemLayout.IsFileName(name) => FileKind.Parquet,
        _ when MaskCompanions.IsCompanion(name) => FileKind.Companion,
        _ when ProductMasks.Rank(name) is not null => FileKind.Mask,
        _ when ProductImages.IsCandidate(name) => FileKind.Image,
        _ when ProductImages.IsBand(name) => FileKind.Band,
        _ when ProductImages.IsRaster(name) => ProductImages.IsOtherLayer(name) ? FileKind.OtherLayer : FileKind.UnknownRaster,
        _ when MetadataName().IsMatch(name) => FileKind.Metadata,
        _ when NdjsonName().IsMatch(name) => FileKind.Ndjson,
        _ when ArchiveExtension().IsMatch(name) => FileKind.Archive,
        _ => Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".json" or ".geojson" => FileKind.Json,
            ".xml" or ".txt" => FileKind.Text,
            ".nc" or ".nc4" or ".netcdf" => FileKind.Cube,
            ".csv" or ".tsv" or ".xlsx" => FileKind.Table,
            _ => FileKind.Other,
        },
    };

    /// <summary>A file named as the source is meant to be imported, so its content decides where its name does not.</summary>
    public static FileKind OfSource(string path, Encoding? codePage) => Of(Path.GetFileName(path)) switch
    {
        FileKind.Json when IsCatalog(path, codePage) => FileKind.Catalog,
        FileKind.Other when ItemFiles.IsParquet(path) => FileKind.Parquet,
        FileKind.Text when OpensAsMetadata(path) => FileKind.Metadata,
        FileKind.Text or FileKind.Other => JsonOpening().IsMatch(Opening(path)) ? FileKind.Ndjson : FileKind.Table,
        var kind => kind,
    };

    /// <summary>Whether a text file opens as a provider's metadata does, in any Unicode encoding.</summary>
    public static bool OpensAsMetadata(string path) => MetadataOpening().IsMatch(Opening(path));

    /// <summary>A name without the part that says what the file is, in lower case: a_BQA.tif and a_MTL.txt both give a.</summary>
    public static string Stem(string name) => Role().Replace(Path.GetFileNameWithoutExtension(name), "").ToLowerInvariant();

    public static string WithoutArchiveExtension(string name) => ArchiveExtension().Replace(name, "");

    private static bool IsCatalog(string path, Encoding? codePage) =>
        ItemFiles.ReadDocument(path, codePage) is var json
        && json.Member("stac_version") is not null && json.StringAt("type") is not ("Feature" or "FeatureCollection");

    private static string Opening(string path)
    {
        using var file = File.OpenRead(path);
        var start = new byte[4096];
        var length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.Latin1.GetString(start, 0, length).Replace("\0", "", StringComparison.Ordinal);
    }

    [GeneratedRegex(
        @"mtl\.(txt|xml|json)$|^mtd_(msil..|tl)\.xml$|_mtd_(safl..|l.._tl)_.*\.xml$|metadata(_clip)?\.(xml|dim)$|\.cmr\.xml$"
            + @"|^tileinfo.*\.json$|^dim_.*\.xml$",
        AnyCase)]
    private static partial Regex MetadataName();

    /// <summary>A brace, alone or opening a list, after any byte-order mark.</summary>
    [GeneratedRegex(@"^[\xBB\xBF\xEF\xFE\xFF\s]*(\[\s*)?\{")]
    private static partial Regex JsonOpening();

    [GeneratedRegex(
        "(LANDSAT|L1)_METADATA_FILE|Level-(1C|2A)_(User_Product|Tile_ID)|<GranuleUR|:EarthObservation |<Dataset_Frame", AnyCase)]
    private static partial Regex MetadataOpening();

    [GeneratedRegex(@"\.(ndjson|jsonl|geojsonl|geojsons|ldjson)(\.gz)?$", AnyCase)]
    private static partial Regex NdjsonName();

    [GeneratedRegex(@"\.(zip|tar|tgz|tar\.gz)$", AnyCase)]
    private static partial Regex ArchiveExtension();

    [GeneratedRegex(
        "^(msk_|mtd_|dim_|tileinfo|classi_|cld_|s2._...._mtd_saf).*|^(granule|product)_metadata$|([_. -]+|^|(?<=[0-9]))"
            + "((sr_)?(stac|b(and)?[0-9]{1,2}|b8a)|qa_pixel|pixel_qa|cmask|cloud_?prob(ability)?|bqa|mtl|scl|c?fmask|udm2?|qa60"
            + "|(cloud_?)?mask|metadata|tci|visual|true_?colou?r|rgb|red|green|blue|image|imagery|pvi|preview"
            + "|nir(08)?|swir(1|2|16|22)?|cirrus|xs[1-4]"
            + "|thumb(nail|_large|_small)?)(_[0-9]{2}m)?$"
            + "|(?<=[_:][0-9]{2}_Sentinel-2_L(1C|2A))_.*", // Copernicus Browser ends a name with the layer's title.
        AnyCase)]
    private static partial Regex Role();
}
