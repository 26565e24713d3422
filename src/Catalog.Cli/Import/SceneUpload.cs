using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Masks;

namespace Catalog.Cli.Import;

/// <summary>A scene ready to send.</summary>
internal sealed record SceneUpload(string Source, JsonObject Item, LocalMask? Mask, IReadOnlyList<string> Images)
{
    public string Id => Item.StringAt("id") ?? "";

    /// <summary>Whether the id is only the acquisition's, which a mask of other ground may have already.</summary>
    public bool MayBeClip { get; init; }

    public IReadOnlyList<string> ImageSideFiles { get; init; } = [];

    public bool HasFiles => Mask is not null || Images.Count > 0;

    public IEnumerable<string> Paths => [.. Mask?.Paths ?? [], .. Images, .. ImageSideFiles];

    public List<string> SideFilesOf(string image)
    {
        var paths = SideFiles.NamesFor(Path.GetFileName(image)).Select(name => Path.Combine(Path.GetDirectoryName(image)!, name));
        return [.. ImageSideFiles.Intersect(paths, StringComparer.OrdinalIgnoreCase)];
    }

    /// <param name="location">Where the Item was read; null when that place will not last.</param>
    public static SceneUpload Of(
        string source, JsonObject item, Uri? location, LocalMask? mask, IReadOnlyList<string> images, ImportOptions options)
    {
        var scene = new SceneUpload(source, item, mask is null ? null : WithOptions(mask, options), images);

        // An outline that was drawn around a mask of unknown fill must not come back as its footprint, and settle the doubt.
        var warnings = item["properties"].ArrayAt(QualityProperties.Warnings);
        if (warnings.Any(code => code.AsString() == QualityWarnings.FillUnknown) && scene.MayHaveOutlineOfMask())
        {
            item["geometry"] = null;
            item.Remove("bbox");
        }

        // Only a file of the user's own is believed about measurements, and files that come along are measured afresh.
        if (!options.Restore || scene.HasFiles || location is { IsFile: false })
        {
            SourceItems.ForgetMeasures(item);
        }

        if (scene.HasFiles && item["assets"] is JsonObject assets)
        {
            LocalAssets.ExportedKeys(item).ForEach(key => assets.Remove(key));
        }

        SourceItems.Adopt(item, location, options.Collection);
        return scene;
    }

    /// <summary>A footprint that the sender gave is larger or smaller than all that the mask shows.</summary>
    private bool MayHaveOutlineOfMask()
    {
        if (Mask is null || Item["geometry"] is not { } geometry)
        {
            return false;
        }

        try
        {
            var footprint = Footprints.Normalize(GeoJson.Read(JsonSerializer.SerializeToElement(geometry), "geometry"));
            var companions = Mask.Companions?.Select(path => new NamedFile(path, Path.GetFileName(path))).ToList();
            var read = MaskReader.Read(Mask.Path, Mask.Name, Mask.Format, footprint: null, Id, Item, Mask.Band, companions);
            return MaskFootprint.Of(read.Mask, read.Grid) is { } outline && Math.Abs((footprint.Area / outline.Area) - 1) < 0.001;
        }
        catch (Exception error) when (error is InputException or SettingException)
        {
            return true;
        }
    }

    /// <summary>--mask-band is for stacks, so a mask of one band may lie among them.</summary>
    private static LocalMask WithOptions(LocalMask mask, ImportOptions options)
    {
        var takesBand = options.MaskBand is not null && mask is { Band: null, IsMaskAlone: false }
            && RasterBands.NamesIn(mask.Path).Count > 1;
        return mask with { Format = mask.Format ?? options.MaskFormat, Band = takesBand ? options.MaskBand : mask.Band };
    }
}
