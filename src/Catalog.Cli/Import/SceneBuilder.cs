using System.Text.Json.Nodes;
using Catalog.Cli.Import.Folders;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Cli.Import;

/// <summary>Reads a scene's metadata here, not in the service, so that a dry run finds the same faults as a real one.</summary>
internal sealed class SceneBuilder(ImportOptions options, ImportReport report)
{
    /// <param name="isTemporary">The files were unpacked, so no href may point at them.</param>
    /// <returns>Null when the files turn out to describe no scene.</returns>
    public SceneUpload? Build(SceneFiles files, bool isTemporary)
    {
        if (files.Paths.FirstOrDefault(path => LocalPaths.LengthOf(path) == 0) is { } absent)
        {
            throw new InputException(absent, $"{absent} is missing or empty.");
        }

        var described = SceneMetadata.Read([.. files.Metadata.Select(Load)], files.Mask is not null, SkipUnknown);
        if (described is null && files is { Mask: null, Images: [], Stated: null })
        {
            return null;
        }

        var item = described
            ?? new JsonObject { ["type"] = "Feature", ["stac_version"] = StacUpgrade.Version, ["geometry"] = null };
        ItemCompletion.Overlay(item, files.Stated ?? []);
        item["id"] ??= files.Name?.Id ?? throw new InputException("id", "Nothing tells the scene's id. Give it in a manifest.");
        ItemCompletion.Complete(item, files.Name, "List it in a manifest with a datetime.");
        if (files.Mask is { } mask)
        {
            AddSidecarGrid(item, mask);
        }

        var location = isTemporary || files.Metadata is not [var first, ..] ? null : LocalPaths.ToUri(first);
        return SceneUpload.Of(files.Source, item, location, files.Mask, files.Images, options);
    }

    /// <summary>
    /// Only the mask is uploaded, so georeferencing that lies in a file beside it travels as projection fields.
    /// </summary>
    private static void AddSidecarGrid(JsonObject item, LocalMask mask)
    {
        if (File.Exists(mask.Path + FileKinds.SidecarSuffix) && MaskAssets.Best(item) is null
            && (item["assets"] ??= new JsonObject()) is JsonObject assets)
        {
            using var raster = Raster.Open(mask.Path, "mask");
            if (StacProjection.Of(raster.Grid) is { Count: > 0 } asset)
            {
                asset["href"] = Uri.EscapeDataString(mask.Name);
                assets["source_mask"] = asset;
            }
        }
    }

    private void SkipUnknown(MetadataFile file) => report.Skip(file.Name, SkipReasons.UnknownMetadata);

    private MetadataFile Load(string path) => LocalPaths.LengthOf(path) <= MetadataFile.MaxBytes
        ? new MetadataFile(path, File.ReadAllBytes(path), options.CodePage)
        : throw new InputException(path, $"{path} is larger than {MetadataFile.MaxBytes >> 20} MB, too large for metadata.");
}
